// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include <deque>

#include "capture/ip_fragments.hpp"

namespace pppcomp::capture {

// Takes PPP out of L2TP (RFC 2661) and PPTP (RFC 2637). Other frames pass through.
class Tunnels {
public:
    // Pairs of hosts whose fragments are put together.
    static constexpr usize kMaxTunnels = 256;

    explicit Tunnels(Sink sink);
    Tunnels(const Tunnels&) = delete;

    void add(Frame&& frame);
    void finish() { fragments_.finish(); }

private:
    bool joins_tunnel_ends(const Datagram& datagram);
    void open(Frame&& frame);

    Sink sink_;
    IpFragments fragments_;
    std::deque<Digest> ends_; // The most recently seen first.
};

} // namespace pppcomp::capture
