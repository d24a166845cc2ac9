// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "lzs/rotation.hpp"

namespace pppcomp::lzs {
namespace {

// Rarer losses than one in so many frames cost less than the ratio that rotation gives up.
constexpr u16 kCleanFrames = 1024;
constexpr u8 kVote = 31; // Each vote fades by an eighth at the next, so their sum fits an octet.

} // namespace

unsigned Rotation::next(unsigned histories) {
    // The other histories' bursts must fill a round trip. More histories than that add nothing.
    const unsigned others = min(histories - 1, round_trip_ + 1U);
    const unsigned extra = chance_ >> 30 == 3; // One burst in four.
    if (burst_ > extra && (burst_ - extra) * others >= round_trip_) {
        turn_ = turn_ >= others ? 0 : turn_ + 1;
        burst_ = 0;
        chance_ = chance_ * 1664525 + 1013904223;
    }
    burst_++;
    return turn_;
}

void Rotation::record(unsigned history) {
    sent_in_[++now_] = history;
    used_ |= 1U << history;
    frames_left_ -= active();
}

void Rotation::take_reset(unsigned history, u8 id) {
    if (!(used_ >> history & 1))
        return;
    if (!active()) {
        turn_ = history;
        burst_ = 0;
    } else if (id != last_ids_[history]) { // A repeated request tells of the peer's timer.
        measure(history);
    }
    last_ids_[history] = id;
    frames_left_ = kCleanFrames;
}

void Rotation::measure(unsigned history) {
    unsigned best = 0;
    for (unsigned age = 0; age < kAges; age++) {
        const bool possible = sent_in_[static_cast<u8>(now_ - age)] == history;
        votes_[age] += possible * kVote - votes_[age] / 8;
        if (votes_[age] > votes_[best])
            best = age;
    }
    // Of neighbours that tie, the oldest is the safest.
    while (best + 1 < kAges && votes_[best + 1] == votes_[best])
        best++;
    round_trip_ = best;
}

} // namespace pppcomp::lzs
