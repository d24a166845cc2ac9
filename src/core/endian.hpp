// SPDX-License-Identifier: GPL-2.0-only OR MIT
// Loads and stores at any alignment, in either byte order.
#pragma once

#include "core/platform.hpp"

namespace pppcomp {

template <typename T>
PPPCOMP_INLINE T load(const u8* from) {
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
        return __builtin_bswap16(value);
    else if constexpr (sizeof(T) == 4)
        return __builtin_bswap32(value);
    else
        return __builtin_bswap64(value);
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

// How many of the eight octets at `a` and at `b` are alike before the first that differs.
PPPCOMP_INLINE unsigned alike_of_eight(const u8* a, const u8* b) {
    auto alike = [](Word difference) -> unsigned {
        const unsigned bits = kBigEndian ? __builtin_clzl(difference) : __builtin_ctzl(difference);
        return bits / 8;
    };
    for (unsigned done = 0; done < 8; done += sizeof(Word)) {
        if (const Word difference = load<Word>(a + done) ^ load<Word>(b + done); likely(difference))
            return done + alike(difference);
    }
    return 8;
}

} // namespace pppcomp
