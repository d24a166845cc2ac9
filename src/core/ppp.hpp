// SPDX-License-Identifier: GPL-2.0-only OR MIT
// The numbers that PPP and CCP assign, and the bookkeeping that both methods share.
#pragma once

#include <pppcomp/common.h>

#include "core/endian.hpp"
#include "core/span.hpp"

namespace pppcomp {

constexpr usize kProtocolSize = 2;

namespace protocol {
constexpr u16 kIpv4 = 0x0021;
constexpr u16 kVjCompressed = 0x002d;
constexpr u16 kVjUncompressed = 0x002f;
constexpr u16 kMultilink = 0x003d;
constexpr u16 kIpv6 = 0x0057;
constexpr u16 kLinkCompressed = 0x00fb;
constexpr u16 kCompressed = 0x00fd;
constexpr u16 kFirstControl = 0x8000;
constexpr u16 kLinkCcp = 0x80fb;
constexpr u16 kCcp = 0x80fd;
constexpr u16 kLcp = 0xc021;
} // namespace protocol

namespace ccp {
constexpr usize kHeaderSize = 4; // Code, identifier, length.
constexpr u8 kConfigureRequest = 1;
constexpr u8 kConfigureAck = 2;
constexpr u8 kConfigureNak = 3;
constexpr u8 kConfigureReject = 4;
constexpr u8 kTerminateRequest = 5;
constexpr u8 kTerminateAck = 6;
constexpr u8 kResetRequest = 14;
constexpr u8 kResetAck = 15;

// The options of our own methods are in their C headers.
constexpr u8 kDraftDeflateOption = 24;
constexpr u8 kDeflateOption = 26;

struct Message {
    u8 code = 0; // 0 if malformed.
    u8 id = 0;
    Bytes data;
};

// `packet` starts at the code; octets past its length field are padding.
inline Message parse(Bytes packet) {
    if (packet.size() < kHeaderSize)
        return {};
    const usize length = load_be<u16>(&packet[2]);
    if (length < kHeaderSize || length > packet.size())
        return {};
    return {packet[0], packet[1], packet.first(length).from(kHeaderSize)};
}

// Writes a frame of CCP, or of LCP, which has the same header. `out` must have room for it.
inline Bytes compose(Buffer out, u16 number, const Message& message) {
    u8* next = out.data();
    store_be(next, number);
    next[2] = message.code;
    next[3] = message.id;
    store_be<u16>(next + 4, kHeaderSize + message.data.size());
    next += kProtocolSize + kHeaderSize;
    for (const u8 octet : message.data)
        *next++ = octet;
    return out.first(next - out.data());
}
} // namespace ccp

// Returns 0, which is no protocol, for a packet too short to have one.
inline u16 protocol_of(Bytes packet) {
    return packet.size() < kProtocolSize ? 0 : load_be<u16>(packet.data());
}

using Fault = pppcomp_fault;
using Result = pppcomp_result;
using Stats = pppcomp_stats;

constexpr Result success(usize size) {
    return {static_cast<unsigned>(size), PPPCOMP_OK};
}

constexpr Result failure(Fault fault) {
    return {0, fault};
}

inline void count_compressed(Stats& stats, usize plain, usize wire) {
    stats.plain_bytes += plain;
    stats.compressed_bytes += wire;
    stats.compressed_packets++;
}

inline void count_native(Stats& stats, usize plain, usize wire) {
    stats.plain_bytes += plain;
    stats.native_bytes += wire;
    stats.native_packets++;
}

} // namespace pppcomp
