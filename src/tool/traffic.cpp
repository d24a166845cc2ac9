// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "tool/traffic.hpp"

namespace pppcomp::tool {
namespace {

constexpr usize kMaxInFlight = 4096;
constexpr usize kLeastFullSegment = 256; // RFC 1144's MSS, for the slowest lines.

} // namespace

usize Traffic::add(const Packet& packet, u64 round_trip) {
    if (packet.time < last_time_) { // Another file, or the clock was set.
        departures_.clear();
        line_free_at_ = 0;
    } else if (packets) {
        duration += packet.time - last_time_;
    }
    last_time_ = packet.time;
    packets++;
    datagrams += !packet.tcp;
    datagram_octets += packet.tcp ? 0 : packet.size;
    bulk += packet.tcp && packet.size >= kLeastFullSegment && packet.size == last_size_;
    last_size_ = packet.size;

    // A capture from a faster link may show more at once than this one can carry.
    const u64 departure = max(packet.time, line_free_at_);
    line_free_at_ = departure + packet.on_line;
    while (!departures_.empty() &&
           (departures_.size() == kMaxInFlight || departure - departures_.front() > round_trip))
        departures_.pop_front();
    const usize before = departures_.size();
    departures_.push_back(departure);
    in_flight += before;
    return before;
}

} // namespace pppcomp::tool
