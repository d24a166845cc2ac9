// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "lzs/check.hpp"

#include "core/endian.hpp"

namespace pppcomp::lzs {
namespace {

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
constexpr CrcTables kCrc;

} // namespace

u8 lcb(Bytes plain) {
    Word sum = 0xff;
    for (; plain.size() >= sizeof(Word); plain = plain.from(sizeof(Word)))
        sum ^= load<Word>(plain.data());
    for (const u8 octet : plain)
        sum ^= octet;
    for (unsigned shift = kWordBits / 2; shift >= 8; shift /= 2)
        sum ^= sum >> shift;
    return sum;
}

u16 crc(Bytes plain) {
    unsigned remainder = 0xffff;
    for (; plain.size() >= 4; plain = plain.from(4)) {
        remainder = kCrc.after[3][plain[0] ^ (remainder & 0xff)] ^
                    kCrc.after[2][plain[1] ^ remainder >> 8] ^ kCrc.after[1][plain[2]] ^
                    kCrc.after[0][plain[3]];
    }
    for (const u8 octet : plain)
        remainder = remainder >> 8 ^ kCrc.after[0][octet ^ (remainder & 0xff)];
    return ~remainder;
}

} // namespace pppcomp::lzs
