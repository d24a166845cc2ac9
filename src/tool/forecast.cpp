// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "tool/forecast.hpp"

#include <algorithm>
#include <cmath>

#include "lzs/rotation.hpp"

namespace pppcomp::tool {
namespace {

constexpr double kMaxDiscard = 0.02;   // The default of ccp-max-discard.
constexpr double kLeastTimeout = 0.2;  // What Linux's TCP adds to the round trip.
constexpr double kResetOctets = 32;    // Two Reset-Requests and their Acks.
constexpr double kQueueOctets = 12000; // Between the compressor and the line.

// The chance that a frame or its answer is lost.
double either_lost(double loss) {
    return 1 - (1 - loss) * (1 - loss);
}

// When a history stops, nothing tells TCP of the loss but its timer. What it sends again may be
// discarded too, so it waits once more, twice as long. Another loss meanwhile repeats all that.
double stall(double timeout, double loss) {
    constexpr double kLongestTimeout = 120;
    constexpr int kMostRepeats = 7;
    double seconds = 0;
    for (int repeat = 0; repeat <= kMostRepeats; repeat++, timeout *= 4)
        seconds += std::pow(either_lost(loss), repeat) * min(2 * timeout, kLongestTimeout);
    return seconds;
}

} // namespace

Forecaster::Forecaster(const Sample& sample, const Arguments& arguments)
    : sample_(sample), loss_(arguments.loss.value_or(0)), rtt_(arguments.rtt.value_or(0)),
      speed_(arguments.speed) {}

Forecaster::Size Forecaster::size_of(const Tally& tally) {
    return {static_cast<double>(tally.octets), static_cast<double>(tally.line_bits)};
}

double Forecaster::share_of(u64 Traffic::* count) const {
    return static_cast<double>(sample_.traffic[0].*count + sample_.traffic[1].*count) /
           static_cast<double>(sample_.packets);
}

// The frames that bulk TCP keeps on their way: what loss allows (Mathis and others), or the queue.
double Forecaster::window() const {
    const double frames = share_of(&Traffic::bulk) * static_cast<double>(sample_.packets);
    const double queue = kQueueOctets * frames / size_of(sample_.methods[0].sent).octets;
    return loss_ > 0 ? min(std::sqrt(1.5 / loss_), queue) : queue;
}

// A run of frames without a loss takes the plugin back to one history.
double Forecaster::adapted_share() const {
    return 1 -
           std::pow(1 - loss_, max<double>(lzs::kCleanFrames, lzs::kCleanRoundTrips * caught()));
}

// With histories in turn a loss costs a second packet only if the reset is lost too, in either
// direction. The plugin asks twice.
double Forecaster::late_resets() const {
    return std::pow(either_lost(loss_), 2);
}

const LossyMode& Forecaster::lossy_mode() const {
    const auto& modes = sample_.lossy_modes;
    if (loss_ * late_resets() > kMaxDiscard)
        return modes.front();
    const unsigned lap = lzs::safe_lap(static_cast<unsigned>(caught()));
    return *std::find_if(modes.begin(), modes.end() - 1,
                         [&](const LossyMode& mode) { return mode.histories > lap; });
}

unsigned Forecaster::histories() const {
    if (!sample_.methods[0].has_history)
        return 0;
    return adapted_share() > 0.5 ? lossy_mode().histories : 1;
}

// `one_history` is the share of the losses that find a single history. That discards the frame
// which shows the gap, and all that were compressed before the Reset-Request came. Each of the
// other losses costs `discards` frames.
Forecast Forecaster::forecast(Size size, double one_history, double discards) const {
    const double per_loss = 1 + one_history * (1 + caught()) + (1 - one_history) * discards;
    const double delivered = (1 - loss_) / (1 - loss_ + loss_ * per_loss);
    const double octets = size.octets / delivered;

    // A line of unknown speed is taken to be just fast enough for the packets that are on it.
    const double packets = static_cast<double>(sample_.packets);
    const double sending = speed_ > 0 ? size.line_bits / speed_
                                      : packets * (rtt_ + kLeastTimeout) / max(caught(), 1.0);
    const double queueing = window() * sending / max(share_of(&Traffic::bulk) * packets, 1.0);
    const double waiting = one_history * loss_ * (1 - datagram_share()) * packets *
                           stall(max(rtt_, queueing) + kLeastTimeout, loss_);
    const double cost = octets + size.octets * waiting / sending;
    if (speed_ == 0)
        return {delivered, octets, 0, 0, cost};
    return {delivered, octets, sending / delivered, sending / delivered + waiting, cost};
}

Forecast Forecaster::without_ccp() const {
    return forecast(size_of(sample_.uncompressed), 0, 0);
}

Forecast Forecaster::with(const Method& method) const {
    const Size clean = size_of(method.sent);
    if (method.family != Method::Family::kLzs || !method.has_history || loss_ == 0)
        return forecast(clean, method.has_history, 0);

    // The lossy modes were run at the default level, and the others are taken to grow alike.
    const LossyMode& mode = lossy_mode();
    const double adapted = adapted_share();
    const Size before = size_of(sample_.methods[0].sent), after = size_of(mode.sent);
    const double resets = mode.histories ? loss_ * static_cast<double>(sample_.packets) : 0;
    const auto grown = [&](double Size::* part) {
        return clean.*part * (1 - adapted + adapted * after.*part / max(before.*part, 1.0) +
                              resets * kResetOctets / clean.octets);
    };
    return forecast({grown(&Size::octets), grown(&Size::line_bits)}, 1 - adapted,
                    mode.histories ? late_resets() : 0);
}

double Forecaster::datagrams_delivered(const Forecast& forecast) const {
    const double seconds_per_octet = forecast.line_seconds * forecast.delivered /
                                     static_cast<double>(sample_.uncompressed.octets);
    double load = 1;
    for (const Traffic& way : sample_.traffic) {
        const double duration = static_cast<double>(way.duration) / capture::kSecond;
        load = max(load, static_cast<double>(way.datagram_octets) * seconds_per_octet /
                             (duration + max(rtt_, 1.0)));
    }
    return forecast.delivered / load;
}

} // namespace pppcomp::tool
