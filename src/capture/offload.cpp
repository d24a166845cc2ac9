// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "capture/offload.hpp"

namespace pppcomp::capture {
namespace {

using PacketAction = std::function<void(Bytes)>;

// `packet` is a whole datagram.
Octets with_checksum(Octets packet) {
    const std::optional<Datagram> datagram = Datagram::parse(packet);
    if (!datagram)
        return packet;
    if (const std::optional<usize> at = datagram->checksum_at()) {
        const Buffer payload = Buffer(packet).from(datagram->payload.data() - packet.data());
        inet::seal(payload, *at, datagram->pseudo_header_sum());
    }
    return packet;
}

usize room_in(const Datagram& datagram, usize mtu, u16 fragment) {
    return kProtocolSize + mtu - datagram.with_payload({}, 0, fragment).size();
}

void cut_into_segments(const Datagram& datagram, usize mtu, const PacketAction& action) {
    namespace tcp = inet::tcp;
    const Bytes header = datagram.payload.first(tcp::header_size(datagram.payload));
    const Bytes data = datagram.payload.from(header.size());
    const usize room = room_in(datagram, mtu, 0) - header.size();
    for (usize at = 0; at == 0 || at < data.size(); at += room) {
        Octets segment = to_octets(header);
        append(segment, data.from(at).at_most(room));
        inet::add_to_field<u32>(&segment[tcp::kSequenceAt], at);
        if (at + room < data.size())
            segment[tcp::kFlagsAt] &= ~(tcp::kPush | tcp::kFin);
        action(with_checksum(datagram.with_payload(segment, datagram.id + at / room)));
    }
}

void cut_into_fragments(const Datagram& datagram, usize mtu, const PacketAction& action) {
    namespace ipv4 = inet::ipv4;
    const Bytes data = datagram.payload;
    const usize room = room_in(datagram, mtu, ipv4::kMoreFragments) & ~usize{7};
    for (usize at = 0; at == 0 || at < data.size(); at += room) {
        const bool more = datagram.more || at + room < data.size();
        const u16 offset = (datagram.offset + at) / 8 & ipv4::kOffsetMask;
        action(datagram.with_payload(data.from(at).at_most(room), datagram.id,
                                     offset | (more ? ipv4::kMoreFragments : 0)));
    }
}

} // namespace

void undo_offload(const Datagram& datagram, usize mtu, const PacketAction& action) {
    const std::optional<usize> at = datagram.checksum_at();
    if (datagram.packet.size() <= kProtocolSize + mtu) {
        // Linux leaves the sum of the pseudo-header for the card to go on from.
        if (at && load_be<u16>(&datagram.payload[*at]) == datagram.pseudo_header_sum())
            action(with_checksum(to_octets(datagram.packet)));
        else
            action(datagram.packet);
    } else if (at && datagram.transport == inet::kTcp) {
        cut_into_segments(datagram, mtu, action);
    } else {
        cut_into_fragments(datagram, mtu, action);
    }
}

} // namespace pppcomp::capture
