// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "ccp/rtt.hpp"

namespace pppcomp::ccp {

void RttEstimator::open() {
    sample_ = sampled_at_ = bound_ = 0;
    for (Time& sent_at : echo_sent_at_)
        sent_at = 0;
    allow_echoes();
}

// A queue builds up at once, and may be back soon after it has drained.
void RttEstimator::take_sample(Time sent_at) {
    const Time took = min(host_.now() - sent_at, kLongestRoundTrip);
    sample_ = max(took, (sample_ + 3 * took) / 4);
    sampled_at_ = max<Time>(sent_at, 1);
    bound_ = 0;
}

void RttEstimator::take_reply(Time first_sent_at, bool retransmitted) {
    if (!retransmitted)
        return take_sample(first_sent_at);
    if (sampled_at_ && host_.now() - sampled_at_ < kFreshSample + sample_)
        return;
    bound_ = min(host_.now() - first_sent_at,
                 max(kLongestGuess, min(config_.restart_seconds * kSecond, kLongestRoundTrip)));
    send_echo();
}

void RttEstimator::send_echo() {
    const Time now = host_.now();
    const Time last = echo_sent_at_[echo_id_ % kMaxEchoes];
    if (!echoes_left_ || (last && now - last < max(round_trip(), kLeastRestartTimeout)))
        return;
    echoes_left_--;
    echo_sent_at_[++echo_id_ % kMaxEchoes] = now;
    u8 magic[4];
    store_be(magic, config_.lzs.magic_number);
    send_message(host_, protocol::kLcp, {lcp::kEchoRequest, echo_id_, magic});
}

bool RttEstimator::take_echo_reply(u8 id) {
    Time& sent_at = echo_sent_at_[id % kMaxEchoes];
    if (static_cast<u8>(echo_id_ - id) >= kMaxEchoes || !sent_at ||
        host_.now() - sent_at > kLongestRoundTrip)
        return false;
    take_sample(sent_at);
    sent_at = 0;
    allow_echoes();
    return true;
}

Time RttEstimator::timeout(Time at_least, unsigned tries) const {
    const Time first =
        max(at_least, known() ? at_most() * 5 / 4 + kSecond / 2
                              : min(config_.restart_seconds * kSecond, kLongestRoundTrip));
    const Time doubled = max(first, min(first << min(tries - 1, 3U), kLongestTimeout));
    return tries > 1 ? doubled - jitter(doubled / kTimeoutJitter, tries) : first;
}

// LCP has seen to it that the two magic numbers are random, and not the same.
Time RttEstimator::jitter(Time span, unsigned salt) const {
    const u32 random = config_.lzs.magic_number * (2 * salt + 1) * 0x9e3779b9;
    return span * random >> 32;
}

} // namespace pppcomp::ccp
