// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "lzs/check.hpp"

#include "core/crc.hpp"
#include "core/endian.hpp"

namespace pppcomp::lzs {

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
    return crc16(plain);
}

} // namespace pppcomp::lzs
