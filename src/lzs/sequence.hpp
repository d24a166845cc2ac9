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
        const unsigned skipped = (count - expected_) & mask;
        expected_ = count + 1;
        return likely(!skipped && started_) ? Order::kNext : jump(skipped, mask);
    }

    void restart() {
        expected_ = late_ = passed_ = 0;
        started_ = false;
    }

    // The frames that were skipped and did not come late. It wraps, and outlasts a restart. This
    // may run beside the rest.
    u32 lost() const { return *static_cast<const volatile u32*>(&lost_); }

private:
    // A frame that seems further back than this follows an outage.
    static constexpr unsigned kReach = 16;

    Order jump(unsigned skipped, unsigned mask) {
        if (!started_) { // Most senders begin at 1, and some at 0.
            late_ = skipped - 1 < kReach ? skipped - 1 : 0;
            lost_ += late_;
            started_ = true;
            return Order::kNext;
        }
        if (const unsigned back = mask - skipped; back >= kReach) {
            // A gap that is shorter than foreseen shows that more came late.
            const int missing = max<int>(skipped - passed_, -late_);
            lost_ += missing;
            late_ = min<unsigned>(max(missing, 0), kReach);
            passed_ = 0;
        } else if (back) { // Or else it repeats the last.
            lost_ -= late_ != 0;
            late_ -= late_ != 0;
            passed_ += back;
        }
        return skipped > mask / 2U ? Order::kStale : Order::kGap;
    }

    u32 lost_ = 0;
    u16 expected_ = 0;
    u8 late_ = 0;   // How many of the latest gap may yet come.
    u8 passed_ = 0; // Numbers that a stale frame went back over, which the next gap skips again.
    bool started_ = false;
};

} // namespace pppcomp::lzs
