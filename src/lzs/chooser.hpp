// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "lzs/likeness.hpp"
#include "lzs/rotation.hpp"
#include "lzs/vj.hpp"

namespace pppcomp::lzs {

// Chooses among several histories. Packets go in the first until another is shown to pay, which
// happens in two ways.
//
// Flows crowd each other out: packets keep repeating others that have just left the window. Once
// that has wasted enough octets, such a packet goes in the idlest history, and packets like it
// follow. A move costs a little and may not pay, so moves are limited by a credit, which those that
// do pay restore. Addresses play no part, so this works inside a tunnel too.
//
// The line loses frames: packets then follow the Rotation, unless another history gains much.
//
// Van Jacobson's headers depend on those before them, while a peer need keep order only within a
// history. So on a clean line a compressed header goes where the last packet of its connection
// went.
class Chooser {
public:
    struct Choice {
        unsigned history;
        bool repeats; // Much of the packet was sent before, whatever it looks like.
    };

    explicit Chooser(unsigned histories) : histories_(histories) {}

    // Each choice is followed by a record() of what was sent.
    Choice choose(Bytes packet, const Rotation& rotation);
    void record(usize wire, bool native);

    void forget(unsigned history) { likeness_.forget(history); }

private:
    Choice by_contents(Bytes packet, bool reluctant);

    Likeness likeness_;
    vj::Slots vj_slots_;
    unsigned histories_;
    unsigned chosen_ = 0;
    bool rotating_ = false;
    int lost_share_ = 0; // Of the packet in hand, in 256ths.
    int waste_ = 0;      // Octets on the wire that crowding has cost lately.
    int credit_ = 512;   // Octets that may yet be moved on trust.
};

} // namespace pppcomp::lzs
