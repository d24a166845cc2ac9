// SPDX-License-Identifier: GPL-2.0-only OR MIT
// The FCS-16 of RFC 1662, which RFC 1974 uses too.
#pragma once

#include "core/span.hpp"

namespace pppcomp {

// after[n][octet] is what `octet` adds to the remainder when n more octets follow it.
struct CrcTables {
    u16 after[4][256] = {};

    constexpr CrcTables() {
        constexpr unsigned kPolynomial = 0x8408; // x^16 + x^12 + x^5 + 1, reflected.
        for (unsigned octet = 0; octet < 256; octet++) {
            unsigned remainder = octet;
            for (auto& table : after) {
                for (unsigned bit = 0; bit < 8; bit++)
                    remainder = remainder >> 1 ^ (remainder & 1) * kPolynomial;
                table[octet] = remainder;
            }
        }
    }
};

// Complemented, and ready to be sent low octet first. Each unit that calls it gets its own tables.
static inline u16 crc16(Bytes octets) {
    static constexpr CrcTables kCrc;
    unsigned remainder = 0xffff;
    for (; octets.size() >= 4; octets = octets.from(4)) {
        remainder = kCrc.after[3][octets[0] ^ (remainder & 0xff)] ^
                    kCrc.after[2][octets[1] ^ remainder >> 8] ^ kCrc.after[1][octets[2]] ^
                    kCrc.after[0][octets[3]];
    }
    for (const u8 octet : octets)
        remainder = remainder >> 8 ^ kCrc.after[0][octet ^ (remainder & 0xff)];
    return ~remainder;
}

} // namespace pppcomp
