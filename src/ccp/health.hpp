// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "ccp/meter.hpp"
#include "ccp/rtt.hpp"

namespace pppcomp::ccp {

// Counts what compression costs, and moves up and down the fall-back. It knows no packet format.
//
// There is one measure, for each direction: the share of the packets that the line carried which
// were discarded because of compression. An outage carries no packets, and so counts for nothing.
//
//   The first loss              many histories, taken in turn, so that a loss costs no more
//   A reset to every few frames no history
//   Over the operator's share   no history, or else no compression
//   Next to nothing delivered   a safer mode, the next method, no compression
class Health {
public:
    enum Change : u8 { kNone, kHistories, kStep };

    Health(Host& host, const RttEstimator& rtt, const pppcomp_machine_extras& policy)
        : host_(host), rtt_(rtt), policy_(policy) {}

    // Whether CCP may be tried on a new call.
    bool begin_call();
    void survive() { risky_since_ = kNever; } // The call has outlived CCP's first packet.
    void end_call();
    void forget();

    // CCP has opened, perhaps after an outage.
    void start(const Mode& receive, const Mode& transmit, bool outage);
    Change take(Direction direction, const Tally& tally);
    // A compressed frame has come since our request for several histories, and before that was
    // refused, or due to be retransmitted.
    void take_stray();
    // The peer takes no compressed frame of any method.
    void take_refusal(const char* reason);

    Step step(Direction direction) const;
    // How many to ask for because of loss, or 0.
    unsigned histories() const { return histories_; }
    // Why a direction has less than was configured, or null.
    const char* reason(Direction direction) const;
    bool on_probation(Direction direction) const { return ways_[direction].probation; }

    // CCP has ended, or is not wanted.
    void plan_retry();
    void cancel_retry() { retry_at_ = kNever; }
    Time retry_at() const { return retry_at_; }
    void retry();

private:
    struct Way {
        Mode mode;
        Spell spell; // Outlasts a negotiation that changes nothing.
        Cost cost;
        bool needs_history = false; // The peer has refused to go without.
        u64 run = 0;                // Delivered since the last failure.
        bool worked = false;        // Something has been delivered in this mode.
        bool probation = false;
        bool in_turn = false; // The sender has been seen to use several histories.
        Step step = kAsConfigured;
        Step home = kAsConfigured; // Where to go back to, if `step` is a try and fails.
        Step next = kAsConfigured; // To be tried.
        const char* reason = nullptr;
    };

    unsigned min_delivery(const Way& way) const;
    bool is_broken(const Way& way, bool stalled) const;
    bool has_time(Time since) const;
    bool fit_histories(const Tally& tally);
    bool drop_histories(const Tally& tally);
    void break_down(Direction direction, bool all_the_way);
    bool lacks(Direction direction) const;
    void fall_back(Direction direction, Step lower, Step home, u64 discarded, const char* reason);

    Host& host_;
    const RttEstimator& rtt_;
    const pppcomp_machine_extras& policy_;
    Way ways_[2];
    Pace pace_;
    Chatter chatter_;
    u64 clean_ = 0; // Received since the last loss.
    Time started_at_ = 0;
    unsigned strays_ = 0;
    unsigned histories_ = 0;
    bool one_history_only_ = false; // The peer has refused more.
    bool refused_ = false; // The peer may have lowered its request for a step that is forgotten.
    Time trouble_since_ = 0;
    Time retry_at_ = kNever;
    Time retried_at_ = 0;
    unsigned retries_ = 0;
    Time risky_since_ = kNever;
    unsigned hang_ups_ = 0;
};

} // namespace pppcomp::ccp
