// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include <deque>
#include <list>
#include <map>

#include "capture/datagram.hpp"

namespace pppcomp::capture {

// Puts fragmented IP datagrams together. Each fragment comes out once: the last to arrive with the
// whole datagram as its packet, and the others without a packet.
class IpFragments {
public:
    static constexpr usize kMaxDatagrams = 64; // At a time.
    static constexpr usize kMaxFragments = 64; // Of one datagram.

    explicit IpFragments(Sink sink) : sink_(std::move(sink)) {}

    // `fragment` is a view of the frame's packet.
    void add(const Frame& frame, const Datagram& fragment);
    // Gives up on those that are still incomplete.
    void finish();

private:
    struct Pending {
        Digest key;
        Frame first;                    // To arrive; without its packet.
        std::map<usize, Octets> pieces; // By offset.
        usize held = 0;
        usize size = 0; // 0 until the last piece has come.
    };
    using Place = std::list<Pending>::iterator;

    bool is_mirrored(const Frame& frame, Digest key) const;
    Place find(const Frame& frame, Digest key);
    void give_up(Place pending);

    Sink sink_;
    std::list<Pending> pending_;                   // The oldest first.
    std::deque<std::pair<Digest, u64>> completed_; // The last few keys, each with its time.
};

} // namespace pppcomp::capture
