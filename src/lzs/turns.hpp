// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include <pppcomp/lzs.h>

#include "lzs/rotation.hpp"

namespace pppcomp::lzs {

// Follows a sender that takes its histories in turn, and names those whose frame was lost.
//
// RFC 1974 lets a sender take them in any order, and a needless reset costs ratio. So this watches
// only a line that is known to lose frames, and speaks only while the order has been regular. It is
// a hint: the sequence numbers alone decide what is delivered.
class Turns {
public:
    // What the frame's sequence number says of its own history.
    enum Sign : u8 {
        kInSequence,
        kLate, // In sequence, though we took it for lost.
        kExpectedGap,
        kGap,   // A loss that we had not seen.
        kStale, // The number has been passed.
    };

    explicit Turns(bool for_good) : for_good_(for_good) {}

    // Calls `miss` with the number of each history that has lost a frame.
    template <typename Miss>
    void take(unsigned number, Sign sign, Miss miss) {
        if (sign == kGap)
            frames_left_ = kCleanFrames;
        if (!for_good_ && !frames_left_--) {
            *this = Turns(false);
            return;
        }
        const bool in_turn = number == last_ + 1U || (number == 1 && last_ == lap_);
        if (sign == kStale || (sign == kLate && !in_turn) || number > PPPCOMP_LZS_MAX_TX_HISTORIES)
            return;

        const bool repeats = !in_turn && number == last_;
        gaps_ = sign == kGap ? min(gaps_ + 1, kGapsInAnOutage + 1) : 0;
        if (trust_ >= 0 && gaps_ == kGapsInAnOutage) {
            name(1, lap_, miss);
        } else if (trust_ >= 0 && !in_turn && !repeats) {
            name(last_ + 1, number > last_ ? number - 1 : lap_, miss);
            name(1, number > last_ ? 0 : number - 1, miss);
        }
        trust_ = min(max(trust_ + (in_turn ? 2 : repeats ? -1 : -5), -kMaxTrust), kMaxTrust);
        last_ = number;
        lap_ = max(lap_, last_);
    }

private:
    // Trust lasts while one turn in four is lost, or while bursts are of two frames.
    static constexpr int kMaxTrust = 24;
    // So many gaps in a row show that whole laps were lost.
    static constexpr int kGapsInAnOutage = 2;

    template <typename Miss>
    void name(unsigned first, unsigned last, Miss miss) {
        for (; first <= last; first++) {
            frames_left_ = kCleanFrames;
            miss(first);
        }
    }

    bool for_good_;
    u8 last_ = 0;
    u8 lap_ = 0; // The highest number so far.
    u8 gaps_ = 0;
    int trust_ = 0;
    u16 frames_left_ = 0; // Until the line counts as clean.
};

} // namespace pppcomp::lzs
