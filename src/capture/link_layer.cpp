// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "capture/link_layer.hpp"

#include <algorithm>
#include <cstring>
#include <pcap/dlt.h>

namespace pppcomp::tool {
namespace {

constexpr usize kMacSize = 6;
constexpr u8 kCookedOutgoing = 4;

void unwrap_ip(Bytes captured, Frame& frame) {
    const unsigned version = captured.empty() ? 0 : captured[0] >> 4;
    if (version != 4 && version != 6)
        return;
    frame.packet = {0, static_cast<u8>(version == 4 ? protocol::kIpv4 : protocol::kIpv6)};
    append(frame.packet, captured);
}

void unwrap_pppoe(Bytes captured, Frame& frame) {
    constexpr usize kHeaderSize = 6;
    if (captured.size() < kHeaderSize || captured[0] != 0x11 || captured[1] != 0)
        return;
    copy(frame.session.data(), captured.from(2).first(2));
    unwrap_ppp(captured.from(kHeaderSize).at_most(load_be<u16>(&captured[4])), frame);
}

void unwrap_ethertype(u16 type, Bytes captured, Frame& frame) {
    while ((type == 0x8100 || type == 0x88a8 || type == 0x9100) && captured.size() >= 4) {
        type = load_be<u16>(&captured[2]); // Past a VLAN tag.
        captured = captured.from(4);
    }
    if (type == 0x0800 || type == 0x86dd)
        unwrap_ip(captured, frame);
    else if (type == 0x8864)
        unwrap_pppoe(captured, frame);
}

void unwrap_ethernet(Bytes captured, Frame& frame) {
    if (captured.size() < 14)
        return;
    unwrap_ethertype(load_be<u16>(&captured[12]), captured.from(14), frame);
    if (!frame.ppp)
        return;
    const bool from_lower = std::memcmp(&captured[kMacSize], captured.data(), kMacSize) < 0;
    frame.way = from_lower ? Way::kSent : Way::kReceived;
    copy(&frame.session[2], captured.from(from_lower ? kMacSize : 0).first(kMacSize));
    copy(&frame.session[8], captured.from(from_lower ? 0 : kMacSize).first(kMacSize));
}

void unwrap_cooked(Bytes captured, usize size, usize type_at, usize way_at, Frame& frame) {
    if (captured.size() < size)
        return;
    unwrap_ethertype(load_be<u16>(&captured[type_at]), captured.from(size), frame);
    frame.way = captured[way_at] == kCookedOutgoing ? Way::kSent : Way::kReceived;
}

// The first octet tells the way; `size` octets come before the PPP frame.
void unwrap_ppp_with_way(Bytes captured, usize size, Frame& frame) {
    if (captured.size() < size)
        return;
    unwrap_ppp(captured.from(size), frame);
    frame.way = captured[0] ? Way::kSent : Way::kReceived;
}

using Unwrapper = void (*)(Bytes, Frame&);

Unwrapper unwrapper_for(int link_type) {
    switch (link_type) {
    case DLT_EN10MB:
        return unwrap_ethernet;
    case DLT_LINUX_SLL:
        return [](Bytes captured, Frame& frame) { unwrap_cooked(captured, 16, 14, 1, frame); };
    case DLT_LINUX_SLL2:
        return [](Bytes captured, Frame& frame) { unwrap_cooked(captured, 20, 0, 10, frame); };
    case DLT_RAW:
    case DLT_IPV4:
    case DLT_IPV6:
        return unwrap_ip;
    case DLT_NULL:
    case DLT_LOOP:
        return [](Bytes captured, Frame& frame) {
            unwrap_ip(captured.from(min<usize>(4, captured.size())), frame);
        };
    case DLT_PPP:
    case DLT_PPP_SERIAL:
        return unwrap_ppp;
    case DLT_PPP_WITH_DIR:
        return [](Bytes captured, Frame& frame) { unwrap_ppp_with_way(captured, 1, frame); };
    case DLT_PPP_PPPD:
        return [](Bytes captured, Frame& frame) { unwrap_ppp_with_way(captured, 2, frame); };
    case DLT_PPP_ETHER:
        return unwrap_pppoe;
    default:
        return nullptr;
    }
}

} // namespace

bool is_known_link(int link_type) {
    return unwrapper_for(link_type) != nullptr;
}

void unwrap(int link_type, Bytes captured, Frame& frame) {
    unwrapper_for(link_type)(captured, frame);
}

void unwrap_ppp(Bytes captured, Frame& frame) {
    frame.ppp = true;
    if (captured.size() >= 2 && captured[0] == 0xff && captured[1] == 0x03)
        captured = captured.from(2);
    if (captured.empty())
        return;
    frame.packet.assign(captured[0] & 1, 0);
    append(frame.packet, captured);
}

Datagram find_datagram(Bytes packet) {
    const bool v4 = protocol_of(packet) == protocol::kIpv4;
    const usize header = v4 ? 20 : 40;
    if ((!v4 && protocol_of(packet) != protocol::kIpv6) || packet.size() < kProtocolSize + header)
        return {};
    const Bytes ip = packet.from(kProtocolSize);
    usize length = v4 ? load_be<u16>(&ip[2]) : header + load_be<u16>(&ip[4]);
    if (length == 0)
        length = ip.size(); // Segmentation offload leaves it unset.
    if (length < header || length > ip.size())
        return {};
    const usize address = v4 ? 4 : 16;
    const u8* const source = &ip[v4 ? 12 : 8];
    return {packet.first(kProtocolSize + length),
            std::memcmp(source, source + address, address) < 0};
}

} // namespace pppcomp::tool
