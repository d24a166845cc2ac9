// SPDX-License-Identifier: GPL-2.0-only OR MIT
// Lazy matching over hash chains, with the same small effort at every token.
//
// Positions enter the chains a batch ahead of the parse, in a loop of their own. That lets a search
// change chains: a match longer than the best so far must also share the triple that ends just past
// it, and that triple is often much rarer than the first, which in a packet header may be zeros.
#include "lzs/parsers.hpp"
#include "lzs/probe.hpp"

namespace pppcomp::lzs {
namespace {

constexpr unsigned kBatch = sizeof(PairRing) / sizeof(u16);
constexpr unsigned kLead = 48; // The chains stay this far ahead of the parse.

// Candidates taken from the first triple's chain, from the last triple's, and for a long match.
constexpr unsigned kFirstDepth = 3;
constexpr unsigned kLastDepth = 2;
constexpr unsigned kLongDepth = 8;

template <unsigned Depth>
PPPCOMP_INLINE void follow_chain(const MatchFinder& finder, Probe& probe, unsigned ahead) {
    unsigned candidate = probe.position + ahead;
#pragma GCC unroll 4
    for (unsigned step = 0; step < Depth; step++) {
        candidate = finder.previous(candidate);
        probe.consider(candidate, ahead);
    }
}

// Long matches are few and worth much, so here it pays to branch.
PPPCOMP_INLINE Match longest(const MatchFinder& finder, const Probe& probe) {
    Match best = probe.best();
    best.length = match_length(probe.at, best.offset, kLongLength, probe.limit);
    unsigned last_triple = probe.position + best.length - 2;
    unsigned candidate = last_triple;
    for (unsigned step = 0; step < kLongDepth && best.length < probe.limit; step++) {
        candidate = finder.previous(candidate);
        const unsigned offset = static_cast<u16>(last_triple - candidate);
        if (offset - 1 >= probe.reach)
            break;
        if (load<u32>(probe.at) != load<u32>(probe.at - offset))
            continue;
        const unsigned length = match_length(probe.at, offset, 0, probe.limit);
        if (length > best.length) {
            best = {length, offset};
            candidate = last_triple = probe.position + length - 2;
        }
    }
    return best;
}

// Writes the token at `index`, and returns how many octets it stands for.
PPPCOMP_INLINE unsigned put_token(const MatchFinder& finder, const Stretch& stretch, unsigned index,
                                  u16 pair, BitWriter& out) {
    Probe probe(stretch, index);
    probe.consider(pair);
    follow_chain<kFirstDepth>(finder, probe, 0);
    follow_chain<kLastDepth>(finder, probe, probe.alike() - 2);
    Match match = probe.best();
    if (unlikely(match.length == kLongLength)) {
        match = longest(finder, probe);
        put_long(out, match);
        return match.length;
    }

    // A literal is better if a longer match starts at the next octet.
    Probe next(stretch, index + 1);
    follow_chain<1>(finder, next, 0);
    match.length = select(next.alike() > match.length, 1U, max(match.length, 1U));
    put_short(out, match, *probe.at);
    return match.length;
}

} // namespace

void parse_default(MatchFinder& finder, Stretch stretch, PairRing& pairs, BitWriter& writer) {
    BitWriter out = writer;
    unsigned entered = 0;
    for (unsigned index = 0; entered < stretch.size;) {
        const unsigned batch_end = min(index + kBatch, stretch.size);
#pragma GCC unroll 4
        for (; entered < batch_end; entered++) {
            pairs[entered % kBatch] =
                finder.link(load_le<u32>(stretch.data + entered), stretch.position + entered);
        }
        const unsigned stop = entered == stretch.size ? entered : entered - kLead;
        while (index < stop)
            index += put_token(finder, stretch, index, pairs[index % kBatch], out);
    }
    writer = out;
}

} // namespace pppcomp::lzs
