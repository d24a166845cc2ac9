// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "hosted/printable.hpp"
#include "tool/framing.hpp"

namespace pppcomp::tool {

struct UsageError : std::runtime_error {
    explicit UsageError(const std::string& text) : std::runtime_error(printable(text)) {}
};

enum class Command { kHelp, kVersion, kEstimate, kDecode };

struct Arguments {
    Command command = Command::kHelp;
    std::vector<std::string> inputs;
    std::string output;
    double speed = 0; // Bits a second; 0 if not given.
    Framing framing = Framing::kAsync;
    std::optional<double> loss; // The share of frames.
    std::optional<double> rtt;  // Seconds.
    bool collisions = false;    // Those losses are a half-duplex channel's.
    bool vj = true;
    bool json = false;
    std::vector<std::string> doubts; // How a number was read that may have meant something else.
};

extern const char* const kUsage;

// As an operator would write them: 0.5%, 600 ms, 1.5 s.
std::string as_percent(double share);
std::string as_time(double seconds);

// Throws UsageError.
Arguments parse_arguments(int argc, char** argv);

} // namespace pppcomp::tool
