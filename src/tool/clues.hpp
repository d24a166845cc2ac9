// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include <array>

#include "capture/datagram.hpp"
#include "tool/listener.hpp"

namespace pppcomp::tool {

// What a link's packets have shown of its two ends: their magic numbers, the requests that they
// have made, and the addresses behind them.
class Clues {
public:
    // Costs say how unlikely something is. A gap of more than kDoubt settles a question.
    static constexpr int kDoubt = 2;
    static constexpr int kLostStep = 4;

    // The cost of believing that the frame went its way. It is believed from then on.
    int weigh(const Frame& frame, const Treatment& treatment);

private:
    struct Request {
        enum State { kRefused, kNone, kWaiting, kGranted }; // In the order of a new one's cost.

        u16 protocol = 0;
        State state = kNone;
        u8 id = 0;
        capture::Digest options;
    };

    struct Host {
        capture::Digest address;
        bool behind[2] = {};
        bool hearsay = false; // Only IPCP has said so.
    };

    int weigh_control(u16 number, const ccp::Message& message, bool end);
    int weigh_magic(Bytes magic, bool end);
    int weigh_datagram(const capture::Datagram& datagram, bool end);
    int weigh_ping(const capture::Datagram& datagram, bool end);
    std::optional<int> weigh_host(Bytes address, bool end, bool hearsay);
    Request& request_of(u16 number, bool end);

    u32 magic_[2] = {};
    u32 last_ping_[2] = {}; // Its identifier and number.
    std::array<Request, 8> requests_[2];
    std::array<Host, 61> hosts_;
};

} // namespace pppcomp::tool
