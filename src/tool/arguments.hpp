// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include <optional>
#include <stdexcept>
#include <string>

#include "tool/framing.hpp"

namespace pppcomp::tool {

struct UsageError : std::runtime_error {
    using std::runtime_error::runtime_error;
};

enum class Command { kHelp, kVersion, kEstimate, kDecode };

struct Arguments {
    Command command = Command::kHelp;
    std::string input;
    std::string output;
    double speed = 0; // Bits a second; 0 if not given.
    Framing framing = Framing::kAsync;
    std::optional<double> loss; // The share of frames.
    std::optional<double> rtt;  // Seconds.
    bool vj = true;
    bool json = false;
};

extern const char* const kUsage;

// Throws UsageError.
Arguments parse_arguments(int argc, char** argv);

} // namespace pppcomp::tool
