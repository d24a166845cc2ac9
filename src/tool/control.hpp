// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include <optional>

#include "core/ppp.hpp"

namespace pppcomp::tool {

// The message in a frame of LCP, CCP or their like.
inline ccp::Message message_of(Bytes packet) {
    return protocol_of(packet) >= protocol::kFirstControl ? ccp::parse(packet.from(kProtocolSize))
                                                          : ccp::Message();
}

// The value of the first option of a type, among those of a Configure packet.
inline std::optional<Bytes> find_option(Bytes options, u8 type) {
    while (options.size() >= 2 && options[1] >= 2 && options[1] <= options.size()) {
        if (options[0] == type)
            return options.first(options[1]).from(2);
        options = options.from(options[1]);
    }
    return std::nullopt;
}

} // namespace pppcomp::tool
