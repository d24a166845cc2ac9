// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include <deque>
#include <set>

#include "capture/frame.hpp"

namespace pppcomp::capture {

// `tcpdump -i any` shows a packet on each interface that it crosses. This holds frames back for a
// while, and takes the packet out of each that repeats an earlier one from another vantage. What
// repeats at the same vantage was really sent twice, unless it is a mirror port's doing: the same
// in every field that its sender sets, and sooner than any retransmission.
class Copies {
public:
    // How far apart two copies may be.
    static constexpr usize kMaxFrames = 4096;
    static constexpr usize kMaxOctets = 4 << 20;

    enum class Of {
        kPppFrames, // The same to the last octet. These pass at once, since the first copy will do.
        kDatagrams, // The same but for what a router or a NAT changes.
    };

    Copies(Of kind, Sink sink) : kind_(kind), sink_(std::move(sink)) {}

    void add(Frame&& frame);
    void finish();

private:
    struct Likeness {
        Digest content;
        Digest source;
        Digest destination;
        Way way = Way::kUnknown;
        Digest header; // The transport's, whole.

        bool matches(const Likeness& other) const;
        bool operator==(const Likeness&) const = default;
    };

    struct Held {
        Frame frame;
        Likeness likeness;
        std::vector<Digest> vantages;
    };

    bool describe(const Frame& frame, Likeness& likeness) const;
    Held* find_original(const Frame& frame, const Likeness& likeness);
    bool is_mirrored(const Frame& frame, const Likeness& likeness);
    void hold(Frame&& frame, const Likeness& likeness);
    void release();

    Of kind_;
    Sink sink_;
    std::deque<Held> held_;
    u64 released_ = 0;
    usize octets_ = 0;
    u64 last_time_ = 0;
    u64 clock_set_at_ = 0;  // The place of the first frame since the clock went back.
    bool doubling_ = false; // The last packet that could tell was a mirror port's copy.
    std::set<std::pair<Digest, u64>> index_; // Content, and place among all that were ever held.
};

} // namespace pppcomp::capture
