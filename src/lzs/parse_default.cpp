// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "lzs/parsers.hpp"

#ifndef D
#define D 3
#endif
#ifndef LZ
#define LZ 1
#endif
#ifndef AD
#define AD 1
#endif
#ifndef LD
#define LD 4
#endif
#ifndef K
#define K 0
#endif
#ifndef TH
#define TH 8
#endif
namespace pppcomp::lzs {
namespace {

constexpr unsigned kRing = sizeof(PairRing) / sizeof(u16);
constexpr unsigned kAhead = 48;

// Longer is better, then nearer.
PPPCOMP_INLINE unsigned rank(const u8* at, unsigned position, unsigned candidate, unsigned reach) {
    const unsigned nearness = (candidate - position) % Window::kSpan;
    const unsigned length = alike_of_eight(at, at - Window::kSpan + nearness);
    return select(nearness + reach >= Window::kSpan, length << 11 | nearness, 0U);
}

PPPCOMP_INLINE Match search_long(const MatchFinder& finder, const u8* at, unsigned position,
                                 unsigned reach, unsigned left, unsigned offset, unsigned known) {
    Match best{match_length(at, offset, known, left), offset};
    unsigned end = position + best.length - 2;
    unsigned candidate = end;
    for (int depth = LD; depth > 0 && best.length < left; depth--) {
        candidate = finder.previous(candidate);
        offset = static_cast<u16>(end - candidate);
        if (offset - 1 >= reach)
            break;
        if (load<u32>(at) != load<u32>(at - offset))
            continue;
        if (const unsigned length = match_length(at, offset, 0, left); length > best.length) {
            best = {length, offset};
            candidate = end = position + length - 2;
        }
    }
    return best;
}

} // namespace

void parse_default(MatchFinder& finder, Stretch stretch, PairRing& pairs, BitWriter& writer) {
    BitWriter out = writer;
    unsigned indexed = 0;
    for (unsigned index = 0; index < stretch.size;) {
        const unsigned until = min(index + kRing, stretch.size);
#pragma GCC unroll 4
        for (; indexed < until; indexed++) {
            const u32 octets = load_le<u32>(stretch.data + indexed);
            pairs[indexed % kRing] = finder.add_pair(octets, stretch.position + indexed);
            finder.link(octets, stretch.position + indexed);
        }
        const unsigned stop = until == stretch.size ? until : until - kAhead;
        while (index < stop) {
            const u8* const at = stretch.data + index;
            const unsigned position = stretch.position + index;
            const unsigned reach = stretch.reach(index);
            const unsigned left = stretch.size - index;
            unsigned best = rank(at, position, pairs[index % kRing], reach);
            unsigned candidate = position;
#pragma GCC unroll 8
            for (int depth = 0; depth < D; depth++) {
                candidate = finder.previous(candidate);
                best = max(best, rank(at, position, candidate, reach));
            }
#pragma GCC unroll 8
            for (int k = 1; k < 8; k++)
                if (K >> k & 1)
                    best = max(best, rank(at, position + k, finder.previous(position + k), reach));
            unsigned next = 0;
            candidate = position + 1;
#pragma GCC unroll 8
            for (int depth = 0; depth < LZ; depth++) {
                candidate = finder.previous(candidate);
                next = max(next, rank(at + 1, position + 1, candidate, reach));
            }
            const unsigned end = position + (best >> 11) - 2;
            candidate = end;
#pragma GCC unroll 8
            for (int depth = 0; depth < AD; depth++) {
                candidate = finder.previous(candidate);
                best = max(best, rank(at, end, candidate, reach));
            }
            Match match{min(best >> 11, left), static_cast<unsigned>(Window::kSpan - best % 2048)};
            if (unlikely(match.length >= TH)) {
                match = search_long(finder, at, position, reach, left, match.offset, TH == 8 ? 8 : 0);
                if (match.length >= kLongLength) {
                put_long(out, match);
                index += match.length;
                continue;
                }
            }
            if (LZ)
                match.length = select((next >> 11) > match.length, 1U, match.length);
            put_short(out, match, *at);
            index += max(match.length, 1U);
        }
    }
    writer = out;
}

} // namespace pppcomp::lzs
