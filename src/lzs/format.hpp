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

// How to write a literal, or a match shorter than kLongLength: by nearness, then length.
struct ShortTokens {
    struct {
        u32 code;  // All but the octet or offset,
        u16 shift; // which goes here.
        u16 width;
    } of[2][kLongLength] = {};

    constexpr ShortTokens() {
        for (unsigned near = 0; near < 2; near++) {
            of[near][0] = of[near][1] = {0, 0, kLiteralBits};
            for (unsigned length = kMinLength; length < kLongLength; length++) {
                const u16 bits = length_bits(length);
                const unsigned code = length <= 4 ? length - 2 : 0b1100 + length - 5;
                of[near][length] = {(near ? kNearPrefix : kFarPrefix) << bits | code, bits,
                                    static_cast<u16>((near ? kNearBits : kFarBits) + bits)};
            }
        }
    }
};
constexpr ShortTokens kShortTokens;

// Writes a match shorter than kLongLength, or `literal` if there is no match. Which it is cannot
// be predicted, so there is no branch.
PPPCOMP_INLINE void put_short(BitWriter& out, Match match, u8 literal) {
    const auto& token = kShortTokens.of[match.offset <= kMaxNearOffset][match.length];
    const unsigned value = select<unsigned>(match.length >= kMinLength, match.offset, literal);
    out.put(token.code | value << token.shift, token.width);
}

PPPCOMP_INLINE void put_long(BitWriter& out, Match match) {
    const bool near = match.offset <= kMaxNearOffset;
    unsigned code = (match.offset | kFarPrefix >> 4 * near | near << 7) << 4 | kFullNibble;
    unsigned width = kFarBits + 4 - 4 * near;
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
