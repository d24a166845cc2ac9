// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include <deque>

#include "capture/ip_fragments.hpp"

namespace pppcomp::capture {

// Takes PPP out of L2TP (RFC 2661) and PPTP (RFC 2637). Other frames pass through. On a port
// other than its own, L2TP is known from the first message that could be nothing else.
class Tunnels {
public:
    // Pairs of hosts whose fragments are put together, and pairs of other ports.
    static constexpr usize kMaxTunnels = 256;

    explicit Tunnels(Sink sink);
    Tunnels(const Tunnels&) = delete;

    void add(Frame&& frame);
    void finish() { fragments_.finish(); }

private:
    bool is_known_tunnel(const Datagram& datagram);
    bool joins_tunnel_ends(const Datagram& datagram);
    void open(Frame&& frame);

    Sink sink_;
    IpFragments fragments_;
    // The most recently seen first.
    std::deque<Digest> ends_;
    std::deque<Digest> ports_;
};

// Whether it is plainly a tunnel's, with a compressed or encrypted PPP frame inside.
bool tunnels_compressed_frame(const Datagram& datagram);

} // namespace pppcomp::capture
