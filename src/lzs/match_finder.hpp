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

    static constexpr unsigned hash_triple(u32 octets) { return hash(octets << 8); }

    // Each of these records `position`, whose first octets are given low first, and returns the
    // last position like it.
    PPPCOMP_INLINE u16 add_pair(u32 octets, u16 position) {
        return exchange(pairs_[hash(octets << 16)], position);
    }
    PPPCOMP_INLINE u16 add_triple(u32 octets, u16 position) {
        return exchange(triples_[hash_triple(octets)], position);
    }

    // Enters `position` in all three tables, and returns the last position of its pair.
    PPPCOMP_INLINE u16 link(u32 octets, u16 position) {
        u16& pair = pairs_[hash(octets << 16)];
        u16& triple = triples_[hash_triple(octets)];
        const u16 last_pair = pair;
        const u16 last_triple = triple;
        pair = triple = position;
        links_[position % Window::kSpan] = last_triple;
        return last_pair;
    }

    PPPCOMP_INLINE u16 previous(unsigned position) const {
        return links_[position % Window::kSpan];
    }

    u16 last_long_offset = 0; // One more hint, kept by parse_fast().

private:
    static constexpr unsigned hash(u32 key) { return key * 0x9e3779b1U >> (32 - kHashBits); }

    PPPCOMP_INLINE static u16 exchange(u16& slot, u16 position) {
        const u16 old = slot;
        slot = position;
        return old;
    }

    u16 pairs_[1 << kHashBits];
    u16 triples_[1 << kHashBits];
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

} // namespace pppcomp::lzs
