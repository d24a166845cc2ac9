// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "capture/fcs.hpp"
#include "capture/frame.hpp"

namespace pppcomp::capture {

// What one interface's capture keeps around each frame of a serial line, without saying so:
//
//     [direction [03]] [7E] frame, perhaps still escaped [FCS] [7E]
//
// Few frames show that beyond doubt, so it is learnt from those that do. The FCS is KeptFcs's.
class SerialLine {
public:
    // Whether a record, whatever its link type, is plainly a PPP frame.
    static bool recognises(Bytes captured);

    explicit SerialLine(bool marks_way) : declared_(marks_way) {}

    // Each takes its part off `captured`, in this order. What is left may lie in `room`.
    Way strip_way(Bytes& captured);
    void strip_framing(Bytes& captured, bool cut, Octets& room);

private:
    bool declared_;
    usize way_size_ = 0;
    bool escaped_ = false;
    int closed_ = 0; // Frames with a closing flag, less those without.
    u64 frames_ = 0;
};

} // namespace pppcomp::capture
