// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "ccp/health.hpp"

namespace pppcomp::ccp {
namespace {

Step below(Step step, Methods method) {
    if (method == PPPCOMP_METHOD_LZS)
        return step == kAsConfigured ? kSaferMode : kWithoutLzs;
    return method == PPPCOMP_METHOD_DEFLATE ? kWithoutDeflate : kUncompressed;
}

} // namespace

// The call after one without CCP has it again, on notice.
bool Health::begin_call() {
    forget();
    refused_ = false;
    if (hang_ups_ < kMaxHangUps) {
        risky_since_ = host_.now();
        return true;
    }
    host_.log_always(PPPCOMP_CCP_WARNING,
                     "The last %u tries of CCP ended the call; not starting CCP on this one",
                     hang_ups_--);
    risky_since_ = 0;
    return false;
}

void Health::end_call() {
    if (risky_since_ == kNever)
        hang_ups_ = 0;
    else if (risky_since_)
        hang_ups_ = host_.now() - risky_since_ <= kHangUpWindow ? hang_ups_ + 1 : 0;
    cancel_retry();
}

void Health::forget() {
    refused_ = step(kTransmit) != kAsConfigured;
    ways_[kReceive] = ways_[kTransmit] = {};
    trouble_since_ = retries_ = 0;
    cancel_retry();
}

// Some peers read the directions backwards, so we never send a method that we will not receive.
Step Health::step(Direction direction) const {
    const Step received = ways_[kReceive].step;
    return max(ways_[direction].step, received >= kWithoutLzs ? received : kAsConfigured);
}

// The safer mode is as good as any, if the peer takes it and it has a history.
bool Health::lacks(Direction direction) const {
    const Way& way = ways_[direction];
    return way.step > kSaferMode ||
           (way.step == kSaferMode &&
            (!way.mode.is_lzs() || (direction == kReceive && !way.mode.lzs().histories)));
}

void Health::start(const Mode& receive, const Mode& transmit, bool outage) {
    for (Way& way : ways_) {
        const Mode& mode = &way == ways_ ? receive : transmit;
        if (mode != way.mode) {
            way.spell = {};
            way.worked = false;
        }
        way.mode = mode;
        // The next packet to get through ends the spell. If none does, it was not the line's fault.
        if (outage) {
            way.spell.debt = 0;
            way.spell.failures = min(way.spell.failures, way.probation ? 0 : kFewFailures / 2);
        }
    }
    if (lacks(kReceive) || lacks(kTransmit) || (refused_ && !transmit))
        plan_retry();
    else
        cancel_retry();
}

// Whether another negotiation, and its trial, fit into the minute that is promised.
bool Health::has_time(Time since, Time round_trip) const {
    return host_.now() - since + kStepTime + 6 * round_trip <= kFallBackBudget;
}

bool Health::is_long(const Way& way, bool stalled, Time round_trip) const {
    const unsigned failures = way.spell.failures;
    const Time span = host_.now() - way.spell.since;
    if (way.probation || (stalled && !way.worked && span && !has_time(way.spell.since, round_trip)))
        return failures >= kProbationFailures;
    return span >= 2 * round_trip && ((failures >= kManyFailures && span >= kShortSpell) ||
                                      (failures >= kFewFailures && span >= kLongSpell));
}

bool Health::take(Direction direction, const Tally& tally, Time round_trip) {
    const Time now = host_.now();
    Way& way = ways_[direction];
    Spell& spell = way.spell;
    way.run += tally.delivered;
    way.worked |= way.run >= kPacket;
    if (way.run >= u64{kProbationRun} * kPacket) {
        way.probation = false;
        way.home = way.step;
    }
    if (tally.delivered > spell.debt)
        spell = {};
    else
        spell.debt -= tally.delivered;
    spell.debt += tally.unexplained ? tally.discarded * kDeliveriesPerFault
                                    : tally.discarded / kLossPerDelivery;
    spell.discarded += tally.discarded;
    if (!tally.failure)
        return false;

    way.run = 0;
    spell.since = min(spell.since, now);
    spell.failures += tally.stalled && !way.probation ? 2 : 1;
    spell.reason = tally.failure;
    if (!is_long(way, tally.stalled, round_trip))
        return false;

    // The promise has one minute for both directions, so the other is judged now, on less.
    if (spell.since > trouble_since_ + kMinute) {
        trouble_since_ = spell.since;
        if (!way.probation && now - retried_at_ >= kForgiveAfter)
            retries_ = 0;
    }
    const bool late = !has_time(trouble_since_, round_trip);
    const Direction other = direction == kReceive ? kTransmit : kReceive;
    if (ways_[other].spell.failures + ways_[other].probation >= kProbationFailures)
        fall_back(other, late);
    fall_back(direction, late);
    return true;
}

void Health::take_refusal(const char* reason) {
    Way& way = ways_[kTransmit];
    way.spell.reason = reason;
    way.spell.discarded = max<u64>(way.spell.discarded, kPacket);
    fall_back(kTransmit, true);
    way.next = kAsConfigured;
}

// A try that fails goes straight back, and leaves the step below for the next try.
void Health::fall_back(Direction direction, bool all_the_way) {
    Way& way = ways_[direction];
    const Step lower = below(step(direction), way.mode.method());
    way.home = all_the_way ? kUncompressed : max(way.home, lower);
    way.step = way.home;
    way.next = lower < way.home ? lower : kAsConfigured;
    host_.log_always(PPPCOMP_CCP_WARNING, "%s: %s %s discarded %u packets: %s; falling back to %s",
                     way.step == kSaferMode ? "CCP" : "Compression disabled",
                     name_of(way.mode.method()), direction == kReceive ? "receive" : "transmit",
                     static_cast<unsigned>(way.spell.discarded / kPacket), way.spell.reason,
                     way.step == kSaferMode      ? "a safer mode"
                     : way.step == kUncompressed ? "no compression"
                                                 : "the next method");
    way.spell = {};
    way.run = 0;
    way.probation = true;

    // A peer that gets a check value wrong one way gets it wrong the other way too.
    Way& sent = ways_[kTransmit];
    const u8 check = way.mode.lzs().check;
    if (check != PPPCOMP_LZS_SEQUENCE && check == sent.mode.lzs().check &&
        sent.step == kAsConfigured)
        sent.step = sent.home = kSaferMode;
}

void Health::plan_retry() {
    if (retry_at_ == kNever)
        retry_at_ = host_.now() + (kFirstRetry << min(retries_, kMaxDoublings));
}

void Health::retry() {
    const bool degraded = lacks(kReceive) || lacks(kTransmit);
    for (Way& way : ways_) {
        if (lacks(&way == ways_ ? kReceive : kTransmit)) {
            way.step = way.next;
            way.next = kAsConfigured;
        }
        way.spell = {};
        way.run = 0;
        way.probation = degraded;
    }
    refused_ = false;
    retries_++;
    retried_at_ = host_.now();
    cancel_retry();
    host_.log(PPPCOMP_CCP_NOTICE, "CCP: trying compression again (try %u)", retries_);
}

} // namespace pppcomp::ccp
