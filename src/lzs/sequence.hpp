// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "core/platform.hpp"

namespace pppcomp::lzs {

// Where a frame stands to the one that came before it in its history.
enum class Order : u8 {
    kNext,
    kGap,   // Those between are lost, or late.
    kStale, // Its number has been passed, or more than half of all numbers were lost.
};

// Follows one history's sequence numbers, or coherency counts. Any number may come first.
class Sequence {
public:
    // `mask` has the bits of `count` that count.
    Order take(u16 count, u16 mask) {
        const unsigned skipped = (count - expected_) & mask_;
        expected_ = count + 1;
        mask_ = mask;
        if (likely(!skipped))
            return Order::kNext;
        return skipped > mask / 2U ? Order::kStale : Order::kGap;
    }

private:
    u16 expected_ = 0;
    u16 mask_ = 0; // Of the bits that are known.
};

} // namespace pppcomp::lzs
