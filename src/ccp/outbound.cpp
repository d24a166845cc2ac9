// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "ccp/outbound.hpp"

namespace pppcomp::ccp {
namespace {

constexpr unsigned kWhole = 16;
// A little over one frame, since the line may lose the requests of a broken peer too.
constexpr unsigned kPerRequest = 20;
// Ascend ignores a Reset-Ack that has a history number, and asks again.
constexpr u8 kRepeatsBeforeOtherForm = 3;

unsigned count_bits(u32 bits) {
    unsigned count = 0;
    for (; bits; bits &= bits - 1)
        count++;
    return count;
}

} // namespace

void Outbound::open() {
    fallback_.forget();
    tally_ = {};
    bare_ = config_.bare_reset_ack;
}

void Outbound::start(Methods method, lzs::Option option) {
    if (method != method_ || option != option_)
        tally_ = {};
    method_ = method;
    option_ = option;
    requests_ = 0;
    latest_ = {.at = host_.now()};
    for (Last& last : last_)
        last = latest_;
}

// Extended mode wraps even what it does not compress.
unsigned Outbound::frames_sent() const {
    Counts counts;
    unit_.count(counts);
    return is_lzs() && option_.extended() ? counts.sent.packets : counts.sent.compressed_packets;
}

Verdict Outbound::take_request(const Message& request) {
    requests_++;
    const usize index = is_lzs() && option_.histories > 1 ? history_in(request, 1) - 1 : 0;
    if (method_ && index < PPPCOMP_LZS_MAX_TX_HISTORIES) {
        Last& last = last_[index];
        const bool repeated = last.id == request.id;
        const Time gap = host_.now() - last.at;
        last.id = request.id;
        last.repeats = repeated ? last.repeats + (gap > in_flight() + kSecond / 2) : 0;
        if (last.repeats == kRepeatsBeforeOtherForm) {
            last.repeats = 0;
            bare_ = !bare_ || config_.bare_reset_ack;
        }
        // A repeat that crossed our Ack says nothing new.
        if (!repeated || gap > in_flight()) {
            if (const Verdict verdict = charge(index, repeated))
                return verdict;
        }
    }
    answer(request);
    return {};
}

Verdict Outbound::take_renegotiation() {
    const bool soon = host_.now() - last_[0].at <= line_.timeout() + 5 * kSecond;
    if (method_ && soon && !requests_ && frames_sent())
        return charge(0, false);
    tally_ = {};
    return {};
}

Verdict Outbound::charge(usize index, bool repeated) {
    Last& last = last_[index];
    const Time now = host_.now();
    const Time gap = now - last.at;
    latest_ = {now, frames_sent()};
    const u64 sent = latest_.frames - last.frames;
    last.at = now;
    last.frames = latest_.frames;
    if (repeated && !sent)
        return {};

    // Histories take turns, so several frames may go before the one that fails.
    tally_.histories |= u32{1} << index;
    const unsigned turn = count_bits(tally_.histories);
    tally_.singles += sent <= turn;
    const bool asks_for_each = 2 * tally_.singles > tally_.spell.count();
    u64 discarded = kPerRequest * turn;
    if (repeated)
        discarded = sent * kWhole;
    else if (!asks_for_each)
        discarded += sent * kWhole * min(in_flight(), gap) / max<Time>(gap, 1);

    if (sent * kWhole >= discarded + kGoodRun * kWhole)
        tally_ = {};
    if (tally_.spell.count()) {
        tally_.sent += sent;
        tally_.discarded += discarded;
        tally_.heard |= !repeated || line_.replies() - tally_.replies >= 2;
    } else {
        tally_.replies = line_.replies();
    }
    tally_.spell.add(now);
    // A repeat may mean that our direction is out, and a full queue lengthens the round trip.
    if (repeated || tally_.spell.count() == 3)
        line_.probe();
    if (!tally_.spell.is_long(now, line_, fallback_.on_probation()) || tally_.sent < 2)
        return {};
    return close_tally();
}

Verdict Outbound::suspicion() {
    const bool current = host_.now() - latest_.at <= 2 * line_.timeout() + 5 * kSecond;
    return method_ && current && tally_.sent ? close_tally() : Verdict();
}

Verdict Outbound::close_tally() {
    const Tally tally = tally_;
    tally_ = {};
    if (tally.discarded < tally.sent * kWhole)
        return {};
    return {tally.heard ? Verdict::kBroken : Verdict::kDoubtful,
            "the peer cannot decode our frames", tally.spell.since()};
}

// The peer's Configure-Request may have stopped the compressor, unknown to us yet, and a command
// would then go out as it is.
void Outbound::answer(const Message& request) const {
    constexpr unsigned kRunning = PPPCOMP_UNIT_COMPRESSING | PPPCOMP_UNIT_UP;
    if (is_lzs() && (unit_.flags() & kRunning) == kRunning)
        reset_lzs_sender(host_, option_, request, bare_, config_.magic_number);
    else if (!is_lzs())
        send_message(host_, protocol::kCcp, {kResetAck, request.id, {}});
}

void Outbound::inspect() {
    if (fallback_.on_probation() && host_.now() - latest_.at >= 8 * kSecond + 2 * line_.timeout() &&
        frames_sent() - latest_.frames >= kGoodRun / 4) {
        fallback_.pass_probation();
    }
}

} // namespace pppcomp::ccp
