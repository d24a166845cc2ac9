// SPDX-License-Identifier: GPL-2.0-only OR MIT
// The three ways to cut a stretch into literals and matches. Each enters the stretch in the
// finder's tables, and takes time in proportion to its size whatever the data.
#pragma once

#include "lzs/match_finder.hpp"

namespace pppcomp::lzs {

// No match leaves its stretch, and isdn4linux refuses one that is longer than this.
static_assert(Window::kMaxRoom <= 2048);

// Working memory, too large for the kernel's stack. All of a sender's histories share it.
using PairRing = u16[256];

struct ParseTable {
    struct Token {
        u16 length, offset;
    };

    PPPCOMP_INLINE void set(unsigned octets, unsigned fewest_bits, Match last) {
        bits[octets] = fewest_bits;
        tokens[octets] = {static_cast<u16>(last.length), static_cast<u16>(last.offset)};
    }

    // For each number of octets: the fewest bits that they take, and the last token in those.
    u16 bits[Window::kMaxRoom + 1];
    Token tokens[Window::kMaxRoom + 1];
    // Hints, as in MatchFinder, so another history's do no harm.
    u16 pair_links[Window::kSpan] = {};
};

void parse_fast(MatchFinder& finder, Stretch stretch, BitWriter& writer);
void parse_default(MatchFinder& finder, Stretch stretch, PairRing& pairs, BitWriter& writer);
void parse_best(MatchFinder& finder, Stretch stretch, ParseTable& table, BitWriter& writer);

} // namespace pppcomp::lzs
