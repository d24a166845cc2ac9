// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include <optional>

#include "capture/frame.hpp"
#include "hosted/internet.hpp"

namespace pppcomp::capture {

// A view of one IP datagram, of either version.
struct Datagram {
    // `packet` starts with its PPP protocol. Returns nothing if it is not IP, or not whole; but
    // one that is known to be `cut` need only have its header.
    static std::optional<Datagram> parse(Bytes packet, bool cut = false);

    Bytes packet;              // Protocol and datagram, cut to its IP length.
    Bytes addresses;           // The source, then the destination.
    Bytes payload;             // What follows IPv4's options or IPv6's extension headers.
    u8 transport = 0;          // The payload's protocol.
    bool states_length = true; // Offloading may leave the length 0; it is then all that there is.

    u32 id = 0;
    usize offset = 0; // Of a fragment's payload.
    bool more = false;

    bool is_v4() const { return protocol_of(packet) == protocol::kIpv4; }
    bool is_fragment() const { return offset || more; }
    Bytes source() const { return addresses.first(addresses.size() / 2); }
    Bytes destination() const { return addresses.from(addresses.size() / 2); }
    // The source address is bytewise below the destination.
    bool upward() const;

    // Where in the payload its checksum is, if it has one that can be checked here.
    std::optional<usize> checksum_at() const;
    u16 pseudo_header_sum() const;
    bool checksums_hold() const;

    // A packet like this one with another payload, and no IPv6 extension headers. `fragment` holds
    // an offset and a flag as IPv4 writes them. The payload's checksum is left as it is.
    Octets with_payload(Bytes other, u32 other_id, u16 fragment = 0) const;
};

} // namespace pppcomp::capture
