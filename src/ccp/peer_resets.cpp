// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "ccp/peer_resets.hpp"

namespace pppcomp::ccp {
namespace {

constexpr char kCannotDecode[] = "the peer cannot decode our frames";

} // namespace

void PeerResets::start(const Mode& mode) {
    mode_ = mode;
    count_ = repeats_ = 0;
    latest_ = mode_ ? mark(-1) : Mark();
    for (Mark& each : marks_)
        each = latest_;
}

// Extended mode wraps even what it does not compress.
PeerResets::Mark PeerResets::mark(int id) const {
    pppcomp_unit_traffic sent;
    if (!unit_.count(kTransmit, sent))
        return {host_.now(), latest_.frames, id};
    return {host_.now(), mode_.lzs().extended() ? sent.packets : sent.compressed_packets, id};
}

// Histories take turns, so a frame of each may have gone before the one that failed. It counts as a
// little more than one, since the line may lose the requests of a broken peer too.
Tally PeerResets::estimate(const Mark& from, const Mark& to) const {
    const u64 sent = u64{to.frames - from.frames} * kPacket;
    if (!sent)
        return {};
    unsigned turns = 1;
    for (const Mark& other : marks_)
        turns += other.at > from.at;
    const Time gap = max<Time>(to.at - from.at, 1);
    const u64 discarded = min(sent, turns * kPacket * 5 / 4 + sent * min(in_flight(), gap) / gap);
    return {sent - discarded, discarded, kCannotDecode};
}

Tally PeerResets::take_request(const Message& request, bool wary) {
    count_++;
    const usize index = mode_.lzs().histories > 1 ? history_in(request, 1) - 1 : 0;
    if (!mode_ || index >= PPPCOMP_LZS_MAX_TX_HISTORIES)
        return {};
    Mark& last = marks_[index];
    const Time gap = host_.now() - last.at;
    const bool first = last.id < 0;
    const bool repeated = last.id == request.id && gap <= kResetPatience;
    last.id = request.id;
    // One that crossed our last Ack says nothing new.
    if (repeated ? gap <= in_flight() : !first && gap < rtt_.round_trip() * 7 / 8)
        return {};

    const Mark now = mark(request.id);
    Tally tally;
    if (repeated) {
        // Our direction is out, or the Ack is not to the peer's liking. A negotiation tells which.
        const bool stalled = now.at - asked_at_ >= (wary ? kLeastRestartTimeout : kResetPatience);
        tally = stalled ? Tally::stall(kCannotDecode) : Tally();
        tally.discarded = u64{now.frames - last.frames} * kPacket;
        if (++repeats_ == kRepeatsBeforeOtherForm ||
            (stalled && repeats_ < kRepeatsBeforeOtherForm))
            bare_ = !bare_ || config_.bare_reset_ack;
    } else {
        tally = estimate(first ? latest_ : last, now);
        asked_at_ = now.at;
        repeats_ = 0;
        if (now.at - rtt_.sampled_at() > kSampleLife) // A queue may have lengthened it.
            rtt_.send_echo();
    }
    last = latest_ = now;
    return tally;
}

Tally PeerResets::take_renegotiation() const {
    Tally tally = mode_ ? estimate(latest_, mark(-1)) : Tally();
    tally.stalled = true;
    return tally;
}

// No news is good news, once there has been time for any.
Tally PeerResets::inspect() const {
    if (!mode_ || host_.now() - latest_.at < kLongestTimeout + 2 * rtt_.timeout() ||
        mark(-1).frames - latest_.frames < kProbationRun)
        return {};
    return {.delivered = u64{kProbationRun} * kPacket};
}

// A command is for a compressor that runs. The peer's Configure-Request may have stopped ours,
// unknown to us yet, and the command would then go out as it is.
void PeerResets::answer(const Message& request, const Mode& agreed) const {
    constexpr unsigned kRunning = PPPCOMP_UNIT_COMPRESSING | PPPCOMP_UNIT_UP;
    if (!agreed.is_lzs())
        send_message(host_, protocol::kCcp, {kResetAck, request.id, {}});
    else if (mode_ && (unit_.flags() & kRunning) == kRunning)
        reset_lzs_sender(host_, agreed.lzs(), request, bare_, config_.magic_number);
}

} // namespace pppcomp::ccp
