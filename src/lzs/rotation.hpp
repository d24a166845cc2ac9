// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "core/platform.hpp"

namespace pppcomp::lzs {

// The histories that a lossy line is given: the first count whose lap outlasts a reset.
constexpr unsigned kHistoryCounts[] = {16, 32, 72};

// Rarer losses than one in so many frames cost less than the ratio that rotation gives up. The
// plugin waits for so many round trips too, before it negotiates one history again.
constexpr u16 kCleanFrames = 1024;
constexpr unsigned kCleanRoundTrips = 100;

// The frames that must pass between two turns of a history, for it to be reset in between: a round
// trip, the plugin's delay, and a burst of losses.
constexpr unsigned safe_lap(unsigned round_trip) {
    return round_trip * 5 / 4 + 10;
}

// Takes the histories in turn while the line loses frames, so that a loss costs few or none.
//
// With one frame to a turn, the receiver sees a loss at the very next frame, as a skipped history
// (turns.hpp), and has that history reset before its next turn. If there are too few histories for
// a lap to outlast the round trip, frames are put in between the turns:
//
// - For a peer that asked for its histories because of loss, in the last one, which is set aside
//   and cleared each time. Such a frame rests on no other, so it costs ratio and no packet.
// - For any other, in the history before. A loss then costs the rest of that burst.
//
// The sender has no clock. The plugin tells it the round trip, in frames, with each reset.
class Rotation {
public:
    // Too long a guess costs less than too short a one.
    static constexpr unsigned kGuessedRoundTrip = 40;

    // The frames in a lap of bursts: those of the other histories must fill a round trip.
    static constexpr unsigned lap_of_bursts(unsigned histories, unsigned round_trip) {
        return max(histories, (round_trip + 2) * histories / (histories - 1));
    }

    // With `for_good` it has begun, and never ends.
    Rotation(unsigned histories, bool for_good) : histories_(histories), for_good_(for_good) {
        if (for_good)
            span_ = lap_ = histories - 1;
    }

    // The receiver starts at the first history too.
    void restart() { *this = Rotation(histories_, for_good_); }

    bool active() const { return span_ != 0; }
    unsigned span() const { return span_; }
    // The next frame is to rest on no other.
    bool stands_alone() const { return for_good_ && between_turns(); }
    unsigned history() const {
        if (!between_turns())
            return turn_;
        return for_good_ ? span_ : (turn_ ? turn_ : span_) - 1;
    }

    // A packet has gone in this history. A native one uses up no turn.
    void record(unsigned chosen, bool native) {
        used_ = max<u8>(used_, chosen + 1);
        frames_left_ -= frames_left_ != 0;
        if (between_turns()) {
            owed_ -= span_;
        } else if (active() && chosen == turn_ && !native) {
            owed_ += lap_ - span_;
            turn_ = turn_ + 1 < span_ ? turn_ + 1 : 0;
            if (!turn_ && !frames_left_ && !for_good_) // Only here would the receiver see no skip.
                span_ = owed_ = 0;
        }
    }

    void take_reset(unsigned history, unsigned round_trip) {
        if (for_good_) {
            lap_ = max<unsigned>(span_, safe_lap(round_trip));
        } else if (history < used_) {
            // More histories cost ratio, and fewer than before would look like a loss.
            span_ = max<unsigned>(span_, min<unsigned>(histories_, safe_lap(round_trip)));
            lap_ = lap_of_bursts(span_, round_trip);
            frames_left_ = kCleanFrames;
        }
    }

private:
    bool between_turns() const { return active() && owed_ >= span_; }

    u8 histories_;
    bool for_good_;
    u8 used_ = 0; // No history past these has had a frame.
    u8 span_ = 0; // The histories in a lap,
    u16 lap_ = 0; // and its frames.
    u8 turn_ = 0;
    u16 owed_ = 0;        // Frames to put in before the next turn, times the span.
    u16 frames_left_ = 0; // Until the line counts as clean.
};

} // namespace pppcomp::lzs
