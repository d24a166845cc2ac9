// SPDX-License-Identifier: GPL-2.0-only OR MIT
// The three ways to cut a stretch into literals and matches. Each enters the stretch in the
// finder's tables, and takes time in proportion to its size whatever the data.
#pragma once

#include "lzs/match_finder.hpp"

namespace pppcomp::lzs {

// Working memory, too large for the kernel's stack. All of a sender's histories share it.
using PairRing = u16[256];

struct ParseTable {
    struct Step {
        u16 near_length, near_offset; // The longest match with a 7-bit offset.
        u16 length, offset;           // The longest of all; later, the choice.
    };
    Step steps[Window::kMaxRoom];
    u16 bits_to_end[Window::kMaxRoom + 1];
    // Hints, as in MatchFinder, so another history's do no harm.
    u16 pair_links[Window::kSpan] = {};
};

void parse_fast(MatchFinder& finder, Stretch stretch, BitWriter& writer);
void parse_default(MatchFinder& finder, Stretch stretch, PairRing& pairs, BitWriter& writer);
void parse_best(MatchFinder& finder, Stretch stretch, ParseTable& table, BitWriter& writer);

} // namespace pppcomp::lzs
