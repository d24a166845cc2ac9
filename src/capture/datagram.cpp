// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "capture/datagram.hpp"

#include <cstring>

namespace pppcomp::capture {
namespace {

namespace ipv4 = inet::ipv4;
namespace ipv6 = inet::ipv6;

constexpr u8 kHopByHop = 0;
constexpr u8 kFragmentHeader = 44;
constexpr u8 kNoNextHeader = 59;
constexpr u8 kDestinationOptions = 60;
constexpr usize kExtensionUnit = 8;

bool parse_v4(Bytes ip, bool cut, Datagram& datagram) {
    if (ip.size() < ipv4::kHeaderSize)
        return false;
    const usize header = ipv4::header_size(ip);
    const usize stated = load_be<u16>(&ip[ipv4::kLengthAt]);
    const usize length = stated && !cut ? stated : ip.size();
    if (header < ipv4::kHeaderSize || length < header || length > ip.size())
        return false;
    const u16 fragment = load_be<u16>(&ip[ipv4::kFragmentAt]);
    datagram.addresses = ip.from(ipv4::kAddressesAt).first(8);
    datagram.payload = ip.first(length).from(header);
    datagram.transport = ip[ipv4::kProtocolAt];
    datagram.states_length = stated;
    datagram.id = load_be<u16>(&ip[ipv4::kIdAt]);
    datagram.offset = usize{8} * (fragment & ipv4::kOffsetMask);
    datagram.more = fragment & ipv4::kMoreFragments;
    return true;
}

bool parse_v6(Bytes ip, bool cut, Datagram& datagram) {
    if (ip.size() < ipv6::kHeaderSize)
        return false;
    Bytes rest = ip.from(ipv6::kHeaderSize);
    u8 next = ip[ipv6::kNextHeaderAt];
    const usize stated = load_be<u16>(&ip[ipv6::kLengthAt]);
    if (stated > rest.size() && !cut)
        return false;
    datagram.states_length = stated || next == kNoNextHeader;
    if (datagram.states_length)
        rest = rest.at_most(stated);

    // A jumbogram has its length in the first option (RFC 2675).
    constexpr u8 kJumbo[] = {0xc2, 4};
    if (!stated && next == kHopByHop && rest.size() >= 8 && starts_with(rest.from(2), kJumbo)) {
        if (load_be<u32>(&rest[4]) > rest.size() && !cut)
            return false;
        rest = rest.at_most(load_be<u32>(&rest[4]));
        datagram.states_length = true;
    }

    while ((next == kHopByHop || next == kDestinationOptions || next == kFragmentHeader) &&
           rest.size() >= kExtensionUnit && !datagram.is_fragment()) {
        if (next == kFragmentHeader) {
            datagram.offset = load_be<u16>(&rest[2]) & ~7;
            datagram.more = rest[3] & 1;
            datagram.id = load_be<u32>(&rest[4]);
        }
        const usize size = kExtensionUnit * (next == kFragmentHeader ? 1 : 1 + rest[1]);
        next = rest[0];
        rest = rest.from(min(size, rest.size()));
    }
    datagram.addresses = ip.from(ipv6::kAddressesAt).first(32);
    datagram.payload = rest;
    datagram.transport = next;
    return true;
}

} // namespace

std::optional<Datagram> Datagram::parse(Bytes packet, bool cut) {
    Datagram datagram;
    const u16 number = protocol_of(packet);
    if (!(number == protocol::kIpv4 && parse_v4(packet.from(kProtocolSize), cut, datagram)) &&
        !(number == protocol::kIpv6 && parse_v6(packet.from(kProtocolSize), cut, datagram)))
        return std::nullopt;
    datagram.packet = packet.first(datagram.payload.end() - packet.begin());
    return datagram;
}

bool Datagram::upward() const {
    return std::memcmp(source().data(), destination().data(), source().size()) < 0;
}

std::optional<usize> Datagram::checksum_at() const {
    if (is_fragment())
        return std::nullopt;
    if (transport == inet::kTcp && inet::tcp::header_size(payload))
        return inet::tcp::kChecksumAt;
    if (transport == inet::kUdp && payload.size() >= inet::udp::kHeaderSize &&
        load_be<u16>(&payload[inet::udp::kChecksumAt]))
        return inet::udp::kChecksumAt;
    if ((transport == inet::kIcmp || transport == inet::kIcmpv6) && payload.size() >= 4)
        return 2;
    return std::nullopt;
}

u16 Datagram::pseudo_header_sum() const {
    return transport == inet::kIcmp ? 0
                                    : inet::pseudo_header_sum(addresses, transport, payload.size());
}

bool Datagram::checksums_hold() const {
    const Bytes ip = packet.from(kProtocolSize);
    if (is_v4() && inet::sum(ip.first(ipv4::header_size(ip))) != inet::kSound)
        return false;
    return !checksum_at() || inet::sum(payload, pseudo_header_sum()) == inet::kSound;
}

Octets Datagram::with_payload(Bytes other, u32 other_id, u16 fragment) const {
    const usize header_size =
        is_v4() ? ipv4::header_size(packet.from(kProtocolSize)) : ipv6::kHeaderSize;
    Octets made = to_octets(packet.first(kProtocolSize + header_size));
    const Buffer header = Buffer(made).from(kProtocolSize);
    if (is_v4()) {
        constexpr u16 kDontFragment = 0x4000;
        const u16 flags = load_be<u16>(&header[ipv4::kFragmentAt]) & kDontFragment;
        store_be<u16>(&header[ipv4::kLengthAt], header_size + other.size());
        store_be<u16>(&header[ipv4::kIdAt], other_id);
        store_be<u16>(&header[ipv4::kFragmentAt], fragment ? fragment : flags);
        inet::seal(header, ipv4::kChecksumAt);
    } else {
        u8 extension[kExtensionUnit] = {transport};
        store_be<u16>(&extension[2], fragment << 3 | bool(fragment & ipv4::kMoreFragments));
        store_be(&extension[4], other_id);
        const Bytes added = Bytes(extension).first(fragment ? sizeof(extension) : 0);
        store_be<u16>(&header[ipv6::kLengthAt], added.size() + other.size());
        header[ipv6::kNextHeaderAt] = fragment ? kFragmentHeader : transport;
        append(made, added);
    }
    append(made, other);
    return made;
}

} // namespace pppcomp::capture
