// SPDX-License-Identifier: GPL-2.0-only OR MIT
// The LZS bit stream (RFC 1974, section 2.5.5).
//
//     literal      0 oooooooo
//     near match   1 1 ddddddd       length     offset 1 to 127
//     far match    1 0 ddddddddddd   length     offset 1 to 2047
//     end marker   1 1 0000000
//
//     length       00 01 10                     2 to 4
//                  1100 1101 1110               5 to 7
//                  1111 nnnn                    8 to 22; nnnn = 1111 adds 15 and goes on
#pragma once

#include "core/bit_writer.hpp"

namespace pppcomp::lzs {

constexpr unsigned kMaxOffset = 2047;
constexpr unsigned kMaxNearOffset = 127;
constexpr unsigned kMinLength = 2;
constexpr unsigned kLongLength = 8; // The first that takes nibbles.
constexpr unsigned kFullNibble = 15;

constexpr unsigned kLiteralBits = 9;
constexpr unsigned kNearBits = 9;
constexpr unsigned kFarBits = 13;
constexpr unsigned kNearPrefix = 0b11 << 7;
constexpr unsigned kFarPrefix = 0b10 << 11;

struct Match {
    unsigned length; // Below kMinLength, there is none.
    unsigned offset;
};

constexpr unsigned length_bits(unsigned length) {
    if (length < kLongLength)
        return length <= 4 ? 2 : 4;
    return 8 + (length - kLongLength) / kFullNibble * 4;
}

constexpr u8 kShortCode[kLongLength] = {0, 0, 0b00, 0b01, 0b10, 0b1100, 0b1101, 0b1110};
constexpr u8 kShortBits[kLongLength] = {0, 0, 2, 2, 2, 4, 4, 4};

// Writes a match shorter than kLongLength, or `literal` if there is no match. Which it is cannot
// be predicted, so there is no branch.
PPPCOMP_INLINE void put_short(BitWriter& out, Match match, u8 literal) {

    const bool near = match.offset <= kMaxNearOffset;
    const bool matched = match.length >= kMinLength;
    const unsigned head = match.offset | select(near, kNearPrefix, kFarPrefix);
    const unsigned head_bits = select(near, kNearBits, kFarBits);
    const unsigned tail_bits = kShortBits[match.length];
    out.put(select<unsigned>(matched, head << tail_bits | kShortCode[match.length], literal),
            select(matched, head_bits + tail_bits, kLiteralBits));
}

PPPCOMP_INLINE void put_long(BitWriter& out, Match match) {
    const bool near = match.offset <= kMaxNearOffset;
    unsigned code = (match.offset | select(near, kNearPrefix, kFarPrefix)) << 4 | kFullNibble;
    unsigned width = select(near, kNearBits, kFarBits) + 4;
    unsigned rest = match.length - kLongLength;
    for (; rest >= kFullNibble; rest -= kFullNibble) {
        out.put(code, width);
        code = kFullNibble;
        width = 4;
    }
    out.put(code << 4 | rest, width + 4);
}

PPPCOMP_INLINE void put_end_marker(BitWriter& out) {
    out.put(kNearPrefix, kNearBits);
}

} // namespace pppcomp::lzs
