// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "tool/listener.hpp"

namespace pppcomp::tool {

// The frames that an estimate could not use, counted by reason.
class LeftOut {
public:
    struct Reason {
        const char* key;
        const char* text;
        bool harmless; // The sample is no worse without them.
        u64 frames = 0;
        u64 octets = 0;
    };

    LeftOut();
    void add(const Frame& frame, Treatment::Left left);

    const std::vector<Reason>& reasons() const { return reasons_; }
    u64 frames() const;
    u64 undecoded() const;
    // More than a quarter of all.
    static bool is_much(u64 missing, u64 used) { return 3 * missing > used; }
    // In frames or in octets, beside those that were used.
    bool is_much_beside(u64 frames, u64 octets) const;

private:
    std::vector<Reason> reasons_;
};

} // namespace pppcomp::tool
