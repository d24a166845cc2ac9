// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "ccp/health.hpp"

namespace pppcomp::ccp {
namespace {

constexpr char kTooLossy[] = "the line loses too many frames";

Step below(Step step, Methods method) {
    if (method == PPPCOMP_METHOD_LZS)
        return step == kAsConfigured ? kSaferMode : kWithoutLzs;
    return method == PPPCOMP_METHOD_DEFLATE ? kWithoutDeflate : kUncompressed;
}

} // namespace

void Health::open() {
    forget();
    refused_ = false;
}

void Health::forget() {
    refused_ |= step(kTransmit) != kAsConfigured;
    ways_[kReceive] = ways_[kTransmit] = {};
    histories_.forget();
    trouble_since_ = retries_ = 0;
    cancel_retry();
}

// Some peers read the directions backwards, so we never send a method that we will not receive.
Step Health::step(Direction direction) const {
    const Step received = ways_[kReceive].step;
    return max(ways_[direction].step, received >= kWithoutLzs ? received : kAsConfigured);
}

const char* Health::reason(Direction direction) const {
    if (step(direction) == kAsConfigured)
        return nullptr;
    return ways_[step(direction) == ways_[direction].step ? direction : kReceive].reason;
}

// The safer mode is as good as any, if the peer takes it and it has a history.
bool Health::lacks(Direction direction) const {
    const Way& way = ways_[direction];
    return way.step > kSaferMode ||
           (way.step == kSaferMode &&
            (!way.mode.is_lzs() || (direction == kReceive && !way.mode.lzs().histories)));
}

void Health::start(const Mode& receive, const Mode& transmit, bool outage) {
    for (const Direction direction : kDirections) {
        Way& way = ways_[direction];
        const Mode& mode = direction == kReceive ? receive : transmit;
        if (mode.method() != way.mode.method() || mode.lzs().check != way.mode.lzs().check) {
            way.spell = {};
            way.worked = false;
        }
        // More histories are no cure until the peer is seen to use them.
        const bool unproven = direction == kReceive && histories_.wanted() && !way.in_turn &&
                              way.mode.lzs().histories && mode.lzs().histories;
        if ((mode != way.mode && !unproven) || outage)
            way.cost = {};
        way.mode = mode;
        way.needs_history |= way.step == kNoHistory && mode.lzs().histories;
        // The next packet to get through ends the spell. If none does, it was not the line's fault.
        if (outage) {
            way.spell.debt = 0;
            way.spell.failures = min(way.spell.failures, way.probation ? 0 : kFewFailures / 2);
        }
    }
    histories_.start();
    // A try of methods that the peer does not have has cost nothing, and so earns no longer delay.
    const Way& received = ways_[kReceive];
    const bool empty_try =
        !receive && received.step >= kWithoutLzs && received.step < received.home;
    if (lacks(kReceive) || lacks(kTransmit) || (refused_ && !transmit))
        plan_retry(!empty_try);
    else
        cancel_retry();
}

// Whether another negotiation, and its trial, fit into the minute that is promised.
bool Health::has_time(Time since) const {
    return host_.now() - since + kStepTime + 6 * rtt_.round_trip() <= kFallBackBudget;
}

unsigned Health::min_delivery(const Way& way) const {
    return way.mode.is_lzs() ? policy_.min_delivery_lzs : policy_.min_delivery_others;
}

bool Health::is_broken(const Way& way, bool stalled) const {
    const unsigned failures = way.spell.failures;
    const Time span = host_.now() - way.spell.since;
    if (policy_.at_any_cost && way.worked)
        return false;
    if (way.probation || (stalled && !way.worked && span && !has_time(way.spell.since)))
        return failures >= kProbationFailures;
    return span >= 2 * rtt_.round_trip() && ((failures >= kManyFailures && span >= kShortSpell) ||
                                             (failures >= kFewFailures && span >= kLongSpell));
}

Health::Change Health::take(Direction direction, const Tally& tally) {
    const Time now = host_.now();
    Way& way = ways_[direction];
    way.run += tally.delivered;
    way.worked |= way.run >= kPacket;
    if (way.run >= u64{kProbationRun} * kPacket) {
        way.probation = false;
        way.home = way.step;
    }
    // While nothing at all is delivered, it is not loss that is to blame.
    const bool loss = tally.failure && way.run;
    if (tally.failure)
        way.run = 0;
    if (tally.in_turn && !way.in_turn) {
        way.in_turn = true;
        way.cost = {};
    }
    way.spell.take(tally, now, way.probation);
    way.cost.take(tally, min_delivery(way), now, rtt_.round_trip());

    if (tally.failure && is_broken(way, tally.stalled)) {
        if (way.spell.since > trouble_since_ + kMinute)
            trouble_since_ = way.spell.since;
        // The promise has one minute for both directions, so the other is judged now, on less.
        const bool late = !has_time(trouble_since_);
        const Direction other = direction == kReceive ? kTransmit : kReceive;
        const bool doubted = ways_[other].probation || !ways_[other].worked;
        if (ways_[other].spell.failures + doubted >= kProbationFailures)
            break_down(other, late);
        break_down(direction, late);
        return kStep;
    }
    if (!policy_.at_any_cost && histories_.resets_collide(tally)) {
        drop_histories();
        return kStep;
    }
    if (direction == kReceive && policy_.fit_histories && histories_.fit(tally))
        return kHistories;
    if (!loss || !way.cost.too_high(retries_ && now - retried_at_ < kFirstRetry))
        return kNone;
    const bool may_drop_history =
        way.mode.is_lzs() && way.mode.lzs().histories && !way.needs_history;
    const Step lower = may_drop_history ? kNoHistory : kUncompressed;
    fall_back(direction, lower, lower, way.cost.discarded(), kTooLossy);
    return kStep;
}

// Both ways, since either's resets collide with the other's data.
void Health::drop_histories() {
    for (const Direction direction : kDirections) {
        if (ways_[direction].step == kAsConfigured && ways_[direction].mode.lzs().histories > 1)
            fall_back(direction, kNoHistory, kNoHistory, ways_[direction].cost.discarded(),
                      kTooLossy);
    }
}

void Health::take_refusal(const char* reason) {
    fall_back(kTransmit, kUncompressed, kUncompressed, kPacket, reason);
}

void Health::break_down(Direction direction, bool all_the_way) {
    const Way& way = ways_[direction];
    const Step lower = below(step(direction), way.mode.method());
    fall_back(direction, lower, all_the_way ? kUncompressed : lower, way.spell.discarded,
              way.spell.reason);

    // A peer that gets a check value wrong one way gets it wrong the other way too.
    Way& sent = ways_[kTransmit];
    const u8 check = way.mode.lzs().check;
    if (check != PPPCOMP_LZS_SEQUENCE && check == sent.mode.lzs().check &&
        sent.step == kAsConfigured) {
        sent.step = sent.home = kSaferMode;
        sent.reason = way.reason;
    }
}

// A try that fails goes straight back. The step below it, if that is skipped, is the next try.
void Health::fall_back(Direction direction, Step lower, Step home, u64 discarded,
                       const char* reason) {
    static constexpr const char* kTo[] = {
        "", "a safer mode", "no history", "the next method", "the next method", "no compression"};
    Way& way = ways_[direction];
    if (!way.probation && host_.now() - retried_at_ >= kForgiveAfter)
        retries_ = 0;
    else if (retries_) // The try has cost packets after all, so the next must wait its full time.
        cancel_retry();
    way.step = way.home = max(way.home, home);
    way.next = lower < way.home ? lower : kAsConfigured;
    host_.log_always(PPPCOMP_CCP_WARNING, "%s: %s %s discarded %u packets: %s; falling back to %s",
                     way.step < kWithoutLzs ? "CCP" : "Compression disabled",
                     name_of(way.mode.method()), direction == kReceive ? "receive" : "transmit",
                     static_cast<unsigned>(discarded / kPacket), reason, kTo[way.step]);
    way.reason = reason;
    way.spell = {};
    way.cost = {};
    way.run = 0;
    way.probation = true;
}

void Health::plan_retry(bool back_off) {
    const unsigned doublings = back_off ? min(retries_, kMaxDoublings) : 0;
    retry_at_ = min(retry_at_, host_.now() + (kFirstRetry << doublings));
}

void Health::retry() {
    const bool degraded = lacks(kReceive) || lacks(kTransmit);
    refused_ = step(kTransmit) != kAsConfigured;
    for (const Direction direction : kDirections) {
        Way& way = ways_[direction];
        if (lacks(direction)) {
            way.step = way.next;
            way.next = kAsConfigured;
        }
        way.spell = {};
        way.run = 0;
        way.probation = degraded;
    }
    retries_++;
    retried_at_ = host_.now();
    cancel_retry();
    host_.log(PPPCOMP_CCP_NOTICE, "CCP: trying compression again (try %u)", retries_);
}

} // namespace pppcomp::ccp
