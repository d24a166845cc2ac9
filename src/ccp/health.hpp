// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "ccp/terms.hpp"

namespace pppcomp::ccp {

// Counts what compression costs, and moves up and down the fall-back. It knows no packet format.
//
// There is one measure, for each direction: the share of the packets that the line carried which
// were discarded because of compression. While that is too high a spell lasts, and a spell with
// enough failures in it is a step down. An outage carries no packets, and so counts for nothing.
class Health {
public:
    explicit Health(Host& host) : host_(host) {}

    // Whether CCP may be tried on a new call.
    bool begin_call();
    void survive() { risky_since_ = kNever; } // The call has outlived CCP's first packet.
    void end_call();
    void forget();

    // CCP has opened, perhaps after an outage.
    void start(const Mode& receive, const Mode& transmit, bool outage);
    // Returns whether a step has changed.
    bool take(Direction direction, const Tally& tally, Time round_trip);
    // The peer takes no compressed frame of any method.
    void take_refusal(const char* reason);

    Step step(Direction direction) const;
    bool on_probation(Direction direction) const { return ways_[direction].probation; }

    // CCP has ended, or is not wanted.
    void plan_retry();
    void cancel_retry() { retry_at_ = kNever; }
    Time retry_at() const { return retry_at_; }
    void retry();

private:
    struct Spell {
        u64 debt = 0; // What must be delivered to end it, in units of kPacket.
        u64 discarded = 0;
        unsigned failures = 0;
        Time since = kNever;
        const char* reason = nullptr;
    };

    struct Way {
        Mode mode;
        Spell spell; // Outlasts a negotiation that changes nothing.
        u64 run = 0; // Delivered since the last failure.
        bool worked = false; // Something has been delivered in this mode.
        bool probation = false;
        Step step = kAsConfigured;
        Step home = kAsConfigured; // Where to go back to, if `step` is a try and fails.
        Step next = kAsConfigured; // To be tried.
    };

    bool is_long(const Way& way, bool stalled, Time round_trip) const;
    bool has_time(Time since, Time round_trip) const;
    bool lacks(Direction direction) const;
    void fall_back(Direction direction, bool all_the_way);

    Host& host_;
    Way ways_[2];
    bool refused_ = false; // The peer may have lowered its request for a step that is forgotten.
    Time trouble_since_ = 0;
    Time retry_at_ = kNever;
    Time retried_at_ = 0;
    unsigned retries_ = 0;
    Time risky_since_ = kNever;
    unsigned hang_ups_ = 0;
};

} // namespace pppcomp::ccp
