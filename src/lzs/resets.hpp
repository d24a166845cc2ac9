// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "core/platform.hpp"

namespace pppcomp::lzs {

// Which Reset-Ack one history of a receiver waits for.
class Reset {
public:
    bool stopped() const { return state_ == kStopped; }
    u8 id() const { return id_; }

    void end() { state_ = kNone; }
    void take_ack(u8 id) {
        if (id == id_)
            end();
    }
    // The frame that was missed has come after all.
    void withdraw() {
        if (state_ == kEarly)
            end();
    }

private:
    friend class Resets;

    enum State : u8 {
        kNone,
        kEarly,   // It has missed a frame, and runs meanwhile.
        kStopped, // It has failed, and discards frames meanwhile.
    };

    State state_ = kNone;
    u8 id_ = 0;
};

// Gives each Reset its identifier.
//
// Some peers leave the history number out of a Reset-Ack. Such an Ack is only noted, and each
// history looks for its own identifier when it is next used, which saves searching them all.
class Resets {
public:
    u8 new_id() { return ++last_id_; }

    void take_bare_ack(u8 id) { acked_[id] = true; }
    void look_for_ack(Reset& reset) const {
        if (unlikely(reset.state_ != Reset::kNone) && acked_[reset.id_])
            reset.end();
    }

    // A reset that is under way already will do, and keeps its identifier.
    void ask_early(Reset& reset) {
        look_for_ack(reset);
        if (reset.state_ != Reset::kNone)
            return;
        reset.id_ = new_id();
        acked_[reset.id_] = false;
        reset.state_ = Reset::kEarly;
    }
    void stop(Reset& reset) {
        ask_early(reset);
        reset.state_ = Reset::kStopped;
    }

    // The identifier of an early reset that is unanswered, or -1. This may run beside the rest: it
    // loads three octets, once each, and any mix of their old and new values is harmless.
    int peek_early(const Reset& reset) const {
        const u8 id = read_once(reset.id_);
        return read_once(reset.state_) == Reset::kEarly && !read_once(acked_[id]) ? id : -1;
    }

private:
    template <typename T>
    static T read_once(const T& value) {
        return *static_cast<const volatile T*>(&value);
    }

    u8 last_id_ = 0;
    bool acked_[256] = {};
};

} // namespace pppcomp::lzs
