// SPDX-License-Identifier: GPL-2.0-only OR MIT
// What is known of each PPP link in this network namespace.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/platform.hpp"

namespace pppcomp::status {

using Count = std::optional<u64>; // Empty if it is not known.

struct Direction {
    // The CCP option that runs, or all 0 if none does. Empty if that is not known.
    std::vector<u8> option;
    std::string reason;
    Count before, after, packets, lost, discarded, resets;
    bool lost_is_estimate = false;
    bool discarded_is_estimate = false;
};

// Its strings are as they were found, and not safe to print.
struct Link {
    int index = 0;
    std::string name;
    bool has_plugin = false;
    std::string state; // CCP's.
    Count round_trip;  // Milliseconds.
    Count next_try;    // Seconds from now. At 0 it waits for traffic.
    Direction received, sent;
};

using Links = std::vector<Link>;

// Throws std::runtime_error if the interfaces cannot be listed.
Links survey();

} // namespace pppcomp::status
