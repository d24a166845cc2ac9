// SPDX-License-Identifier: GPL-2.0-only OR MIT
// What the watch on a direction may find, and how much evidence that takes.
#pragma once

#include "ccp/line.hpp"

namespace pppcomp::ccp {

struct Verdict {
    enum Kind : u8 {
        kNone,
        kStuck,    // Nobody's fault, but only a new negotiation will help.
        kDoubtful, // The peer is broken, or the line is out.
        kBroken,   // The peer does not keep to what it agreed.
        kRefused,  // The peer takes no compressed frame of any method.
    };

    Kind kind = kNone;
    const char* reason = nullptr;
    Time since = 0; // When packets began to be lost.

    explicit operator bool() const { return kind != kNone; }
};

// A run of failures. Loss on the line makes short ones, so it takes many to mean anything, or fewer
// over a long time when traffic is thin or the round trip is long.
class Spell {
public:
    void add(Time now) {
        if (!count_++)
            since_ = now;
    }
    unsigned count() const { return count_; }
    Time since() const { return since_; }

    bool is_long(Time now, const Line& line, bool probation) const {
        const Time span = now - since_;
        if (probation)
            return count_ >= 3 && span >= line.round_trip();
        return span >= 2 * line.round_trip() &&
               ((count_ >= 12 && span >= 8 * kSecond) || (count_ >= 4 && span >= 25 * kSecond));
    }

private:
    unsigned count_ = 0;
    Time since_ = 0;
};

// So many frames without a failure show that a direction works.
constexpr unsigned kGoodRun = 64;

} // namespace pppcomp::ccp
