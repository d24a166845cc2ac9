// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "ccp/line.hpp"

namespace pppcomp::ccp {
namespace {

constexpr Time kLongestRoundTrip = 60 * kSecond;
// With a round trip added, this is within 15 s or three round trips of the line's return.
constexpr Time kLongestBackOff = 8 * kSecond;
constexpr Time kProbeInterval = 2 * kSecond;

// A probe holds the magic number, this, and the low half of the time.
constexpr u8 kProbeMark[] = {'C', 'C', 'P', '?'};
constexpr usize kMarkAt = 4;
constexpr usize kTimeAt = 8;
constexpr usize kProbeSize = 12;

} // namespace

void Line::open(const pppcomp_machine_config& config) {
    knowledge_ = kNothing;
    round_trip_ = next_probe_at_ = 0;
    restart_ = min(config.restart_seconds * kSecond, kLongestRoundTrip);
    magic_number_ = config.lzs.magic_number;
}

// A queue builds up at once, and may be back soon after it has drained.
void Line::take_sample(Time round_trip) {
    round_trip = min(round_trip, kLongestRoundTrip);
    round_trip_ =
        knowledge_ == kSample ? max(round_trip, (round_trip_ + 3 * round_trip) / 4) : round_trip;
    knowledge_ = kSample;
}

void Line::take_bound(Time round_trip) {
    if (knowledge_ == kSample)
        return;
    round_trip_ = min(round_trip, max(kLongestGuess, restart_));
    knowledge_ = kBound;
    probe();
}

void Line::probe() {
    const Time now = host_.now();
    if (now < next_probe_at_)
        return;
    next_probe_at_ = now + kProbeInterval;
    u8 data[kProbeSize];
    store_be(data, magic_number_);
    copy(&data[kMarkAt], kProbeMark);
    store_be<u32>(&data[kTimeAt], now);
    send_message(host_, protocol::kLcp, {lcp::kEchoRequest, ++id_, data});
}

void Line::take_echo_reply(Bytes data) {
    if (data.size() < kProbeSize || !starts_with(data.from(kMarkAt), kProbeMark))
        return;
    const Time now = host_.now();
    const u32 round_trip = now - load_be<u32>(&data[kTimeAt]);
    if (round_trip > now)
        return;
    replies_++;
    last_heard_ = now - round_trip;
    take_sample(round_trip);
}

Time Line::timeout(unsigned tries, Time at_least) const {
    const Time first = max(at_least, known() ? round_trip_ * 5 / 4 + kSecond / 2 : restart_);
    return max(first, min(first << min(tries - 1, 3U), kLongestBackOff));
}

} // namespace pppcomp::ccp
