// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "tool/framing.hpp"

#include <algorithm>

namespace pppcomp::tool {
namespace {

// A zero follows every five ones.
u64 stuffed_bits(Bytes octets) {
    u64 stuffed = 0;
    unsigned ones = 0;
    for (const u8 octet : octets) {
        for (unsigned bit = 0; bit < 8; bit++) {
            ones = (ones + 1) * (octet >> bit & 1);
            stuffed += ones && ones % 5 == 0;
        }
    }
    return stuffed;
}

} // namespace

const char* name_of(Framing framing) {
    return framing == Framing::kAsync ? "async" : framing == Framing::kSync ? "sync" : "none";
}

unsigned bits_per_octet(Framing framing) {
    return framing == Framing::kAsync ? 10 : 8;
}

u64 line_bits(Framing framing, Bytes frame, bool after_pause) {
    constexpr usize kFcsAndFlag = 3;
    if (framing == Framing::kNone)
        return u64{8} * frame.size();
    const Bytes sent = frame.from(frame[0] == 0);
    if (framing == Framing::kSync)
        return u64{8} * (sent.size() + kFcsAndFlag) + stuffed_bits(sent);
    const u64 escapes = std::count_if(sent.begin(), sent.end(),
                                      [](u8 octet) { return octet == 0x7d || octet == 0x7e; });
    return bits_per_octet(framing) * (sent.size() + escapes + kFcsAndFlag + after_pause);
}

} // namespace pppcomp::tool
