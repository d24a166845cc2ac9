// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include <deque>

#include "tool/clues.hpp"
#include "tool/follower.hpp"

namespace pppcomp::tool {

// Gives a direction to each PPP frame that the file left without, and hands all frames to a
// follower in their order. The end that speaks first is taken to be the sender.
class Directions {
public:
    static constexpr usize kLookAhead = 24; // Frames.
    // Looking ahead copies a decompressor many times over, and the largest take megabytes. So it is
    // paid for from a budget of octets, to which each frame adds.
    static constexpr u64 kFullBudget = 1 << 29;
    static constexpr u64 kBudgetPerFrame = 1 << 21;

    Directions(Follower& follower, Listener& listener) : follower_(follower), listener_(listener) {}

    void add(Frame&& frame);
    void finish();

    u64 worked_out = 0;
    u64 ambiguous = 0; // Of those; control frames are not counted.

private:
    struct Link {
        capture::Digest key;
        Clues clues = {};
        Way last = Way::kReceived;
        bool has_data = false;
        bool has_state = false; // A frame may rest on an earlier one.
    };

    struct Outcome {
        int cost = 0;
        bool failed = false;
        bool lost_step = false;
        capture::Digest packets;
    };
    class Judge;

    Link& link_of(const Frame& frame);
    void release();
    Way decide(const Link& link, const Frame& frame);
    Outcome play(Link& link, Frame frame, Way way);
    Outcome try_once(Link link, const Frame& frame, Way way);
    int look_ahead(Link link, const Frame& frame, Way way);
    static Way cheaper(const Link& link, const Outcome& sent, const Outcome& received);

    Follower& follower_;
    Listener& listener_;
    std::deque<Frame> ahead_;
    u64 spent_ = 0;
    std::list<Link> links_; // The most recent first.
};

} // namespace pppcomp::tool
