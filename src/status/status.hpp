// SPDX-License-Identifier: GPL-2.0-only OR MIT
// pppcomp status.
#pragma once

#include <optional>
#include <string>

namespace pppcomp::status {

struct Request {
    std::string interface; // Empty for all.
    bool json = false;
    bool watch = false;
    bool help = false;
    std::string error; // What is wrong with the words.
};

// Empty if the words are for another command.
std::optional<Request> parse_request(int argc, char** argv);

// Throws std::runtime_error. A watch ends only when standard output fails.
void show(const Request& request);

} // namespace pppcomp::status
