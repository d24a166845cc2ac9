// SPDX-License-Identifier: GPL-2.0-only OR MIT
// The cheapest parse under LZS's fixed costs, in three passes.
//
// The first finds, at each position, the longest match and the longest near one; every other
// match there is a prefix of those or costs more. The second works backwards to the fewest bits
// from each position to the end. That figure does not rise with the position, so among lengths
// that cost the same only the longest matters, and a few tries stand for all of them. The third
// writes the choices out.
//
// Two bounds keep the time linear, at the price of a rare missed match: steps along the chains come
// out of an allowance for each octet, and well inside a long match there is no search at all.
#include "lzs/parsers.hpp"

namespace pppcomp::lzs {
namespace {

constexpr unsigned kStepsPerOctet = 24;
constexpr unsigned kMaxSavedSteps = 1024;
constexpr unsigned kLongEnough = 128;

// The matches at one position after another.
class Search {
public:
    PPPCOMP_INLINE void move_to(const Stretch& stretch, unsigned index) {
        at_ = stretch.data + index;
        position_ = stretch.position + index;
        reach_ = stretch.reach(index);
        limit_ = stretch.size - index;
        steps_ = min(steps_ + kStepsPerOctet, kMaxSavedSteps);
        // A match at the last position is a match here, one octet shorter.
        near.length -= near.length != 0;
        any.length -= any.length != 0;
    }

    // Goes back through the positions that `previous` links to this one, until `done`.
    template <typename Previous, typename Done>
    PPPCOMP_INLINE void follow(Previous previous, Done done) {
        for (unsigned offset = 0; steps_ && !done(offset); steps_--) {
            const unsigned further = static_cast<u16>(position_ - previous(position_ - offset));
            if (further <= offset || further > reach_)
                return;
            offset = further;
            consider(offset);
        }
    }

    Match near = {};
    Match any = {};

private:
    PPPCOMP_INLINE void consider(unsigned offset) {
        const unsigned rival = offset <= kMaxNearOffset ? near.length : any.length;
        if (at_[rival] != (at_ - offset)[rival])
            return;
        const unsigned length = match_length(at_, offset, 0, limit_);
        if (offset <= kMaxNearOffset && length > near.length)
            near = {length, offset};
        if (length > any.length)
            any = {length, offset};
    }

    const u8* at_ = nullptr;
    unsigned position_ = 0;
    unsigned reach_ = 0;
    unsigned limit_ = 0;
    unsigned steps_ = kMaxSavedSteps / 2;
};

void find_matches(MatchFinder& finder, Stretch stretch, ParseTable& table) {
    Search search;
    for (unsigned index = 0; index < stretch.size; index++) {
        const u16 position = stretch.position + index;
        table.pair_links[position % Window::kSpan] =
            finder.link(load_le<u32>(stretch.data + index), position);
        search.move_to(stretch, index);
        search.follow([&](unsigned from) { return table.pair_links[from % Window::kSpan]; },
                      [&](unsigned offset) {
                          const Match& wanted = offset < kMaxNearOffset ? search.near : search.any;
                          return wanted.length >= kMinLength || search.any.length >= kLongEnough;
                      });
        search.follow([&](unsigned from) { return finder.previous(from); },
                      [&](unsigned) { return search.any.length >= kLongEnough; });
        table.steps[index] = {
            static_cast<u16>(search.near.length), static_cast<u16>(search.near.offset),
            static_cast<u16>(search.any.length), static_cast<u16>(search.any.offset)};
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
