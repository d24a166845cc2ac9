// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include <algorithm>

#include "codec/codec.hpp"

namespace pppcomp::reference {

// The size of the cheapest LZS block for `text[start..]`, whose history is what comes before it.
// It tries every offset and every length, and shares no code with the encoder.
inline usize cheapest_block(Bytes text, usize start) {
    const usize first = start - min<usize>(start, 2047);
    std::vector<usize> earlier(text.size() - first); // The same first octet, plus one.
    usize last[256] = {};
    for (usize at = first; at < text.size(); at++) {
        earlier[at - first] = last[text[at]];
        last[text[at]] = at + 1;
    }
    std::vector<usize> bits(text.size() - start + 1, ~usize{0});
    bits[0] = 0;
    for (usize at = start; at < text.size(); at++) {
        usize* const here = &bits[at - start];
        here[1] = min(here[1], *here + 9);
        usize longest = 1; // A further offset is only of use for a longer match.
        for (usize from = earlier[at - first]; from && at - (from - 1) <= 2047;
             from = earlier[from - 1 - first]) {
            if (at + longest == text.size())
                break;
            if (text[at + longest] != text[from - 1 + longest])
                continue;
            const usize length =
                std::mismatch(&text[at], text.end(), &text[from - 1]).first - &text[at];
            while (longest < length) {
                longest++;
                const usize tail = longest < 5 ? 2 : 4 * ((longest + 7) / 15 + 1);
                here[longest] = min(here[longest], *here + (at - from + 1 < 128 ? 9 : 13) + tail);
            }
        }
    }
    return (bits.back() + 9 + 7) / 8;
}

} // namespace pppcomp::reference
