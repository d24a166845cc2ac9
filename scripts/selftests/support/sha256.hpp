// SPDX-License-Identifier: GPL-2.0-only OR MIT
// SHA-256 (FIPS 180-4), to compare with published sums where no library cross-compiles.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "core/endian.hpp"
#include "hosted/octets.hpp"

namespace pppcomp::reference {

// The standard's constants are the fractions of the roots of the first primes.
template <usize kCount>
std::array<u32, kCount> root_fractions(double power) {
    std::array<u32, kCount> fractions = {};
    std::vector<unsigned> primes;
    for (unsigned n = 2; primes.size() < kCount; n++) {
        if (std::any_of(primes.begin(), primes.end(), [n](unsigned p) { return n % p == 0; }))
            continue;
        fractions[primes.size()] = static_cast<u64>(std::ldexp(std::pow(n, power), 32));
        primes.push_back(n);
    }
    return fractions;
}

inline void sha256_block(std::array<u32, 8>& hash, const u8* block) {
    using std::rotr;
    static const auto kRounds = root_fractions<64>(1.0 / 3);
    u32 w[64];
    auto [a, b, c, d, e, f, g, h] = hash;
    for (usize i = 0; i < 64; i++) {
        w[i] = i < 16 ? load_be<u32>(block + 4 * i)
                      : w[i - 16] + (rotr(w[i - 15], 7) ^ rotr(w[i - 15], 18) ^ w[i - 15] >> 3) +
                            w[i - 7] + (rotr(w[i - 2], 17) ^ rotr(w[i - 2], 19) ^ w[i - 2] >> 10);
        const u32 first =
            h + (rotr(e, 6) ^ rotr(e, 11) ^ rotr(e, 25)) + ((e & f) ^ (~e & g)) + kRounds[i] + w[i];
        const u32 second = (rotr(a, 2) ^ rotr(a, 13) ^ rotr(a, 22)) + ((a & b) ^ (a & c) ^ (b & c));
        h = g, g = f, f = e, e = d + first, d = c, c = b, b = a, a = first + second;
    }
    const u32 sums[] = {a, b, c, d, e, f, g, h};
    for (usize i = 0; i < hash.size(); i++)
        hash[i] += sums[i];
}

inline Octets sha256(Octets message) {
    const u64 bit_count = u64{message.size()} * 8;
    message.push_back(0x80);
    message.resize((message.size() + sizeof(bit_count) + 63) / 64 * 64);
    store_be(&message[message.size() - sizeof(bit_count)], bit_count);

    auto hash = root_fractions<8>(1.0 / 2);
    for (usize at = 0; at < message.size(); at += 64)
        sha256_block(hash, &message[at]);
    Octets digest(sizeof(hash));
    for (usize i = 0; i < hash.size(); i++)
        store_be(&digest[4 * i], hash[i]);
    return digest;
}

} // namespace pppcomp::reference
