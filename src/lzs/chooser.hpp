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
// The line loses frames: Reset-Requests start a Rotation, which ends when they do.
//
// Van Jacobson's headers depend on those before them, while a peer need keep order, and sees a
// loss, only within a history. So they take no part in rotation, and a compressed header always
// goes where the last packet of its connection went.
class Chooser {
public:
    struct Choice {
        unsigned history;
        bool repeats; // Much of the packet was sent before, whatever it looks like.
    };

    explicit Chooser(unsigned histories) : histories_(histories) {}

    // Each choice is followed by a record() of what was sent.
    Choice choose(Bytes packet);
    void record(usize wire, bool native);

    void take_reset(unsigned history, u8 id);
    void forget(unsigned history) { likeness_.forget(history); }

private:
    Choice by_contents(Bytes packet, bool reluctant);

    Likeness likeness_;
    Rotation rotation_;
    vj::Slots vj_slots_;
    unsigned histories_;
    unsigned chosen_ = 0;
    int lost_share_ = 0; // Of the packet in hand, in 256ths.
    int waste_ = 0;      // Octets on the wire that crowding has cost lately.
    int credit_ = 512;   // Octets that may yet be moved on trust.
};

} // namespace pppcomp::lzs
