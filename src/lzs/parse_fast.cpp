// SPDX-License-Identifier: GPL-2.0-only OR MIT
// Greedy, with no chains. The candidates are the last positions with the same pair and the same
// triple, and the offset of the last long match, which among like packets is the packet before.
// Only the first two positions of a match enter the tables, and the last of a long one.
#include "lzs/parsers.hpp"
#include "lzs/probe.hpp"

namespace pppcomp::lzs {

void parse_fast(MatchFinder& finder, Stretch stretch, BitWriter& writer) {
    auto enter = [&](unsigned index) PPPCOMP_INLINE_LAMBDA {
        return finder.enter(stretch.data + index, stretch.position + index);
    };
    BitWriter out = writer;
    unsigned last_long = finder.last_long_offset;
    for (unsigned index = 0; index < stretch.size;) {
        const u8* const at = stretch.data + index;
        const MatchFinder::Candidates last = enter(index);
        const unsigned pair = stretch.position + index - last.pair;
        const unsigned triple = stretch.position + index - last.triple;
        Probe probe(stretch, index);
        if (!probe.take_pair(pair) && likely(!probe.take_pair(triple)) &&
            likely(!probe.take_pair(last_long))) {
            put_literal(out, *at);
            index++;
            continue;
        }

        enter(index + 1);
        const bool is_long = probe.weigh_at_even_odds(pair) || probe.weigh_at_even_odds(triple) ||
                             probe.weigh_at_even_odds(last_long);
        Match match = probe.best();
        if (unlikely(is_long)) {
            match.length = match_length(at, match.offset, kLongLength, stretch.size - index);
            put_token(out, match, *at);
            last_long = match.offset;
            enter(index + match.length - 1);
        } else {
            match.length = min(match.length, stretch.size - index);
            put_short(out, match, *at);
        }
        index += match.length;
    }
    finder.last_long_offset = last_long;
    writer = out;
}

} // namespace pppcomp::lzs
