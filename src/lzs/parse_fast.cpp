// SPDX-License-Identifier: GPL-2.0-only OR MIT
// Greedy, with no chains. The candidates are the last positions with the same triple and the same
// pair, and the offset of the last long match, which among like packets is the packet before.
// Only one or two positions of each token enter the tables.
#include "lzs/parsers.hpp"
#include "lzs/probe.hpp"

namespace pppcomp::lzs {

void parse_fast(MatchFinder& finder, Stretch stretch, BitWriter& writer) {
    auto enter = [&](unsigned index) {
        finder.add_triple(load_le<u32>(stretch.data + index), stretch.position + index);
    };
    BitWriter out = writer;
    unsigned last_long_offset = finder.last_long_offset;
    for (unsigned index = 0; index < stretch.size;) {
        Probe probe(stretch, index);
        const u32 octets = load_le<u32>(probe.at);
        probe.consider(finder.add_triple(octets, probe.position));
        probe.consider(finder.add_pair(octets, probe.position));
        probe.consider(probe.position - last_long_offset);
        Match match = probe.best();
        if (unlikely(match.length == kLongLength)) {
            match.length = match_length(probe.at, match.offset, kLongLength, probe.limit);
            put_long(out, match);
            last_long_offset = match.offset;
            index += match.length;
            enter(index - 1);
        } else {
            put_short(out, match, *probe.at);
            enter(index + (match.length >= kMinLength));
            index += max(match.length, 1U);
        }
    }
    finder.last_long_offset = last_long_offset;
    writer = out;
}

} // namespace pppcomp::lzs
