// SPDX-License-Identifier: GPL-2.0-only OR MIT
// Frame check sequences (RFC 1662), and captures that keep them.
#pragma once

#include "core/span.hpp"

namespace pppcomp::capture {

constexpr u8 kFlag = 0x7e;
constexpr u8 kEscape = 0x7d; // The next octet has 0x20 flipped.

// Whether the last `size` octets of `frame`, 2 or 4, are the right FCS for the rest.
bool ends_in_fcs(Bytes frame, usize size);

// Whether one interface's frames end in an FCS. Few files say, so it is learnt from the frames.
class KeptFcs {
public:
    void declare(usize size);
    usize size() const { return size_; }

    // Each takes any FCS off `captured`, and returns false if it was wrong.
    bool strip(Bytes& captured);
    bool strip_declared(Bytes& captured) const;

private:
    usize size_ = 0;
    usize last_match_ = 0; // The size of what looked like an FCS in the last frame.
    u64 frames_ = 0;
};

} // namespace pppcomp::capture
