// SPDX-License-Identifier: GPL-2.0-only OR MIT
// Health's measure, read against its limits. Each keeps a debt, to which a discard adds the
// deliveries that would bring the share back within the limit; it is the CUSUM of control charts.
// Amounts are in units of kPacket.
#pragma once

#include "ccp/terms.hpp"

namespace pppcomp::ccp {

// A time in which next to nothing gets through, or in which more fails than loss can explain.
struct Spell {
    u64 debt = 0;
    u64 discarded = 0;
    unsigned failures = 0;
    Time since = kNever;
    const char* reason = nullptr;

    void take(const Tally& tally, Time now, bool probation) {
        if (tally.delivered > debt)
            *this = {};
        else
            debt -= tally.delivered;
        debt += tally.unexplained ? tally.discarded * kDeliveriesPerFault
                                  : tally.discarded / kLossPerDelivery;
        discarded += tally.discarded;
        if (!tally.failure)
            return;
        since = min(since, now);
        failures += (tally.stalled || tally.unexplained) && !probation ? 2 : 1;
        reason = tally.failure;
    }
};

// A time in which loss makes compression discard more than the operator allows.
class Cost {
public:
    // Failures within `timeout` of one another belong to one loss.
    void take(const Tally& tally, unsigned min_delivery, Time now, Time timeout) {
        const u64 cost = tally.discarded - tally.excused;
        if (tally.delivered + tally.excused > debt_)
            *this = {};
        else
            debt_ -= tally.delivered + tally.excused;
        if (tally.failure && cost && now >= next_loss_at_) {
            losses_++;
            latest_ = 0;
            next_loss_at_ = now + timeout;
        }
        const u64 price = min_delivery * 10 / max(1000 - min_delivery * 10, 1U);
        debt_ += cost * price;
        latest_ += cost * price;
        worst_ = max(worst_, latest_);
        discarded_ += cost;
        too_high_ = price && debt_ >= worst_ + u64{kCostlyDiscards} * kPacket * price;
    }

    // One loss, however long, or an outage, cannot make it so.
    bool too_high(bool retrying) const { return too_high_ && losses_ + retrying >= kCostlyLosses; }
    u64 discarded() const { return discarded_; }

private:
    u64 debt_ = 0;
    u64 latest_ = 0; // What the latest loss has added, and the worst.
    u64 worst_ = 0;
    u64 discarded_ = 0;
    Time next_loss_at_ = 0;
    unsigned losses_ = 0;
    bool too_high_ = false;
};

// A time in which resets are too frequent, even if they come in time.
class Chatter {
public:
    void take(const Tally& tally) {
        debt_ -= min(debt_, tally.delivered + tally.discarded);
        debt_ = min(debt_ + tally.exchange * kPrice, kLimit);
    }
    bool too_high() const { return debt_ == kLimit; }

private:
    static constexpr u64 kPrice = u64{kFramesPerExchange} * kPacket;
    static constexpr u64 kLimit = kCostlyExchanges * kPrice;

    u64 debt_ = 0;
};

// How many packets arrive in a window of time, at the recent peak.
class Pace {
public:
    void take(u64 packets, Time now, Time window) {
        count_ += packets;
        if (now - since_ < window)
            return;
        peak_ = max(count_ * window / (now - since_), peak_ * 7 / 8);
        count_ = 0;
        since_ = now;
    }
    unsigned packets() const { return max(peak_, count_) / kPacket; }

private:
    u64 count_ = 0;
    u64 peak_ = 0;
    Time since_ = 0;
};

// What Health knows of one direction.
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

} // namespace pppcomp::ccp
