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
constexpr Match kNoMatch = {1, 0}; // As a token, a literal.

constexpr unsigned length_bits(unsigned length) {
    if (length < kLongLength)
        return length <= 4 ? 2 : 4;
    return 8 + (length - kLongLength) / kFullNibble * 4;
}

// How to write a literal, or a match with at most one nibble: by length, then nearness.
struct ShortTokens {
    static constexpr unsigned kLongest = kLongLength + kFullNibble - 1;

    struct {
        u32 code;  // All but the octet or offset,
        u16 shift; // which goes here.
        u16 width;
    } of[kLongest + 1][2] = {};

    constexpr ShortTokens() {
        for (unsigned near = 0; near < 2; near++) {
            of[1][near] = {0, 0, kLiteralBits};
            for (unsigned length = kMinLength; length <= kLongest; length++) {
                const u16 bits = length_bits(length);
                const unsigned code = length <= 4            ? length - 2
                                      : length < kLongLength ? 0b1100 + length - 5
                                                             : kFullNibble << 4 | (length - 8);
                of[length][near] = {(near ? kNearPrefix : kFarPrefix) << bits | code, bits,
                                    static_cast<u16>((near ? kNearBits : kFarBits) + bits)};
            }
        }
    }
};
constexpr ShortTokens kShortTokens;

PPPCOMP_INLINE void put_literal(BitWriter& out, u8 literal) {
    out.put(literal, kLiteralBits);
}

// Writes a match of up to ShortTokens::kLongest, or `literal` if the length is 1. Which it is
// cannot be predicted, so there is no branch.
PPPCOMP_INLINE void put_short(BitWriter& out, Match match, u8 literal) {
    const auto& token = kShortTokens.of[match.length][match.offset <= kMaxNearOffset];
    const unsigned value = select<unsigned>(match.length >= kMinLength, match.offset, literal);
    out.put(token.code | value << token.shift, token.width);
}

// Writes a match of any length, `literal` if the length is 1, or nothing if it is 0.
PPPCOMP_INLINE void put_token(BitWriter& out, Match match, u8 literal) {
    if (likely(match.length - 1 < ShortTokens::kLongest)) {
        put_short(out, match, literal);
    } else if (match.length) {
        const auto& head = kShortTokens.of[kLongLength][match.offset <= kMaxNearOffset];
        out.put(head.code | match.offset << head.shift | kFullNibble, head.width);
        unsigned rest = match.length - kLongLength - kFullNibble;
        for (; rest >= kFullNibble; rest -= kFullNibble)
            out.put(kFullNibble, 4);
        out.put(rest, 4);
    }
}

PPPCOMP_INLINE void put_end_marker(BitWriter& out) {
    out.put(kNearPrefix, kNearBits);
}

} // namespace pppcomp::lzs
