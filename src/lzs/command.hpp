// SPDX-License-Identifier: GPL-2.0-only OR MIT
// What the plugin hands to a sender to have one history cleared. The layout is in pppcomp/lzs.h.
#pragma once

#include "core/ppp.hpp"
#include "lzs/rotation.hpp"

namespace pppcomp::lzs {

struct Command {
    u16 history = 0;
    Bytes frame = {}; // To be sent in its place; empty if the command is malformed.
    unsigned round_trip = Rotation::kGuessedRoundTrip;

    static Command read(Bytes packet) {
        constexpr usize kFrameAt = kProtocolSize + 2;
        if (packet.size() < kFrameAt + kProtocolSize)
            return {};
        const u16 history = load_be<u16>(&packet[kProtocolSize]);
        const Bytes rest = packet.from(kFrameAt);
        const ccp::Message ack = ccp::parse(rest.from(kProtocolSize));
        const usize size = kProtocolSize + ccp::kHeaderSize + ack.data.size();
        if (protocol_of(rest) == protocol::kCcp && ack.code && rest.size() == size + 1)
            return {history, rest.first(size), rest[size]};
        return {history, rest};
    }
};

} // namespace pppcomp::lzs
