// SPDX-License-Identifier: GPL-2.0-only OR MIT
// The cheapest parse under LZS's fixed costs.
//
// At each octet it knows the longest match that ends there, and the longest near one; every other
// match that ends there is a tail of those or costs more. While a match goes on it stays the
// longest, so a search is needed only at an octet that breaks one off.
//
// From those two it works out the fewest bits that reach each octet. That figure does not fall with
// the position, so among lengths that cost the same only the longest matters, and a few tries stand
// for all of them. At the end it follows the choices back, and writes them out.
//
// Two shortcuts may cost a few bits. Steps along the chains come out of an allowance for each
// octet, which keeps the time linear, and well inside a long match nothing else is tried.
#include "lzs/parsers.hpp"

namespace pppcomp::lzs {
namespace {

constexpr int kStepsPerOctet = 10;
constexpr int kMaxSavedSteps = 1024;
constexpr unsigned kLongEnough = 64;

// The longest matches that end at one octet after another, from the second on.
class Search {
public:
    PPPCOMP_INLINE Search(MatchFinder& finder, const Stretch& stretch, ParseTable& table)
        : finder_(finder), stretch_(stretch), pair_links_(table.pair_links) {}

    PPPCOMP_INLINE void advance() {
        link();
        steps_ = min(steps_ + kStepsPerOctet, kMaxSavedSteps);
        if (!goes_on(any)) {
            any = successor(any, kMaxOffset);
            if (any.offset <= kMaxNearOffset) {
                near = any;
                return;
            }
        }
        if (!goes_on(near))
            near = successor(near, kMaxNearOffset);
    }

    // Advances along `any`, which must go on, and loses sight of `near`.
    PPPCOMP_INLINE void coast() {
        link();
        any.length++;
        near = any.offset <= kMaxNearOffset ? any : kNoMatch;
    }

    // Enters the octet that the matches end with, and moves on to the next.
    PPPCOMP_INLINE void link() {
        const unsigned position = stretch_.position + last_;
        finder_.link(stretch_.data + last_, position, {&pair_links_[position % Window::kSpan], 1});
        last_++;
    }

    // How many octets there are up to the end of the matches.
    PPPCOMP_INLINE unsigned end() const { return last_ + 1; }

    Match near = kNoMatch;
    Match any = kNoMatch;

private:
    PPPCOMP_INLINE bool goes_on(Match& match) const {
        const u8* const at = stretch_.data + last_;
        if (!match.offset || *at != *(at - match.offset))
            return false;
        match.length++;
        return true;
    }

    // The longest match after one that broke off. It can be at most one octet longer.
    PPPCOMP_INLINE Match successor(Match broken, unsigned max_offset) {
        const u8* const after = stretch_.data + end();
        const unsigned position = stretch_.position + last_;
        const unsigned reach = min(stretch_.held + last_ - 1, max_offset);
        Match best = kNoMatch;
        auto is_pair = [&](unsigned offset) {
            if (load<u16>(after - 2) == load<u16>(after - 2 - offset))
                best = {kMinLength, offset};
            return best.offset != 0;
        };
        follow(position - 1, reach, is_pair,
               [&](unsigned from) { return pair_links_[from % Window::kSpan]; });
        if (!best.offset || best.length > broken.length)
            return best;

        auto is_longest = [&](unsigned offset) PPPCOMP_INLINE_LAMBDA {
            const unsigned limit = min(end(), stretch_.held_before(end(), offset));
            const u8* const rival = after - best.length - 1;
            if (best.length >= limit || load<u16>(rival) != load<u16>(rival - offset))
                return false;
            const unsigned length = match_length_before(after, offset, limit);
            steps_ -= static_cast<int>(length / 8);
            if (length > best.length)
                best = {length, offset};
            return length > broken.length;
        };
        // In a run of one octet it lies just beyond the broken one, and far down the chain.
        if (after[-1] == after[-2] && steps_ > 0 && broken.offset < reach &&
            is_longest(broken.offset + 1))
            return best;
        follow(position - 2, reach, is_longest,
               [&](unsigned from) { return finder_.previous(from); });
        return best;
    }

    // Goes back through the positions that `previous` links to `position`, until one is `wanted`.
    template <typename Wanted, typename Previous>
    PPPCOMP_INLINE void follow(unsigned position, unsigned reach, Wanted wanted,
                               Previous previous) {
        const int kept = steps_ / 2; // For the searches to come.
        for (unsigned offset = 0; steps_ > kept; steps_--) {
            const unsigned further = static_cast<u16>(position - previous(position - offset));
            if (further <= offset || further > reach || wanted(further))
                return;
            offset = further;
        }
    }

    MatchFinder& finder_;
    const Stretch& stretch_;
    u16* pair_links_;
    unsigned last_ = 0; // The index of the octet that the matches end with.
    int steps_ = kMaxSavedSteps / 2;
};

// A way to reach one position, as a number that is lower for fewer bits.
constexpr unsigned kChoiceShift = 12;
constexpr unsigned kChoiceFar = 1 << 11;

PPPCOMP_INLINE unsigned cheapest(const u16* bits_so_far, unsigned longest, unsigned offset_bits) {
    auto choice = [&](unsigned length, unsigned bits) {
        return (offset_bits + bits + *(bits_so_far - length)) << kChoiceShift | length;
    };
    const unsigned best = min(choice(min(longest, 4U), 2), choice(min(longest, 7U), 4));
    if (longest < kLongLength)
        return best;
    const unsigned bits = length_bits(longest);
    const unsigned one_nibble_less = longest - 1 - (longest - kLongLength) % kFullNibble;
    return min(best, min(choice(longest, bits), choice(one_nibble_less, bits - 4)));
}

PPPCOMP_INLINE void choose(ParseTable& table, unsigned end, Match near, Match any) {
    const u16* const bits = table.bits + end;
    unsigned best = (kLiteralBits + bits[-1]) << kChoiceShift | 1;
    if (near.length >= kMinLength)
        best = min(best, cheapest(bits, near.length, kNearBits));
    if (any.length > near.length)
        best = min(best, cheapest(bits, any.length, kFarBits) | kChoiceFar);
    table.set(end, best >> kChoiceShift,
              {best % kChoiceFar, select(best & kChoiceFar, any.offset, near.offset)});
}

// Takes `search.any` whole, up to the last few octets that it has.
PPPCOMP_INLINE void coast(Search& search, const Stretch& stretch, ParseTable& table) {
    const unsigned offset = search.any.offset;
    const unsigned bits = table.bits[search.end() - search.any.length] +
                          (offset <= kMaxNearOffset ? kNearBits : kFarBits);
    unsigned left =
        match_length(stretch.data + search.end(), offset, 0, stretch.size - search.end());
    for (; left > kMinLength; left--) {
        search.coast();
        table.set(search.end(), bits + length_bits(search.any.length), search.any);
    }
}

void fill(ParseTable& table, MatchFinder& finder, Stretch stretch) {
    table.bits[0] = 0;
    table.set(1, kLiteralBits, kNoMatch);
    Search search(finder, stretch, table);
    while (search.end() < stretch.size) {
        search.advance();
        choose(table, search.end(), search.near, search.any);
        if (unlikely(search.any.length >= kLongEnough))
            coast(search, stretch, table);
    }
    search.link();
}

} // namespace

void parse_best(MatchFinder& finder, Stretch stretch, ParseTable& table, BitWriter& writer) {
    fill(table, finder, stretch);

    // The bits are done with. In their place goes where the token that starts there ends.
    u16* const ends = table.bits;
    for (unsigned end = stretch.size; end; end -= table.tokens[end].length)
        ends[end - table.tokens[end].length] = end;

    BitWriter out = writer;
    for (unsigned index = 0; index < stretch.size; index = ends[index]) {
        const ParseTable::Token token = table.tokens[ends[index]];
        put_token(out, {token.length, token.offset}, stretch.data[index]);
    }
    writer = out;
}

} // namespace pppcomp::lzs
