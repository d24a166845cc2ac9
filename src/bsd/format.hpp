// SPDX-License-Identifier: GPL-2.0-only OR MIT
// BSD-Compress on the wire (RFC 1977): protocol 00FD, a two-octet sequence number, then LZW codes
// for the low octet of the protocol and the data, padded with ones.
#pragma once

#include <pppcomp/bsd.h>

#include "core/ppp.hpp"

namespace pppcomp::bsd {

constexpr usize kHeaderSize = kProtocolSize + 2;
constexpr unsigned kMinBits = 9;
constexpr unsigned kMaxBits = 16;
constexpr unsigned kVersion = 1;

// Codes below this stand for single octets; those above, for strings.
constexpr unsigned kClearCode = 256;

// The code width that `options` starts by asking for, or 0 if that is no valid option 21.
inline unsigned bits_of(Bytes options) {
    if (options.size() < PPPCOMP_BSD_OPTION_SIZE || options[0] != PPPCOMP_BSD_OPTION ||
        options[1] != PPPCOMP_BSD_OPTION_SIZE || options[2] >> 5 != kVersion)
        return 0;
    const unsigned bits = options[2] & 31;
    return bits >= kMinBits && bits <= kMaxBits ? bits : 0;
}

// The RFC's text allows up to 0x3FFF, but its code and Linux take only these. Both ends must
// agree, since every eligible packet takes a sequence number.
inline bool is_eligible(unsigned number) {
    return number >= 0x21 && number <= 0xf9;
}

} // namespace pppcomp::bsd
