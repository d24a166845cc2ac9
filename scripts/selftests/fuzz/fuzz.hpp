// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include <cstdio>
#include <cstdlib>

#include "support/pair.hpp"

#define REQUIRE(...)                                                                               \
    ((__VA_ARGS__)                                                                                 \
         ? void()                                                                                  \
         : (std::fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #__VA_ARGS__), std::abort()))

namespace pppcomp::fuzz {

using namespace testing;

// The fuzzer's input, dealt out as choices and packets. It ends in zeros.
class Script {
public:
    explicit Script(Bytes input) : rest_(input) {}

    bool more() const { return !rest_.empty(); }
    u8 octet() { return more() ? take(1)[0] : 0; }
    unsigned number() {
        const unsigned high = octet();
        return high << 8 | octet();
    }
    Octets take(usize size) {
        Octets octets = to_octets(rest_.at_most(size));
        rest_ = rest_.from(octets.size());
        return octets;
    }
    Octets piece() { return take(octet()); }
    Octets all() { return take(rest_.size()); }

    // Short inputs must reach full windows and dictionaries, so a piece can be repeated, as it is
    // or with a count mixed in.
    Octets payload(usize limit) {
        const u8 shape = octet();
        Octets octets = piece();
        const usize period = octets.size();
        for (usize at = 0; period && octets.size() < usize{shape & 63U} * 80; at++)
            octets.push_back(octets[at] + (shape >> 6) * (at / period));
        octets.resize(min(octets.size(), limit));
        return octets;
    }

private:
    Bytes rest_;
};

lzs::Settings lzs_settings(Script& script);

// A global one of these adds a target to the program.
struct Target {
    Target(const char* title, void (*body)(Script&)) : name(title), run(body), next(first) {
        first = this;
    }

    const char* name;
    void (*run)(Script&);
    const Target* next;
    static inline const Target* first;
};

} // namespace pppcomp::fuzz
