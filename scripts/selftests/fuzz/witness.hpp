// SPDX-License-Identifier: GPL-2.0-only OR MIT
// What the targets for the pppcomp command share.
#pragma once

#include "fuzz/fuzz.hpp"
#include "tool/listener.hpp"

namespace pppcomp::fuzz {

// Checks what holds of every frame that comes out of a pipeline.
struct Witness final : tool::Listener {
    void take(capture::Frame&& frame, const tool::Treatment& treatment) override {
        frames++;
        REQUIRE(frame.packet.size() != 1);
        if (frame.packet.empty())
            return;
        REQUIRE(!frame.is_ppp() || frame.way != capture::Way::kUnknown);
        REQUIRE(!treatment.decompressed || protocol_of(frame.packet) != protocol::kCompressed);
        REQUIRE(!treatment.rebuilt || protocol_of(frame.packet) == protocol::kIpv4);
        taken.push_back(std::move(frame));
    }

    u64 frames = 0;
    std::vector<capture::Frame> taken;
};

inline u32 some_link_type(Script& script) {
    constexpr u32 kTypes[] = {0, 1, 9, 50, 51, 100, 101, 104, 105, 113, 166, 204, 276};
    return kTypes[script.octet() % std::size(kTypes)];
}

} // namespace pppcomp::fuzz
