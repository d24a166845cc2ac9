// SPDX-License-Identifier: GPL-2.0-only OR MIT
// Link types are the LINKTYPE_ numbers of pcap and pcapng.
#pragma once

#include <optional>
#include <string>

#include "capture/frame.hpp"

namespace pppcomp::capture {

constexpr unsigned kPppWithWayLink = 204;

bool is_known_link(unsigned link_type);
std::string name_of_link(unsigned link_type);

// If the link is a serial line, how many octets the capture puts before each frame.
std::optional<usize> serial_prefix(unsigned link_type);

// Fills in the frame's packet, and what the link layer tells of its way, session and vantage.
void unwrap(unsigned link_type, Bytes captured, Frame& frame);

// The same for PPP, whose address, control and protocol fields may each be compressed.
void unwrap_ppp(Bytes captured, Carrier carrier, Frame& frame);

// If the packet is MPLS over PPP, puts what the labels carry in its place.
void strip_labels(Frame& frame);

} // namespace pppcomp::capture
