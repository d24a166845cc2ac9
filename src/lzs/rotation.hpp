// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include <pppcomp/lzs.h>

#include "core/platform.hpp"

namespace pppcomp::lzs {

// Takes the histories in turn while the line loses frames, so that a loss costs few.
//
// A lost frame stops its history for a round trip. So each history gets a short burst, and then
// rests for a round trip, in which it can be reset. A loss then costs the rest of one burst: less
// than if the histories took one frame each, and with a better ratio.
//
// The sender has no clock. It measures the round trip in frames: a Reset-Request is a vote for
// every age at which a frame went in that history, and only the true age gets every vote. Bursts
// vary in length by chance, or ages a whole lap apart could not be told from each other.
class Rotation {
public:
    bool active() const { return frames_left_ != 0; }

    // The history whose turn it is. Call it once for each frame that is free to go in any.
    unsigned next(unsigned histories);

    // Every frame is recorded, however its history was chosen.
    void record(unsigned history);

    // `id` is the Reset-Request's identifier.
    void take_reset(unsigned history, u8 id);

private:
    static constexpr unsigned kAges = 256;

    void measure(unsigned history);

    u8 sent_in_[kAges] = {}; // A ring of the last frames' histories.
    u8 votes_[kAges] = {};
    u8 last_ids_[PPPCOMP_LZS_MAX_TX_HISTORIES] = {};
    u32 used_ = 0; // A bit for each history that has had a frame.
    u32 chance_ = 0;
    u16 frames_left_ = 0; // Until the line counts as clean.
    u16 burst_ = 0;       // Frames in this turn so far.
    u8 round_trip_ = 40;  // Until measured. Too long a guess costs less than too short a one.
    u8 turn_ = 0;
    u8 now_ = 0;
};

} // namespace pppcomp::lzs
