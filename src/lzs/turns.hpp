// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "lzs/options.hpp"
#include "lzs/rotation.hpp"
#include "lzs/sequence.hpp"

namespace pppcomp::lzs {

// Follows a sender that takes its histories in turn, and names those whose frame was lost.
//
// RFC 1974 lets a sender take them in any order, and a needless reset costs ratio. So this watches
// only a line that is known to lose frames, and speaks only while the order has been regular. It is
// a hint: the sequence numbers alone decide what is delivered.
class Turns {
public:
    // What a frame says of its own history.
    enum Sign : u8 {
        kNoNews,
        kLate,       // It is in sequence, though we took it for lost.
        kUnforeseen, // It is out of sequence, and no skipped turn had told of that.
    };

    explicit Turns(const Settings& settings) : for_good_(settings.in_turn()) {
        // Only sequence numbers bear a name out. The history that is set aside takes no turn.
        if (settings.option.histories > 1 && settings.option.check == PPPCOMP_LZS_SEQUENCE)
            watched_ = settings.option.histories_sent() - for_good_;
    }

    void restart() {
        for (u8& misses : misses_)
            misses = 0;
        frames_left_ = 0;
        begin_after(0, 0);
    }

    bool watches(usize number) const { return number <= watched_; }

    // For each frame of a history that it watches. Calls `miss` with the number of each history
    // that has lost a frame.
    template <typename Miss>
    Sign take(unsigned number, Order order, Miss miss) {
        const bool named = misses_[number - 1];
        const bool late = named && order == Order::kNext;
        const bool surprise = !named && order == Order::kGap;

        if (for_good_ || frames_left_) {
            frames_left_ -= frames_left_ != 0;
            if (order != Order::kStale && (!late || is_due(number)))
                follow(number, surprise, miss);
        } else if (order == Order::kGap) {
            begin_after(number, -1); // Nothing is known of the order yet.
        }
        // Only a gap proves a loss. Names that kept the watch going could all be needless.
        if (order == Order::kGap)
            frames_left_ = kCleanFrames;
        misses_[number - 1] = 0;
        return late ? kLate : surprise || order == Order::kStale ? kUnforeseen : kNoNews;
    }

private:
    // Trust lasts while one turn in four is lost, or while bursts are of two frames.
    static constexpr int kTrustForTurn = 2;
    static constexpr int kTrustForRepeat = -1;
    static constexpr int kTrustForSkip = -5;
    static constexpr int kMaxTrust = 24;
    // So many unforeseen gaps in a row show that whole laps were lost.
    static constexpr int kGapsInAnOutage = 2;
    // After so many the sender has dropped the history from its lap.
    static constexpr u8 kMaxMisses = 3;

    void begin_after(unsigned number, int trust) {
        last_ = lap_ = number;
        gaps_ = 0;
        trust_ = trust;
    }

    bool is_due(unsigned number) const {
        return number == last_ + 1U || (number == 1 && last_ == lap_);
    }

    template <typename Miss>
    void follow(unsigned number, bool surprise, Miss miss) {
        const bool due = is_due(number);
        const bool skips = !due && number != last_;
        gaps_ = surprise ? min(gaps_ + 1, kGapsInAnOutage + 1) : 0;
        if (trust_ >= 0 && gaps_ == kGapsInAnOutage) {
            name(1, lap_, miss);
        } else if (trust_ >= 0 && skips) {
            const bool wraps = number < last_;
            if (wraps)
                name(last_ + 1, lap_, miss);
            name(wraps ? 1 : last_ + 1, number - 1, miss);
        }
        trust_ += due ? kTrustForTurn : skips ? kTrustForSkip : kTrustForRepeat;
        trust_ = min(max(trust_, -kMaxTrust), kMaxTrust);
        last_ = number;
        lap_ = max(lap_, last_);
    }

    template <typename Miss>
    void name(unsigned first, unsigned last, Miss miss) {
        for (unsigned number = first; number <= last; number++) {
            if (misses_[number - 1] < kMaxMisses) {
                misses_[number - 1]++;
                miss(number);
            }
        }
    }

    bool for_good_;
    u8 watched_ = 0;
    u8 last_ = 0;
    u8 lap_ = 0; // The highest number so far.
    u8 gaps_ = 0;
    int trust_ = 0;
    u16 frames_left_ = 0;                          // Until the line counts as clean.
    u8 misses_[PPPCOMP_LZS_MAX_TX_HISTORIES] = {}; // Turns skipped since each one's last frame.
};

} // namespace pppcomp::lzs
