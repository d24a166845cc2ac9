// SPDX-License-Identifier: GPL-2.0-only OR MIT
// Loads and stores at any alignment, in either byte order.
#pragma once

#include "core/platform.hpp"

namespace pppcomp {

template <typename T>
PPPCOMP_INLINE T load(const u8* from) {
    // On MIPS, gcc would take a copy of two octets through the stack.
    if constexpr (sizeof(T) == 2)
        return kBigEndian ? from[0] << 8 | from[1] : from[1] << 8 | from[0];
    T value;
    __builtin_memcpy(&value, from, sizeof(T));
    return value;
}

template <typename T>
PPPCOMP_INLINE void store(u8* to, T value) {
    __builtin_memcpy(to, &value, sizeof(T));
}

template <typename T>
PPPCOMP_INLINE T swap_octets(T value) {
    if constexpr (sizeof(T) == 2)
        return value << 8 | value >> 8;
    else if constexpr (sizeof(T) == 4 && kHasBitInstructions)
        return __builtin_bswap32(value);
    else if constexpr (sizeof(T) == 4)
        return T{swap_octets<u16>(value)} << 16 | swap_octets<u16>(value >> 16);
    else if constexpr (kHasBitInstructions && sizeof(T) == sizeof(Word))
        return __builtin_bswap64(value);
    else
        return T{swap_octets<u32>(value)} << 32 | swap_octets<u32>(value >> 32);
}

template <typename T>
PPPCOMP_INLINE T load_be(const u8* from) {
    return kBigEndian ? load<T>(from) : swap_octets(load<T>(from));
}

template <typename T>
PPPCOMP_INLINE T load_le(const u8* from) {
    return kBigEndian ? swap_octets(load<T>(from)) : load<T>(from);
}

template <typename T>
PPPCOMP_INLINE void store_be(u8* to, T value) {
    store<T>(to, kBigEndian ? value : swap_octets(value));
}

template <typename T>
PPPCOMP_INLINE void store_le(u8* to, T value) {
    store<T>(to, kBigEndian ? swap_octets(value) : value);
}

// How many of a word's octets are zero, from the least significant up. Not all of them are.
PPPCOMP_INLINE unsigned low_zero_octets(Word word) {
    if constexpr (kHasBitInstructions)
        return static_cast<unsigned>(__builtin_ctzl(word)) / 8;
    constexpr Word kOnes = ~Word{0} / 0xff;
    return (((word - 1) & ~word) >> 7 & kOnes) * kOnes >> (kWordBits - 8);
}

// The same from the most significant down.
PPPCOMP_INLINE unsigned high_zero_octets(Word word) {
    if constexpr (kHasBitInstructions)
        return static_cast<unsigned>(__builtin_clzl(word)) / 8;
    return low_zero_octets(swap_octets(word));
}

// How many of the eight octets at `a` and at `b` are alike before the first that differs.
PPPCOMP_INLINE unsigned alike_of_eight(const u8* a, const u8* b) {
#pragma GCC unroll 2
    for (unsigned done = 0; done < 8; done += sizeof(Word)) {
        if (const Word difference = load<Word>(a + done) ^ load<Word>(b + done); likely(difference))
            return done + (kBigEndian ? high_zero_octets(difference) : low_zero_octets(difference));
    }
    return 8;
}

// The same of the eight before `a` and before `b`, going backwards.
PPPCOMP_INLINE unsigned alike_of_eight_before(const u8* a, const u8* b) {
#pragma GCC unroll 2
    for (unsigned done = 0; done < 8; done += sizeof(Word)) {
        a -= sizeof(Word);
        b -= sizeof(Word);
        if (const Word difference = load<Word>(a) ^ load<Word>(b); likely(difference))
            return done + (kBigEndian ? low_zero_octets(difference) : high_zero_octets(difference));
    }
    return 8;
}

} // namespace pppcomp
