// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "ccp/histories.hpp"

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

    void open(); // A new call.
    void forget();

    // CCP has opened, perhaps after an outage.
    void start(const Mode& receive, const Mode& transmit, bool outage);
    Change take(Direction direction, const Tally& tally);
    // The peer takes no compressed frame of any method.
    void take_refusal(const char* reason);

    Step step(Direction direction) const;
    Histories& histories() { return histories_; }
    // Why a direction has less than was configured, or null.
    const char* reason(Direction direction) const;
    bool on_probation(Direction direction) const { return ways_[direction].probation; }

    // CCP has ended, or is not wanted.
    void plan_retry(bool back_off = true);
    void cancel_retry() { retry_at_ = kNever; }
    Time retry_at() const { return retry_at_; }
    void retry();

private:
    unsigned min_delivery(const Way& way) const;
    bool is_broken(const Way& way, bool stalled) const;
    bool has_time(Time since) const;
    void drop_histories();
    void break_down(Direction direction, bool all_the_way);
    bool lacks(Direction direction) const;
    void fall_back(Direction direction, Step lower, Step home, u64 discarded, const char* reason);

    Host& host_;
    const RttEstimator& rtt_;
    const pppcomp_machine_extras& policy_;
    Way ways_[2];
    Histories histories_{host_, rtt_, ways_[kReceive]};
    bool refused_ = false; // The peer may have lowered its request for a step that is forgotten.
    Time trouble_since_ = 0;
    Time retry_at_ = kNever;
    Time retried_at_ = 0;
    unsigned retries_ = 0;
};

} // namespace pppcomp::ccp
