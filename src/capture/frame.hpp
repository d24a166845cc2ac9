// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include <array>
#include <sys/time.h>

#include "core/ppp.hpp"
#include "hosted/octets.hpp"

namespace pppcomp::tool {

enum class Way { kReceived, kSent, kUnknown };

// One frame of a capture or recording, out of its link-layer wrapping.
struct Frame {
    u64 number = 0; // From 1, as Wireshark counts.
    timeval time = {};
    Octets packet;    // A two-octet PPP protocol and the data; empty if it is neither PPP nor IP.
    bool ppp = false; // The link was PPP or PPPoE.
    bool cut = false; // The snap length cut it short.
    bool damaged = false; // Its frame check sequence is wrong.
    Way way = Way::kUnknown;
    // PPPoE only: the session number, then the lower Ethernet address and the higher.
    std::array<u8, 14> session = {};
};

class FrameSource {
public:
    virtual ~FrameSource() = default;
    // Returns false at the end of the file. Throws Error if the rest cannot be read.
    virtual bool next(Frame& frame) = 0;
};

} // namespace pppcomp::tool
