// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "lzs/flows.hpp"

#include "lzs/vj.hpp"

namespace pppcomp::lzs {
namespace {

constexpr u8 kTcp = 6;
constexpr u8 kUdp = 17;
constexpr usize kIpv4HeaderSize = 20;
constexpr usize kIpv6HeaderSize = 40;

u32 mix(u32 hash, u32 value) {
    hash = (hash ^ value) * 0x9e3779b1U;
    return hash ^ hash >> 15;
}

u32 hash_flow(Bytes addresses, u8 transport, Bytes payload) {
    u32 hash = transport;
    for (; !addresses.empty(); addresses = addresses.from(4))
        hash = mix(hash, load_be<u32>(addresses.data()));
    if ((transport == kTcp || transport == kUdp) && payload.size() >= 4)
        hash = mix(hash, load_be<u32>(payload.data()));
    return hash;
}

u32 hash_ipv4(Bytes datagram, u8 transport) {
    const usize header = min(usize{4} * (datagram[0] & 15), datagram.size());
    const bool later_fragment = load_be<u16>(&datagram[6]) & 0x1fff;
    return hash_flow(datagram.from(12).first(8), transport,
                     later_fragment ? Bytes() : datagram.from(header));
}

} // namespace

unsigned FlowTable::deal(u32 flow, unsigned histories) {
    u8& dealt = by_bucket_[mix(flow, 0) >> 24];
    if (!dealt)
        dealt = last_dealt_ = last_dealt_ == histories ? 1 : last_dealt_ + 1;
    return dealt - 1;
}

unsigned FlowTable::history_for(Bytes packet, unsigned histories) {
    const u16 number = protocol_of(packet);
    const Bytes data = packet.from(kProtocolSize);

    if (number == protocol::kVjCompressed) {
        if (vj::names_slot(data))
            last_vj_slot_ = data[1];
        return by_vj_slot_[last_vj_slot_];
    }
    if (number == protocol::kVjUncompressed && data.size() >= kIpv4HeaderSize) {
        last_vj_slot_ = data[vj::kUncompressedSlotAt];
        return by_vj_slot_[last_vj_slot_] = deal(hash_ipv4(data, kTcp), histories);
    }
    if (number == protocol::kIpv4 && data.size() >= kIpv4HeaderSize)
        return deal(hash_ipv4(data, data[9]), histories);
    if (number == protocol::kIpv6 && data.size() >= kIpv6HeaderSize)
        return deal(hash_flow(data.from(8).first(32), data[6], data.from(kIpv6HeaderSize)),
                    histories);
    return deal(number, histories);
}

} // namespace pppcomp::lzs
