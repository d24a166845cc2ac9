// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "lzs/window.hpp"

namespace pppcomp::lzs {

// The part of a packet that lies in the window, ready to be parsed.
struct Stretch {
    const u8* data;
    unsigned size;
    unsigned held; // Octets of history before `data`.
    u16 position;  // Of data[0] in the stream, modulo 65536.

    // The largest valid offset at data[index].
    unsigned reach(unsigned index) const { return min(held + index, kMaxOffset); }

    // How many octets come before the one that is `offset` before data[index].
    unsigned held_before(unsigned index, unsigned offset) const { return held + index - offset; }
};

// A sender's history, and hash chains over it.
//
// Each position is linked to the last one whose three octets had the same hash. A second table
// keeps the last position of each pair, since LZS gains even on two octets. The tables are hints:
// a candidate counts only once its offset has been found in reach and its octets compared. So
// they are never cleared, and positions may wrap.
class MatchFinder {
public:
    static constexpr unsigned kHashBits = 11;

    void clear() { window_.clear(); }

    // Appends as much of `plain` as fits.
    Stretch append(Bytes plain) {
        plain = plain.at_most(window_.make_room(plain.size()));
        u8* const data = window_.end();
        const Stretch stretch{data, static_cast<unsigned>(plain.size()),
                              static_cast<unsigned>(window_.held()), position_};
        copy(data, plain);
        store<u64>(data + stretch.size, 0); // The last hashes take in these octets.
        window_.commit(stretch.size);
        position_ += stretch.size;
        return stretch;
    }

    // Of the octets given low first. One product serves both hashes, since its lower bits know
    // nothing of the later octets.
    static constexpr unsigned hash_pair(u32 octets) {
        return (octets * kMultiplier >> (24 - kHashBits)) % kSlots;
    }
    static constexpr unsigned hash_triple(u32 octets) {
        return octets * kMultiplier >> (32 - kHashBits);
    }

    // The last positions that began with the same two octets as another, and the same three.
    struct Candidates {
        u16 pair;
        u16 triple;
    };

    // Enters `position`, whose octets are `at`, and leaves it out of the chains.
    PPPCOMP_INLINE Candidates enter(const u8* at, u16 position) {
        const u32 octets = load_le<u32>(at);
        u16& pair = pairs_[hash_pair(octets)];
        u16& triple = triples_[hash_triple(octets)];
        const Candidates last{pair, triple};
        pair = triple = position;
        return last;
    }

    // Enters and chains a position for each of `pairs`, and gives it the candidate for its pair.
    // The positions must not run past a multiple of kSpan.
    PPPCOMP_INLINE void link(const u8* at, unsigned position, Span<u16> pairs) {
        u16* link = &links_[position % Window::kSpan];
#pragma GCC unroll 4
        for (u16& pair : pairs) {
            const Candidates last = enter(at++, position++);
            pair = last.pair;
            *link++ = last.triple;
        }
    }

    PPPCOMP_INLINE u16 previous(unsigned position) const {
        return links_[position % Window::kSpan];
    }

    u16 last_long_offset = 0; // One more hint, kept by parse_fast().

private:
    static constexpr unsigned kSlots = 1 << kHashBits;
    // Any odd number works; this one gave among the best ratios of a few hundred. The shift drops
    // the fourth octet.
    static constexpr u32 kMultiplier = 0x72bd23U << 8;

    u16 pairs_[kSlots];
    u16 triples_[kSlots];
    u16 links_[Window::kSpan];
    u16 position_ = 0;
    Window window_;
};

// How far the octets at `at` repeat those `offset` before, up to `limit`, given that `known` do.
PPPCOMP_INLINE unsigned match_length(const u8* at, unsigned offset, unsigned known,
                                     unsigned limit) {
    for (; known < limit; known += 8) {
        if (load<u64>(at + known) != load<u64>(at + known - offset))
            return min(known + alike_of_eight(at + known, at + known - offset), limit);
    }
    return limit;
}

// The same of the octets before `end`, going backwards.
PPPCOMP_INLINE unsigned match_length_before(const u8* end, unsigned offset, unsigned limit) {
    for (unsigned known = 0; known < limit; known += 8) {
        const unsigned alike = alike_of_eight_before(end - known, end - known - offset);
        if (alike < 8)
            return min(known + alike, limit);
    }
    return limit;
}

} // namespace pppcomp::lzs
