// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include <pppcomp/lzs.h>

#include "lzs/parsers.hpp"

namespace pppcomp::lzs {

using Level = pppcomp_lzs_level;

class Encoder {
public:
    static constexpr usize extra_memory(Level level) {
        return level == PPPCOMP_LZS_BEST ? sizeof(ParseTable) : 0;
    }

    Encoder(Level level, Arena& arena)
        : level_(level), table_(level == PPPCOMP_LZS_BEST ? new(arena) ParseTable : nullptr) {}

    // Writes `plain` as one block and appends it to the history. Returns the block's size. If that
    // is more than out.size() the block is unfinished, and the history must be cleared.
    usize encode(Bytes plain, MatchFinder& history, Buffer out) {
        BitWriter writer(out);
        while (!plain.empty() && writer.size() <= out.size()) {
            const Stretch stretch = history.append(plain);
            if (level_ == PPPCOMP_LZS_FAST)
                parse_fast(history, stretch, writer);
            else if (level_ == PPPCOMP_LZS_BEST)
                parse_best(history, stretch, *table_, writer);
            else
                parse_default(history, stretch, pairs_, writer);
            plain = plain.from(stretch.size);
        }
        put_end_marker(writer);
        return writer.size();
    }

private:
    Level level_;
    ParseTable* table_;
    PairRing pairs_;
};

} // namespace pppcomp::lzs
