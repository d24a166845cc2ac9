// SPDX-License-Identifier: GPL-2.0-only OR MIT
// doctest, how it prints our values, and ways to write down octets.
#pragma once

#include <string>

#define DOCTEST_CONFIG_NO_MULTITHREADING
#define DOCTEST_CONFIG_SUPER_FAST_ASSERTS
#include <doctest/doctest.h>

#include "support/pair.hpp"
#include "support/traffic.hpp"

namespace pppcomp::testing {

using traffic::Random;

// The long runs are divided by $PPPCOMP_DIVISOR, for the sake of emulators and memory checkers.
usize scaled(usize count);

// TEST_CASE("name" * NeedsShared{"file"}) is skipped unless that file is under $PPPCOMP_SHARED.
struct NeedsShared {
    const char* name;

    void fill(doctest::detail::TestCase& test) const;
};

std::string shared_file(const std::string& name);

std::string to_hex(Bytes bytes);
Octets hex(const std::string& digits);
Octets text(const std::string& characters);
// Packs ones and zeros, ignoring anything else, and pads with `padding`.
Octets bits(const std::string& digits, bool padding = false);
Octets operator+(Octets first, const Octets& second);

inline bool operator==(const Received& got, const Octets& packet) {
    return got.is(packet);
}

inline doctest::String toString(const Received& got) {
    return (to_hex(got.packet) + " (" + pppcomp_fault_text(got.fault) + ")").c_str();
}

} // namespace pppcomp::testing

template <>
struct doctest::StringMaker<pppcomp::Octets> {
    static String convert(const pppcomp::Octets& octets) {
        return pppcomp::testing::to_hex(octets).c_str();
    }
};

template <>
struct doctest::StringMaker<std::string> {
    static String convert(const std::string& characters) { return characters.c_str(); }
};

template <typename T>
struct doctest::StringMaker<std::vector<T>> {
    static String convert(const std::vector<T>& items) {
        String list = "{";
        for (const T& item : items)
            list += (&item == items.data() ? "" : ", ") + StringMaker<T>::convert(item);
        return list + "}";
    }
};
