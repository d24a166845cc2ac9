// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include <list>
#include <optional>

#include "capture/multilink.hpp"
#include "tool/unpacker.hpp"

namespace pppcomp::tool {

// Sorts PPP frames by session and direction, joins the links of a bundle, and has each direction
// unpacked. Other frames pass through.
class Follower {
public:
    // With state, at a time. Past that, the one that has been quiet the longest is dropped.
    static constexpr usize kMaxSessions = 64;

    // The way of a PPP frame that has a packet must be known.
    void take(Frame&& frame, Listener& listener);
    void finish(Listener& listener);

    // Whether a frame could not be decoded after the limit had been passed.
    bool overflowed() const { return overflowed_; }

    // A trial is like take(), but can be undone. Both directions must have been made ready.
    void make_ready(const Frame& frame, Listener& listener);
    void try_out(Frame&& frame, Listener& listener);
    usize trials() const { return undo_.size(); }
    void undo_trials_after(usize count);
    // The octets that trials have had to save, which is most of what they cost.
    u64 saved() const { return saved_; }

private:
    // One direction of a bundle. A link that is in none is a bundle of its own.
    struct Bundle {
        Unpacker unpacker;
        capture::Multilink multilink;
        bool explained = false;
    };

    // One direction of a link.
    struct Side {
        Side(capture::Digest its_key, const Frame& frame)
            : key(its_key), link(frame.link), way(frame.way) {}

        capture::Digest key;
        capture::Digest link;
        Way way;
        std::shared_ptr<Bundle> bundle = std::make_shared<Bundle>();
        // LCP's endpoint discriminators, which links of one bundle share.
        std::optional<capture::Digest> sender;
        std::optional<capture::Digest> receiver;
        bool short_numbers = false;
        bool busy = false; // It has carried VJ headers or fragments.

        bool is_live() const { return busy || bundle->unpacker.running(); }
    };

    Side* find(const Frame& frame);
    Side* create(const Frame& frame, bool at_any_cost, Listener& listener);
    void pass(Frame&& frame, Listener& listener);
    void follow(Side& side, Frame&& frame, Listener& listener);
    void follow_lcp(Side& side, const ccp::Message& message, Listener& listener);
    void join_bundle(Side& side);
    void leave_bundle(Side& side, Listener& listener);
    void take_pieces(Side& side, capture::Multilink::Pieces pieces, Listener& listener);
    void tell_other_way(capture::Digest link, const Frame& frame, Listener& listener);
    void unpack(Side& side, Frame&& frame, const Treatment& treatment, Listener& listener);
    void save(const std::shared_ptr<Bundle>& bundle);

    std::list<Side> sides_; // The most recent first.
    bool dropped_any_ = false;
    bool overflowed_ = false;
    bool trying_ = false;
    std::vector<Rewind> undo_;
    u64 saved_ = 0;
};

} // namespace pppcomp::tool
