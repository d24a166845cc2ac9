// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "lzs/match_finder.hpp"

namespace pppcomp::lzs {

// Weighs candidates for a match at one position by their first eight octets.
//
// A candidate is given by how far back it lies, modulo kSpan, so even a stale one can be compared
// before it is found to be in reach. The first of the longest wins: give the nearest first.
class Probe {
public:
    PPPCOMP_INLINE Probe(const Stretch& stretch, unsigned index)
        : at_(stretch.data + index), held_(stretch.held + index) {}

    // Takes the candidate if its first two octets are alike, and looks no further into it.
    PPPCOMP_INLINE bool take_pair(unsigned distance) {
        const usize offset = distance % Window::kSpan;
        if (!starts_alike(offset) || unlikely(!in_reach(offset)))
            return false;
        best_ = {kMinLength, static_cast<unsigned>(offset)};
        return true;
    }

    // The next three weigh a candidate to the same effect, once a pair is taken, and differ in
    // cost. Each returns true if all eight octets are alike, which ends the weighing.

    // One that was found by its start mostly fails at the octet that would make it the longest.
    PPPCOMP_INLINE bool weigh_by_end(unsigned distance) {
        const usize offset = distance % Window::kSpan;
        return unlikely((at_ - offset)[best_.length] == at_[best_.length]) && compare(offset);
    }

    // One that was found by that octet mostly fails at its start.
    PPPCOMP_INLINE bool weigh_by_start(unsigned distance) {
        const usize offset = distance % Window::kSpan;
        return unlikely(starts_alike(offset)) && compare(offset);
    }

    // At even odds, a deep pipeline does better to compare it all than to guess.
    PPPCOMP_INLINE bool weigh_at_even_odds(unsigned distance) {
        if constexpr (!kDeepPipeline)
            return weigh_by_end(distance);
        const usize offset = distance % Window::kSpan;
        const unsigned alike = alike_of_eight(at_, at_ - offset);
        if (unlikely(alike == kLongLength))
            return compare(offset);
        const unsigned length = select(in_reach(offset), alike, 0U);
        best_.offset = select<unsigned>(length > best_.length, offset, best_.offset);
        best_.length = max(best_.length, length);
        return false;
    }

    // It may run past the end of the stretch.
    PPPCOMP_INLINE Match best() const { return best_; }

private:
    PPPCOMP_INLINE bool in_reach(usize offset) const { return offset - 1 < held_; }

    PPPCOMP_INLINE bool starts_alike(usize offset) const {
        return load<u16>(at_) == load<u16>(at_ - offset);
    }

    PPPCOMP_INLINE bool compare(usize offset) {
        if (unlikely(!in_reach(offset)))
            return false;
        const unsigned alike = alike_of_eight(at_, at_ - offset);
        if (alike > best_.length)
            best_ = {alike, static_cast<unsigned>(offset)};
        return alike == kLongLength;
    }

    const u8* at_;
    usize held_;
    Match best_ = kNoMatch;
};

} // namespace pppcomp::lzs
