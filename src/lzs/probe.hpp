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
        if (load<u16>(at_) != load<u16>(at_ - offset) || unlikely(!in_reach(offset)))
            return false;
        best_ = {kMinLength, static_cast<unsigned>(offset)};
        return true;
    }

    // Returns true if all eight are alike, which ends the weighing.
    //
    // Whether a candidate is any good cannot be predicted. Most fail at the octet that would make
    // them the longest, but a deep pipeline does better to compare them all than to branch on that.
    PPPCOMP_INLINE bool consider(unsigned distance) {
        const usize offset = distance % Window::kSpan;
        const u8* const from = at_ - offset;
        if (!kDeepPipeline && likely(from[best_.length] != at_[best_.length]))
            return false;
        const unsigned alike = alike_of_eight(at_, from);
        if (unlikely(alike == kLongLength) && in_reach(offset)) {
            best_ = {kLongLength, static_cast<unsigned>(offset)};
            return true;
        }
        if constexpr (kDeepPipeline) {
            const unsigned length = select(in_reach(offset), alike, 0U);
            best_.offset = select<unsigned>(length > best_.length, offset, best_.offset);
            best_.length = max(best_.length, length);
        } else if (alike > best_.length && likely(in_reach(offset))) {
            best_ = {alike, static_cast<unsigned>(offset)};
        }
        return false;
    }

    // It may run past the end of the stretch.
    PPPCOMP_INLINE Match best() const { return best_; }

private:
    PPPCOMP_INLINE bool in_reach(usize offset) const { return offset - 1 < held_; }

    const u8* at_;
    usize held_;
    Match best_ = kNoMatch;
};

} // namespace pppcomp::lzs
