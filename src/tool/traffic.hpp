// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include <deque>

#include "core/span.hpp"

namespace pppcomp::tool {

// The kind and the pace of one direction's packets, which decide what a loss costs.
class Traffic {
public:
    struct Packet {
        u64 time;
        usize size;
        bool tcp;
        u64 on_line; // For how long; 0 if the speed is not known.
    };

    // Returns how many packets have gone in the round trip before this one.
    usize add(const Packet& packet, u64 round_trip);

    u64 packets = 0;
    u64 in_flight = 0; // The sum of what add() returned.
    u64 duration = 0;
    u64 datagrams = 0; // All but TCP: nothing sends them again.
    u64 datagram_octets = 0;
    u64 bulk = 0; // TCP's full segments, one after another, which queue for the line.

private:
    u64 last_time_ = 0;
    usize last_size_ = 0;
    u64 line_free_at_ = 0;
    std::deque<u64> departures_; // Of the last round trip.
};

} // namespace pppcomp::tool
