// SPDX-License-Identifier: GPL-2.0-only OR MIT
// Turns a code back into its string. There are two ways, since a receiver may take no more memory
// than Linux's own, and on a 32-bit machine that is little more than half as much.
//
// Both are handles, like Dictionary. spell() needs length(code) octets of room, and may scribble
// on the rest.
#pragma once

#include "bsd/dictionary.hpp"

namespace pppcomp::bsd {

#if __SIZEOF_LONG__ == 8

// Keeps each string in pieces of four octets, so most are written in two loads and two stores.
class Speller {
public:
    static constexpr usize memory_for(unsigned bits) { return sizeof(Entry) << bits; }

    Speller(unsigned bits, Arena& arena) : entries_(new (arena) Entry[1 << bits]) {
        for (unsigned octet = 0; octet < kClearCode; octet++)
            entries_[octet] = {octet, 0, 1};
    }

    PPPCOMP_INLINE void add(unsigned code, unsigned prefix, u8 octet) {
        const Entry parent = entries_[prefix];
        const unsigned used = parent.length % 4;
        entries_[code] = {select(used, parent.tail, 0U) | u32{octet} << 8 * used,
                          static_cast<u16>(select<unsigned>(used, parent.rest, prefix)),
                          static_cast<u16>(parent.length + 1)};
    }

    PPPCOMP_INLINE usize length(unsigned code) const { return entries_[code].length; }

    PPPCOMP_INLINE void spell(const Dictionary& /*dictionary*/, unsigned code, Buffer out) const {
        const Entry entry = entries_[code];
        const usize tail_at = (entry.length - 1) & ~3U;
        const Entry* piece = &entries_[entry.rest];
        for (usize at = tail_at; unlikely(at > 4); at -= 4) {
            store_le(&out[at - 4], piece->tail);
            piece = &entries_[piece->rest];
        }
        if (likely(tail_at + 4 <= out.size())) {
            store_le(out.data(), piece->tail); // Overwritten if there is only a tail.
            store_le(&out[tail_at], entry.tail);
            return;
        }
        if (tail_at)
            store_le(out.data(), piece->tail);
        for (usize i = tail_at; i < entry.length; i++)
            out[i] = entry.tail >> 8 * (i % 4);
    }

private:
    struct Entry {
        u32 tail; // The last one to four octets, first lowest.
        u16 rest; // The code for those before, which are a multiple of four; else 0.
        u16 length;
    };

    Entry* entries_;
};

#else

// Keeps only lengths, and follows the dictionary's prefixes an octet at a time.
class Speller {
public:
    static constexpr usize memory_for(unsigned bits) { return sizeof(u16) << bits; }

    Speller(unsigned bits, Arena& arena) : lengths_(new (arena) u16[1 << bits]) {
        for (u16& length : Span(lengths_, kClearCode))
            length = 1;
    }

    PPPCOMP_INLINE void add(unsigned code, unsigned prefix, u8 /*octet*/) {
        lengths_[code] = lengths_[prefix] + 1;
    }

    PPPCOMP_INLINE usize length(unsigned code) const { return lengths_[code]; }

    PPPCOMP_INLINE void spell(const Dictionary& dictionary, unsigned code, Buffer out) const {
        for (usize at = length(code); --at; code = dictionary.prefix_of(code))
            out[at] = dictionary.octet_of(code);
        out[0] = code;
    }

private:
    u16* lengths_;
};

#endif

} // namespace pppcomp::bsd
