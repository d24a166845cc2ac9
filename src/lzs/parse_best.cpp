// SPDX-License-Identifier: GPL-2.0-only OR MIT
// The cheapest parse under LZS's fixed costs, in three passes.
//
// The first finds, at each position, the longest match and the longest near one; every other
// match there is a prefix of those or costs more. The second works backwards to the fewest bits
// from each position to the end. That figure does not rise with the position, so among lengths
// that cost the same only the longest matters, and a few tries stand for all of them. The third
// writes the choices out.
//
// Two bounds keep the time linear, at the price of a rare missed match: a chain is followed only
// so far, and well inside a long match there is no search at all.
#include "lzs/parsers.hpp"

namespace pppcomp::lzs {
namespace {

#ifndef BD
#define BD 48
#endif
#ifndef BN
#define BN 48
#endif
constexpr unsigned kMaxDepth = BD;
constexpr unsigned kLongEnough = BN;

PPPCOMP_INLINE void shorten(Match& match) {
    match.length -= match.length != 0;
}

void find_matches(MatchFinder& finder, Stretch stretch, ParseTable& table) {
    Match near = {};
    Match any = {};
    for (unsigned index = 0; index < stretch.size; index++) {
        const u8* const at = stretch.data + index;
        const u16 position = stretch.position + index;
        const unsigned left = stretch.size - index;
        const unsigned reach = stretch.reach(index);
        const u32 octets = load_le<u32>(at);
        const unsigned pair = static_cast<u16>(position - finder.add_pair(octets, position));
        finder.link(octets, position);

        // A match at the last position is a match here, one octet shorter.
        shorten(near);
        shorten(any);
        auto consider = [&](unsigned offset) {
            const unsigned rival = offset <= kMaxNearOffset ? near.length : any.length;
            if (at[rival] != (at - offset)[rival])
                return;
            const unsigned length = match_length(at, offset, 0, left);
            if (offset <= kMaxNearOffset && length > near.length)
                near = {length, offset};
            if (length > any.length)
                any = {length, offset};
        };
        if (any.length < kLongEnough) {
            if (near.length < kMinLength && pair - 1 < reach)
                consider(pair);
            unsigned offset = 0;
            for (unsigned depth = 0; depth < kMaxDepth; depth++) {
                const unsigned further =
                    static_cast<u16>(position - finder.previous(position - offset));
                if (further <= offset || further > reach)
                    break;
                offset = further;
                consider(offset);
                if (any.length >= kLongEnough)
                    break;
            }
        }
        table.steps[index] = {static_cast<u16>(near.length), static_cast<u16>(near.offset),
                              static_cast<u16>(any.length), static_cast<u16>(any.offset)};
    }
}

// A way to go on from one position, as a number that is lower for fewer bits.
constexpr unsigned kChoiceShift = 12;
constexpr unsigned kChoiceFar = 1 << 11;
constexpr unsigned kNoChoice = ~0U;

PPPCOMP_INLINE unsigned cheapest(const u16* bits_to_end, unsigned longest, unsigned offset_bits) {
    auto choice = [&](unsigned length, unsigned bits) {
        return (offset_bits + bits + bits_to_end[length]) << kChoiceShift | length;
    };
    unsigned best = min(choice(min(longest, 4U), 2), choice(min(longest, 7U), 4));
    if (longest >= kLongLength) {
        const unsigned bits = length_bits(longest);
        const unsigned one_nibble_less = longest - 1 - (longest - kLongLength) % kFullNibble;
        best = min(best, min(choice(longest, bits), choice(one_nibble_less, bits - 4)));
    }
    return select(longest >= kMinLength, best, kNoChoice);
}

void choose(unsigned size, ParseTable& table) {
    table.bits_to_end[size] = 0;
    for (unsigned index = size; index--;) {
        ParseTable::Step& step = table.steps[index];
        u16* const bits_to_end = table.bits_to_end + index;
        *bits_to_end = 0; // Read, and ignored, where there is no match.
        const unsigned literal = (kLiteralBits + bits_to_end[1]) << kChoiceShift | 1;
        const unsigned near = cheapest(bits_to_end, step.near_length, kNearBits);
        const unsigned far = cheapest(bits_to_end, step.length, kFarBits) | kChoiceFar;
        const unsigned best = min(literal, min(near, far));
        *bits_to_end = best >> kChoiceShift;
        step.length = best % kChoiceFar;
        step.offset = select(best & kChoiceFar, step.offset, step.near_offset);
    }
}

} // namespace

void parse_best(MatchFinder& finder, Stretch stretch, ParseTable& table, BitWriter& writer) {
    find_matches(finder, stretch, table);
    choose(stretch.size, table);

    BitWriter out = writer;
    for (unsigned index = 0; index < stretch.size; index += table.steps[index].length) {
        const Match match{table.steps[index].length, table.steps[index].offset};
        if (match.length >= kLongLength)
            put_long(out, match);
        else
            put_short(out, match, stretch.data[index]);
    }
    writer = out;
}

} // namespace pppcomp::lzs
