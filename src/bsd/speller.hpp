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
    static constexpr usize memory_for(unsigned bits) { return (kEntrySize << bits) + 1; }

    Speller(unsigned bits, Arena& arena) : entries_(new(arena) u8[memory_for(bits)]) {
        for (unsigned octet = 0; octet < kClearCode; octet++)
            set(octet, {octet, 0, 1});
    }

    PPPCOMP_INLINE void add(unsigned code, unsigned prefix, u8 octet) {
        const Entry parent = get(prefix);
        const unsigned used = parent.length % 4;
        const u32 kept = used ? ~0U : 0; // Else the parent's tail is a whole piece.
        set(code,
            {(parent.tail & kept) | u32{octet} << 8 * used, (parent.rest & kept) | (prefix & ~kept),
             unlikely(parent.length == 255) ? kLong : parent.length + 1});
    }

    PPPCOMP_INLINE usize length(unsigned code) const {
        usize pieces = 0;
        Entry entry = get(code);
        for (; unlikely(entry.length >= kLong); entry = get(entry.rest))
            pieces += (entry.length - 1) % 4 + 1;
        return pieces + entry.length;
    }

    PPPCOMP_INLINE void spell(const Dictionary& /*dictionary*/, unsigned code, usize length,
                              Buffer out) const {
        const Entry entry = get(code);
        const usize tail_at = (length - 1) & ~usize{3};
        Entry piece = get(entry.rest);
        for (usize at = tail_at; unlikely(at > 4); at -= 4) {
            store_le(&out[at - 4], piece.tail);
            piece = get(piece.rest);
        }
        if (likely(tail_at + 4 <= out.size())) {
            store_le(out.data(), piece.tail); // Overwritten if there is only a tail.
            store_le(&out[tail_at], entry.tail);
            return;
        }
        if (tail_at)
            store_le(out.data(), piece.tail);
        for (usize i = tail_at; i < length; i++)
            out[i] = entry.tail >> 8 * (i % 4);
    }

private:
    struct Entry {
        u32 tail;        // The last one to four octets, first lowest.
        unsigned rest;   // The code for those before, which are a multiple of four; else 0.
        unsigned length; // From kLong on, right only modulo four.
    };
    static constexpr unsigned kLong = 252;

    // There is memory for seven octets to an entry. The eighth that set() writes belongs to the
    // next code, which is not yet in use.
    static constexpr usize kEntrySize = 7;

    PPPCOMP_INLINE Entry get(unsigned code) const {
        const u8* const at = entries_ + kEntrySize * code;
        return {load_le<u32>(at), load_le<u16>(at + 4), at[6]};
    }

    PPPCOMP_INLINE void set(unsigned code, Entry entry) {
        store_le(entries_ + kEntrySize * code,
                 entry.tail | u64{entry.rest} << 32 | u64{entry.length} << 48);
    }

    u8* entries_;
};

#else

// Keeps only lengths, and follows the dictionary's prefixes an octet at a time.
class Speller {
public:
    static constexpr usize memory_for(unsigned bits) { return sizeof(u16) << bits; }

    Speller(unsigned bits, Arena& arena) : lengths_(new(arena) u16[1 << bits]) {
        for (u16& length : Span(lengths_, kClearCode))
            length = 1;
    }

    PPPCOMP_INLINE void add(unsigned code, unsigned prefix, u8 /*octet*/) {
        lengths_[code] = lengths_[prefix] + 1;
    }

    PPPCOMP_INLINE usize length(unsigned code) const { return lengths_[code]; }

    PPPCOMP_INLINE void spell(const Dictionary& dictionary, unsigned code, usize length,
                              Buffer out) const {
        for (usize at = length; --at; code = dictionary.prefix_of(code))
            out[at] = dictionary.octet_of(code);
        out[0] = code;
    }

private:
    u16* lengths_;
};

#endif

} // namespace pppcomp::bsd
