// SPDX-License-Identifier: GPL-2.0-only OR MIT
// Link types are the LINKTYPE_ numbers of pcap and pcapng.
#pragma once

#include <string>

#include "capture/frame.hpp"

namespace pppcomp::capture {

constexpr unsigned kPppLink = 9;
constexpr unsigned kPppWithWayLink = 204;
constexpr unsigned kCiscoWithWayLink = 205;

bool is_known_link(unsigned link_type);
std::string name_of_link(unsigned link_type);

// Some systems have written PPP under these.
bool is_loopback_link(unsigned link_type);
// These are unwrapped once SerialLine has done its part.
bool is_serial_link(unsigned link_type);

inline bool marks_way(unsigned link_type) {
    return link_type == kPppWithWayLink || link_type == kCiscoWithWayLink;
}

// Whether these octets start a PPP frame, and could hardly be anything else.
bool is_plainly_ppp(Bytes octets);

// Fills in the frame's packet, and what the link layer tells of its way, session and vantage.
void unwrap(unsigned link_type, Bytes captured, Frame& frame);

// The same for PPP, whose address, control and protocol fields may each be compressed.
void unwrap_ppp(Bytes captured, Carrier carrier, Frame& frame);

// If the packet is MPLS over PPP, puts what the labels carry in its place.
void strip_labels(Frame& frame);

} // namespace pppcomp::capture
