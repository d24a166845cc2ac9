// SPDX-License-Identifier: GPL-2.0-only OR MIT
// Small enough to cross-compile anywhere, which is why it is not a framework.
#pragma once

#include <stdexcept>
#include <string>

#include "support/pair.hpp"
#include "support/traffic.hpp"

namespace pppcomp::testing {

using traffic::Random;

struct Failure : std::runtime_error {
    using runtime_error::runtime_error;
};

struct Skip : std::runtime_error {
    using runtime_error::runtime_error;
};

bool add_test(const char* name, void (*body)());
void check(bool holds, const char* text, const char* file, int line);

// The long runs are divided by $PPPCOMP_DIVISOR, for the sake of emulators and memory checkers.
usize scaled(usize count);
// The contents of a file under $PPPCOMP_SHARED. Skips the test if there is none.
std::string shared_file(const std::string& name);

Octets hex(const std::string& digits);
Octets text(const std::string& characters);
// Packs ones and zeros, ignoring anything else, and pads with `padding`.
Octets bits(const std::string& digits, bool padding = false);
Octets operator+(Octets first, const Octets& second);

} // namespace pppcomp::testing

#define TEST(name)                                                                                 \
    static void name();                                                                            \
    static const bool name##_added = add_test(#name, name);                                        \
    static void name()

#define CHECK(...) check(static_cast<bool>(__VA_ARGS__), #__VA_ARGS__, __FILE__, __LINE__)
