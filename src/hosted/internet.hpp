// SPDX-License-Identifier: GPL-2.0-only OR MIT
// Where IP and TCP keep their fields, and the checksum that they share (RFC 1071).
#pragma once

#include "core/endian.hpp"
#include "core/span.hpp"

namespace pppcomp::inet {

constexpr u8 kIcmp = 1;
constexpr u8 kTcp = 6;
constexpr u8 kUdp = 17;
constexpr u8 kGre = 47;
constexpr u8 kIcmpv6 = 58;

namespace ipv4 {
constexpr usize kLengthAt = 2;
constexpr usize kIdAt = 4;
constexpr usize kFragmentAt = 6;
constexpr usize kProtocolAt = 9;
constexpr usize kChecksumAt = 10;
constexpr usize kAddressesAt = 12;
constexpr usize kHeaderSize = 20;
constexpr u16 kMoreFragments = 0x2000;
constexpr u16 kOffsetMask = 0x1fff;

inline usize header_size(Bytes datagram) {
    return usize{4} * (datagram[0] & 15);
}
} // namespace ipv4

namespace ipv6 {
constexpr usize kLengthAt = 4;
constexpr usize kNextHeaderAt = 6;
constexpr usize kAddressesAt = 8;
constexpr usize kHeaderSize = 40;
} // namespace ipv6

namespace tcp {
constexpr usize kSequenceAt = 4;
constexpr usize kAckAt = 8;
constexpr usize kOffsetAt = 12;
constexpr usize kFlagsAt = 13;
constexpr usize kWindowAt = 14;
constexpr usize kChecksumAt = 16;
constexpr usize kUrgentAt = 18;
constexpr usize kHeaderSize = 20;
constexpr u8 kFin = 0x01;
constexpr u8 kSyn = 0x02;
constexpr u8 kReset = 0x04;
constexpr u8 kPush = 0x08;
constexpr u8 kAck = 0x10;
constexpr u8 kUrgent = 0x20;

// Returns 0 unless `segment` holds the whole header.
inline usize header_size(Bytes segment) {
    const usize size = segment.size() < kHeaderSize ? 0 : usize{4} * (segment[kOffsetAt] >> 4);
    return size >= kHeaderSize && size <= segment.size() ? size : 0;
}
} // namespace tcp

namespace udp {
constexpr usize kChecksumAt = 6;
constexpr usize kHeaderSize = 8;
} // namespace udp

// What sum() gives for octets that include their right checksum.
constexpr u16 kSound = 0xffff;

inline u16 sum(Bytes octets, u64 total = 0) {
    for (; octets.size() >= 2; octets = octets.from(2))
        total += load_be<u16>(octets.data());
    if (!octets.empty())
        total += octets[0] << 8;
    while (total >> 16)
        total = (total & 0xffff) + (total >> 16);
    return total;
}

// `addresses` is the source and then the destination, of either version.
inline u16 pseudo_header_sum(Bytes addresses, u8 transport, usize size) {
    return sum(addresses, u64{transport} + size);
}

// Writes the checksum of `octets` into them.
inline void seal(Buffer octets, usize checksum_at, u16 pseudo_header = 0) {
    store_be<u16>(&octets[checksum_at], 0);
    store_be<u16>(&octets[checksum_at], ~sum(octets, pseudo_header));
}

template <typename T>
void add_to_field(u8* field, u32 amount) {
    store_be<T>(field, load_be<T>(field) + amount);
}

} // namespace pppcomp::inet
