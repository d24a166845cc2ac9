// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "ccp/peer_resets.hpp"

#include "lzs/rotation.hpp"

namespace pppcomp::ccp {
namespace {

constexpr char kCannotDecode[] = "the peer cannot decode our frames";

} // namespace

void PeerResets::start(const Mode& mode) {
    mode_ = mode;
    count_ = recent_frames_ = recent_time_ = 0;
    latest_ = mode_ ? mark() : Mark();
    for (auto& last : last_)
        last = {};
}

// Extended mode wraps even what it does not compress.
PeerResets::Mark PeerResets::mark() const {
    pppcomp_unit_traffic sent;
    if (!unit_.count(kTransmit, sent))
        return {host_.now(), latest_.frames};
    return {host_.now(), mode_.lzs().extended() ? sent.packets : sent.compressed_packets};
}

u8 PeerResets::frames_in_flight() const {
    if (!recent_frames_)
        return lzs::Rotation::kGuessedRoundTrip;
    return min<u64>(recent_frames_ * in_flight() / max(recent_time_, in_flight()) / kPacket, 255);
}

// The frame that failed counts as a little more than one, since the line may lose the requests of a
// broken peer too.
Tally PeerResets::estimate(const Mark& now) const {
    const u64 sent = u64{now.frames - latest_.frames} * kPacket;
    const unsigned histories = min<unsigned>(mode_.lzs().histories, PPPCOMP_LZS_MAX_TX_HISTORIES);
    if (!sent)
        return {};
    if (histories <= 1) {
        const Time gap = max<Time>(now.at - latest_.at, 1);
        const u64 discarded = min(sent, kPacket * 5 / 4 + sent * min(in_flight(), gap) / gap);
        return {sent - discarded, discarded, kCannotDecode};
    }
    // A loss spoils half a burst. If it was seen as a skipped turn, it has cost nothing.
    const unsigned lap = lzs::Settings::read(mode_.settings()).in_turn()
                             ? histories
                             : lzs::Rotation::lap_of_bursts(histories, frames_in_flight());
    const u64 burst = u64{lap} * kPacket / histories;
    const u64 discarded = min(sent, burst + (burst > kPacket ? kPacket / 2 : kPacket / 4));
    return {.delivered = sent - discarded,
            .discarded = discarded,
            .failure = kCannotDecode,
            .excused = discarded - min(discarded, (burst - kPacket) / 2)};
}

Tally PeerResets::take_request(const Message& request, bool wary) {
    count_++;
    const bool several = mode_.lzs().histories > 1;
    const usize index = several ? history_in(request, 1) - 1 : 0;
    if (!mode_ || index >= PPPCOMP_LZS_MAX_TX_HISTORIES)
        return {};
    auto& last = last_[index];
    const Time gap = host_.now() - last.at;
    const bool repeated = last.id == request.id && gap <= kResetPatience;
    last.id = request.id;
    // One that crossed our last Ack says nothing new.
    if (repeated ? gap <= in_flight() : gap < rtt_.round_trip() * 7 / 8)
        return {};

    const Mark now = mark();
    recent_frames_ += u64{now.frames - latest_.frames} * kPacket - recent_frames_ / 8;
    recent_time_ += now.at - latest_.at - recent_time_ / 8;
    Tally tally = estimate(now);
    tally.exchange = now.frames != latest_.frames;
    if (repeated) {
        // Our direction is out, or the Ack is not to the peer's liking. A negotiation tells which.
        tally.stalled = now.at - asked_at_ >= (wary ? kLeastRestartTimeout : kResetPatience);
        tally.failure = tally.stalled ? kCannotDecode : nullptr;
        if (!several) {
            tally.discarded += tally.delivered;
            tally.delivered = 0;
        }
        if (++last.repeats == kRepeatsBeforeOtherForm ||
            (tally.stalled && last.repeats < kRepeatsBeforeOtherForm))
            bare_ = !bare_ || config_.bare_reset_ack;
    } else {
        tally.lost = 1;
        asked_at_ = now.at;
        last.repeats = 0;
        // Our frames may have queued, and lengthened the round trip.
        if (now.at - rtt_.sampled_at() > kSampleLife)
            rtt_.send_echo();
    }
    last.at = now.at;
    latest_ = now;
    return tally;
}

Tally PeerResets::take_renegotiation() const {
    Tally tally = mode_ ? estimate(mark()) : Tally();
    tally.stalled = true;
    tally.excused = tally.discarded;
    return tally;
}

// No news is good news, once there has been time for any.
Tally PeerResets::inspect() const {
    if (!mode_ || host_.now() - latest_.at < kLongestTimeout + 2 * rtt_.timeout() ||
        mark().frames - latest_.frames < kProbationRun)
        return {};
    return {.delivered = u64{kProbationRun} * kPacket};
}

// A command is for a compressor that runs. The peer's Configure-Request may have stopped ours,
// unknown to us yet, and the command would then go out as it is.
void PeerResets::answer(const Message& request, const Mode& agreed) const {
    constexpr unsigned kRunning = PPPCOMP_UNIT_COMPRESSING | PPPCOMP_UNIT_UP;
    const u8 round_trip[] = {frames_in_flight()};
    if (!agreed.is_lzs())
        send_message(host_, protocol::kCcp, {kResetAck, request.id, {}});
    else if (mode_ && (unit_.flags() & kRunning) == kRunning)
        reset_lzs_sender(host_, agreed.lzs(), request, bare_, config_.magic_number, round_trip);
}

} // namespace pppcomp::ccp
