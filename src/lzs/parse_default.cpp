// SPDX-License-Identifier: GPL-2.0-only OR MIT
// Greedy matching over hash chains, with a look back at the token before.
//
// A position whose first two octets have not been seen is a literal, and costs no search. At any
// other, the search takes the same few candidates from two chains. A match longer than the best so
// far must also share the triple that ends just past it, and that triple is often much rarer than
// the first, which in a packet header may be zeros. So that its chain is there to follow, positions
// enter the chains a batch ahead of the parse, in a loop of their own.
//
// A match often turns out to have begun inside the token before it. Each token is therefore held
// back until the next is known, and gives up its last octets if that makes it cheaper or needless.
// This gains more than lazy matching does, and needs no second search.
#include "lzs/parsers.hpp"
#include "lzs/probe.hpp"

namespace pppcomp::lzs {
namespace {

constexpr unsigned kRing = sizeof(PairRing) / sizeof(u16);
constexpr unsigned kBatch = kRing / 2;
constexpr unsigned kLead = 96; // The chains stay this far ahead of the parse.
static_assert(kBatch + kLead <= kRing);

// Candidates taken from each of the two chains, and for a long match.
constexpr unsigned kDepth = 3;
constexpr unsigned kLongDepth = 12;

enum class Chain { kFirstTriple, kLastTriple };

// How many octets a token gives up, by its length and by how many the next could take: the fewest
// that make it as cheap as it can be.
struct Cuts {
    static constexpr unsigned kTooLong = kLongLength + 8; // To gain by losing eight.

    u8 of[kTooLong + 1][8 + 1] = {};

    constexpr Cuts() {
        auto bits = [](unsigned length) {
            return length < kMinLength ? length * kLiteralBits : kNearBits + length_bits(length);
        };
        for (unsigned length = 0; length <= kTooLong; length++) {
            for (unsigned most = 1; most <= 8; most++) {
                const unsigned cut = of[length][most - 1];
                const bool cheaper = most <= length && bits(length - most) < bits(length - cut);
                of[length][most] = cheaper ? most : cut;
            }
        }
    }
};
constexpr Cuts kCuts;

class Parser {
public:
    PPPCOMP_INLINE Parser(const MatchFinder& finder, const Stretch& stretch, const PairRing& pairs,
                          BitWriter& out)
        : finder_(finder), stretch_(stretch), pairs_(pairs), out_(out) {}

    // Parses every token that starts before `stop`.
    PPPCOMP_INLINE void advance(unsigned stop) {
        while (index_ < stop) {
            Probe probe(stretch_, index_);
            if (!find_pair(probe)) {
                put_held();
                held_ = kNoMatch;
                for (;;) {
                    if (++index_ == stop)
                        return;
                    probe = Probe(stretch_, index_);
                    if (find_pair(probe))
                        break;
                    put_literal(out_, at()[-1]);
                }
            }
            hold(find_match(probe));
        }
    }

    PPPCOMP_INLINE void put_held() { put_token(out_, held_, at()[-1]); }

private:
    PPPCOMP_INLINE const u8* at() const { return stretch_.data + index_; }
    PPPCOMP_INLINE unsigned position() const { return stretch_.position + index_; }

    // If another pair has taken this one's slot, the triple may still lead to it.
    PPPCOMP_INLINE bool find_pair(Probe& probe) const {
        return probe.take_pair(position() - pairs_[position() % kRing]) ||
               unlikely(probe.take_pair(position() - finder_.previous(position())));
    }

    PPPCOMP_INLINE Match find_match(Probe& probe) const {
        const unsigned limit = stretch_.size - index_;
        // After a mere pair the last triple is the first, and its chain has nothing more to give.
        if (unlikely(follow<Chain::kFirstTriple>(probe)) ||
            (probe.best().length > kMinLength && unlikely(follow<Chain::kLastTriple>(probe))))
            return longest(probe.best().offset, limit);
        return {min(probe.best().length, limit), probe.best().offset};
    }

    // The position of the triple that ends just past `match`.
    PPPCOMP_INLINE unsigned last_triple(Match match) const { return position() + match.length - 2; }

    // Returns true as soon as a match is long.
    template <Chain Which>
    PPPCOMP_INLINE bool follow(Probe& probe) const {
        constexpr bool kFirst = Which == Chain::kFirstTriple;
        const unsigned triple = kFirst ? position() : last_triple(probe.best());
        unsigned candidate = triple;
#pragma GCC unroll 4
        for (unsigned step = 0; step < kDepth; step++) {
            candidate = finder_.previous(candidate);
            const unsigned distance = triple - candidate;
            if (kFirst ? probe.weigh_by_end(distance) : probe.weigh_by_start(distance))
                return true;
        }
        return false;
    }

    // Long matches are few and worth much, so the search goes on, from each new last triple.
    PPPCOMP_INLINE Match longest(unsigned first_offset, unsigned limit) const {
        Match best{match_length(at(), first_offset, kLongLength, limit), first_offset};
        unsigned triple = last_triple(best);
        unsigned candidate = triple;
        for (unsigned step = 0; step < kLongDepth && best.length < limit; step++) {
            candidate = finder_.previous(candidate);
            const unsigned offset = static_cast<u16>(triple - candidate);
            if (offset - 1 >= stretch_.reach(index_))
                break;
            if (load<u32>(at()) != load<u32>(at() - offset))
                continue;
            const unsigned length = match_length(at(), offset, 4, limit);
            if (length > best.length) {
                best = {length, offset};
                candidate = triple = last_triple(best);
            }
        }
        return best;
    }

    // Writes the token that was held, less what `match` takes over from it.
    PPPCOMP_INLINE void hold(Match match) {
        const unsigned earlier = min(alike_of_eight_before(at(), at() - match.offset),
                                     stretch_.held_before(index_, match.offset));
        const usize cut = kCuts.of[min(held_.length, Cuts::kTooLong)][earlier];
        held_.length -= cut;
        put_token(out_, held_, (at() - cut)[-1]);
        held_ = match;
        held_.length += cut;
        index_ += match.length;
    }

    const MatchFinder& finder_;
    const Stretch& stretch_;
    const PairRing& pairs_;
    BitWriter& out_;
    unsigned index_ = 0;
    Match held_ = {}; // The token that ends at index_.
};

} // namespace

void parse_default(MatchFinder& finder, Stretch stretch, PairRing& pairs, BitWriter& writer) {
    BitWriter out = writer;
    Parser parser(finder, stretch, pairs, out);
    for (unsigned entered = 0; entered < stretch.size;) {
        const unsigned position = stretch.position + entered;
        const unsigned count = min(kBatch - position % kBatch, stretch.size - entered);
        finder.link(stretch.data + entered, position, {&pairs[position % kRing], count});
        entered += count;
        parser.advance(entered == stretch.size ? entered : entered - min(entered, kLead));
    }
    parser.put_held();
    writer = out;
}

} // namespace pppcomp::lzs
