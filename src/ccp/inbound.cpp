// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "ccp/inbound.hpp"

namespace pppcomp::ccp {
namespace {

constexpr char kKernelStopped[] = "the kernel stopped the decompressor";

// Whether a frame could fail so if it is well made, and an earlier one was lost.
bool loss_explains(unsigned fault) {
    return fault != PPPCOMP_TRUNCATED && fault != PPPCOMP_TOO_LONG;
}

} // namespace

void Inbound::open() {
    resets_.open();
    fallback_.forget();
    spell_ = {};
}

void Inbound::start(Methods method, lzs::Option option) {
    if (method != method_ || option != option_)
        spell_ = {};
    method_ = method;
    option_ = option;
    failures_ = delivered_ = 0;
    if (method == PPPCOMP_METHOD_LZS)
        resets_.start(option.extended() ? Resets::kExtended : Resets::kNumbered,
                      max<usize>(option.histories, 1));
    else
        resets_.start(Resets::kBare, 1);
}

Verdict Inbound::take_frame(Bytes body) {
    if (!method_)
        return take_stop("the peer compresses unasked");
    if (method_ == PPPCOMP_METHOD_LZS && lzs::Report::heads(body))
        return take_report(lzs::Report::read(body));
    return inspect();
}

// pppd cannot read a frame of more than 1500 octets, so this is also called without one.
Verdict Inbound::inspect() {
    if (!method_)
        return {};
    const unsigned flags = unit_.flags();
    if (flags & PPPCOMP_UNIT_FATAL_ERROR)
        return {Verdict::kDoubtful, "the peer's frames do not decompress", host_.now()};
    if (!(flags & PPPCOMP_UNIT_DECOMPRESSING))
        return take_stop(kKernelStopped);
    if (flags & PPPCOMP_UNIT_ERROR) // With LZS, only when memory is short.
        return method_ == PPPCOMP_METHOD_LZS ? take_stop(kKernelStopped) : take_error();

    Counts counts;
    if (fallback_.on_probation() && unit_.count(counts) &&
        counts.received.compressed_packets - delivered_ >= kGoodRun / 4) {
        fallback_.pass_probation();
    }
    return {};
}

Verdict Inbound::take_report(const lzs::Report& report) {
    if (report.fault == PPPCOMP_VJ_TOSSED || !resets_.has(report.history))
        return {};
    Sign sign = kNotLoss;
    if (!(report.flags & PPPCOMP_LZS_REPORT_STOPPED)) {
        // Nothing waits for the Ack, so nothing but the clock limits these.
        if (host_.now() < next_stray_at_)
            return {};
        next_stray_at_ = host_.now() + kSecond;
        resets_.send(report.history, report.id);
    } else if (resets_.awaits(report.history, report.id)) {
        resets_.take_discard(report.history);
        return repeat_requests();
    } else {
        resets_.begin(report.history, report.id);
        if (loss_explains(report.fault))
            sign = report.flags & PPPCOMP_LZS_REPORT_RELAPSE ? kRelapse : kMayBeLoss;
    }
    host_.log(PPPCOMP_CCP_DEBUG, "Stac LZS history %d: %s", report.history,
              pppcomp_fault_text(report.fault));
    return take_failure(sign);
}

Verdict Inbound::take_error() {
    if (resets_.awaits(1, id_))
        return {};
    resets_.begin(1, ++id_);
    return take_failure(kMayBeLoss);
}

Verdict Inbound::take_stop(const char* reason) {
    Verdict verdict = take_failure(kNotLoss);
    if (!verdict)
        verdict.kind = Verdict::kStuck;
    verdict.reason = reason;
    return verdict;
}

Verdict Inbound::take_failure(Sign sign) {
    Counts counts;
    const bool counted = unit_.count(counts);
    const unsigned run = counts.received.compressed_packets - delivered_;
    delivered_ = counts.received.compressed_packets;
    // After an outage every LZS history fails in turn, with nothing delivered in between.
    if (sign == kMayBeLoss && counted && !run && (!failures_ || method_ != PPPCOMP_METHOD_LZS))
        sign = kRelapse;
    failures_++;

    if (sign == kMayBeLoss ? run > 0 || !counted : run >= kGoodRun)
        spell_ = {};
    if (sign == kMayBeLoss)
        return {};
    const Time now = host_.now();
    spell_.add(now);
    if (!spell_.is_long(now, line_, fallback_.on_probation()))
        return {};
    return close_spell();
}

Verdict Inbound::suspicion() {
    Counts counts;
    const bool stalled = unit_.count(counts) && counts.received.compressed_packets == delivered_;
    // One failure is enough if there has been nothing else.
    const unsigned enough = failures_ && !delivered_ ? 1 : 2;
    return method_ && stalled && spell_.count() >= enough ? close_spell() : Verdict();
}

Verdict Inbound::close_spell() {
    const Time since = spell_.since();
    spell_ = {};
    return {Verdict::kBroken, "the peer's frames fail after every reset", since};
}

// A new negotiation is a reset too, and is repeated for as long as an outage lasts. It is held
// against the peer only if none of its frames has been of use.
Verdict Inbound::repeat_requests() {
    const Resets::Pending* const unanswered = resets_.repeat();
    if (!unanswered)
        return {};
    Verdict::Kind kind = Verdict::kStuck;
    Counts counts;
    if (unit_.count(counts) && !counts.received.compressed_packets)
        kind = line_.replies() - unanswered->replies >= 2 ? Verdict::kBroken : Verdict::kDoubtful;
    return {kind, "the peer does not answer Reset-Requests", unanswered->since};
}

} // namespace pppcomp::ccp
