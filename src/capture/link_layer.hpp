// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "capture/frame.hpp"

namespace pppcomp::tool {

// `link_type` is one of libpcap's DLT_ numbers.
bool is_known_link(int link_type);

// Fills in the frame's packet, and what the link layer tells of its way and session.
void unwrap(int link_type, Bytes captured, Frame& frame);

// The same for PPP, whose address, control and protocol fields may each be compressed.
void unwrap_ppp(Bytes captured, Frame& frame);

struct Datagram {
    Bytes packet; // Protocol and datagram, cut to its IP length; empty if not one, or not whole.
    bool upward;  // The source address is bytewise below the destination.
};

Datagram find_datagram(Bytes packet);

} // namespace pppcomp::tool
