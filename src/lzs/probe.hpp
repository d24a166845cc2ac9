// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "lzs/match_finder.hpp"

namespace pppcomp::lzs {

// Weighs candidates for a match at one position by their first eight octets.
//
// Whether a candidate is any good cannot be predicted, and a wrong guess costs more than several
// comparisons, so nothing here branches on it. A candidate that is stale or out of reach is moved
// into reach and compared like the rest.
class Probe {
public:
    PPPCOMP_INLINE Probe(const Stretch& stretch, unsigned index)
        : at(stretch.data + index), position(stretch.position + index), reach(stretch.reach(index)),
          limit(reach ? stretch.size - index : 0), least_nearness_(Window::kSpan - max(reach, 1U)) {
    }

    // `candidate` is an earlier position like the one `ahead` of this.
    PPPCOMP_INLINE void consider(unsigned candidate, unsigned ahead = 0) {
        const unsigned nearness =
            max<unsigned>((candidate - ahead - position) % Window::kSpan, least_nearness_);
        const unsigned alike = alike_of_eight(at, at - Window::kSpan + nearness);
        rank_ = max<unsigned>(rank_, alike * Window::kSpan + nearness);
    }

    // The longest, and of those the nearest. At kLongLength it may well go on.
    PPPCOMP_INLINE Match best() const {
        return {min(alike(), limit), static_cast<unsigned>(Window::kSpan - rank_ % Window::kSpan)};
    }

    // Its length if the stretch had no end.
    PPPCOMP_INLINE unsigned alike() const { return rank_ / Window::kSpan; }

    const u8* const at;
    const unsigned position;
    const unsigned reach;
    const unsigned limit; // On the length.

private:
    unsigned least_nearness_;
    unsigned rank_ = 0;
};

} // namespace pppcomp::lzs
