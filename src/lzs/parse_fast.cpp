// SPDX-License-Identifier: GPL-2.0-only OR MIT
// One candidate for each token, taken greedily.
#include "lzs/parsers.hpp"
#ifndef ADD
#define ADD add_triple
#endif
#ifndef INS
#define INS 0
#endif

namespace pppcomp::lzs {

void parse_fast(MatchFinder& finder, Stretch stretch, BitWriter& writer) {
    BitWriter out = writer;
    for (unsigned index = 0; index < stretch.size;) {
        const u8* const at = stretch.data + index;
        const u16 position = stretch.position + index;
        const unsigned left = stretch.size - index;
        const u16 candidate = finder.ADD(load_le<u32>(at), position);
#if INS
        finder.add_triple(load_le<u32>(at - 1), position - 1);
#endif
        const unsigned offset = (position - candidate - 1) % Window::kSpan + 1;
        const unsigned limit = select(offset <= stretch.reach(index), left, 0U);
        const unsigned length = min(alike_of_eight(at, at - offset), limit);
        if (unlikely(length == kLongLength)) {
            const Match match{match_length(at, offset, kLongLength, left), offset};
            put_long(out, match);
            index += match.length;
        } else {
            put_short(out, {length, offset}, *at);
            index += max(length, 1U);
        }
    }
    writer = out;
}

} // namespace pppcomp::lzs
