// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "lzs/format.hpp"

namespace pppcomp::lzs {

// One history's octets, with room after them for the next ones, so that a match never wraps.
// A packet that outgrows the room is coded in stretches, with a slide between them.
//
// At least kBehind octets before end() are addressable, of which the last held() are history, and
// so are kSlack octets past the room: the coders load and store whole words without looking.
class Window {
public:
    static constexpr usize kSpan = kMaxOffset + 1;
    static constexpr usize kBehind = kSpan + 8;
    static constexpr usize kMaxRoom = 1976; // Keeps a history within 4 KiB.
    static constexpr usize kSlack = 32;

    void clear() { held_ = 0; }

    u8* end() { return bytes_ + end_; }
    usize held() const { return held_; }

    // Returns the room, which is at least `wanted` unless that is more than kMaxRoom.
    usize make_room(usize wanted) {
        if (end_ + wanted > kBehind + kMaxRoom) {
            copy_overlapping(bytes_ + kBehind - held_, {end() - held_, held_});
            end_ = kBehind;
        }
        return kBehind + kMaxRoom - end_;
    }

    // Makes history of `size` octets written at end(), which may reach into the slack.
    void commit(usize size) {
        end_ += size;
        held_ = min<usize>(held_ + size, kMaxOffset);
    }

private:
    u16 end_ = kBehind;
    u16 held_ = 0;
    u8 bytes_[kBehind + kMaxRoom + kSlack];
};

} // namespace pppcomp::lzs
