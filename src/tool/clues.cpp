// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "tool/clues.hpp"

#include <algorithm>
#include <utility>

#include "capture/link_layer.hpp"
#include "tool/control.hpp"

namespace pppcomp::tool {
namespace {

// A bad packet costs less than none, since real packets have wrong checksums too.
constexpr int kWrongMagic = 8;
constexpr int kNoPacket = 6;
constexpr int kBadPacket = 4;
constexpr int kContradiction = 3;
constexpr int kOddity = 1;

constexpr u16 kIpcp = 0x8021;
constexpr u8 kIpcpAddress = 3;
constexpr u8 kLcpMagic = 5;
constexpr u8 kEchoRequest = 9;
constexpr u8 kIdentification = 12; // From the one to the other, each starts with a magic number.

bool is_group(Bytes address) {
    return address[0] >= (address.size() == 4 ? 224 : 255);
}

} // namespace

int Clues::weigh(const Frame& frame, const Treatment& treatment) {
    const bool end = frame.way == Way::kSent;
    const u16 number = protocol_of(frame.packet);
    if (treatment.left != Treatment::Left::kNothing)
        return kNoPacket;
    if (number >= protocol::kFirstControl)
        return weigh_control(number, message_of(frame.packet), end);
    Frame bare = frame;
    capture::strip_labels(bare);
    const auto datagram = capture::Datagram::parse(bare.packet, frame.cut);
    if (!datagram)
        return number == protocol::kIpv4 || number == protocol::kIpv6 ? kBadPacket : 0;
    const bool sound = !treatment.changed() || frame.cut || datagram->checksums_hold();
    return weigh_datagram(*datagram, end) + weigh_ping(*datagram, end) + (sound ? 0 : kBadPacket);
}

int Clues::weigh_control(u16 number, const ccp::Message& message, bool end) {
    const capture::Digest options = capture::Digest().mix(message.data);
    if (number == protocol::kLcp && message.code >= kEchoRequest && message.code <= kIdentification)
        return weigh_magic(message.data, end);

    if (message.code == ccp::kConfigureRequest) {
        int cost =
            std::exchange(request_of(number, end), {number, Request::kWaiting, message.id, options})
                .state;
        if (const auto magic = find_option(message.data, kLcpMagic);
            magic && number == protocol::kLcp)
            cost += weigh_magic(*magic, end);
        if (const auto host = find_option(message.data, kIpcpAddress); host && number == kIpcp)
            cost += weigh_host(*host, end, true).value_or(0);
        return cost;
    }
    if (message.code < ccp::kConfigureAck || message.code > ccp::kConfigureReject)
        return 0;

    Request& request = request_of(number, !end);
    const bool granted = message.code == ccp::kConfigureAck;
    if (request.state == Request::kWaiting && request.id == message.id &&
        (!granted || request.options == options)) {
        request.state = granted ? Request::kGranted : Request::kRefused;
        return 0;
    }
    // The request may have come before the capture began; but each end is granted just one.
    const bool again = request.state == Request::kGranted;
    if (granted && request.state == Request::kNone)
        request.state = Request::kGranted;
    return kContradiction * (1 + again);
}

int Clues::weigh_magic(Bytes magic, bool end) {
    const u32 number = magic.size() >= 4 ? load_be<u32>(magic.data()) : 0;
    if (!number || number == magic_[end])
        return 0;
    if (number == magic_[!end])
        return kWrongMagic;
    return std::exchange(magic_[end], number) ? kContradiction : kOddity;
}

int Clues::weigh_datagram(const capture::Datagram& datagram, bool end) {
    const std::optional<int> source = weigh_host(datagram.source(), end, false);
    if (is_group(datagram.destination()))
        return source.value_or(0);
    return source.value_or(weigh_host(datagram.destination(), !end, false).value_or(0));
}

// Against the other end's history a ping can decode to its own answer, checksums and all.
int Clues::weigh_ping(const capture::Datagram& datagram, bool end) {
    const bool v4 = datagram.transport == inet::kIcmp;
    if ((!v4 && datagram.transport != inet::kIcmpv6) || datagram.offset ||
        datagram.payload.size() < 8)
        return 0;
    const u8 type = datagram.payload[0];
    const u32 ping = load_be<u32>(&datagram.payload[4]);
    if (type == (v4 ? 8 : 128))
        last_ping_[end] = ping;
    return type == (v4 ? 0 : 129) && ping != last_ping_[!end] ? kOddity : 0;
}

// Returns nothing for an address that is new, or that has been seen at both ends.
std::optional<int> Clues::weigh_host(Bytes address, bool end, bool hearsay) {
    const capture::Digest digest = capture::Digest().mix(address);
    Host& host = hosts_[digest.value % hosts_.size()];
    std::optional<int> cost;
    if (host.address == digest && host.behind[0] != host.behind[1])
        cost = host.behind[end] ? 0 : host.hearsay ? kOddity : kContradiction;
    if (host.address != digest || host.hearsay)
        host = {digest, {}, hearsay};
    host.behind[end] = true;
    return cost;
}

// Protocols past the first few share the last place.
Clues::Request& Clues::request_of(u16 number, bool end) {
    Request& request =
        *std::find_if(requests_[end].begin(), requests_[end].end() - 1, [&](const Request& other) {
            return other.protocol == number || !other.protocol;
        });
    request.protocol = number;
    return request;
}

} // namespace pppcomp::tool
