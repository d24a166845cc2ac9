// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "tool/sample.hpp"

namespace pppcomp::tool {

struct Choice {
    bool worthwhile = false;
    std::string method = "none";
    std::string options;
    std::string far_end;
    double ratio = 1; // Allowing for loss.
};

// Shares are of the packets, and count those that arrive at the first try.
struct LossAdvice {
    double in_flight;
    double delivered_plain;
    double delivered_by_one; // With one history, as Deflate and BSD-Compress have.
    double delivered_by_lzs;
    unsigned histories; // What the plugin will choose. It is not for giving to pppd.
};

struct Advice {
    std::string withheld; // Why there is no verdict; empty if there is one.
    Choice best;
    Choice lzs_only;
    std::optional<LossAdvice> loss;
    std::vector<std::string> notes;
};

double ratio_of(const Sample& sample, const Method& method);

// The sample must have a packet.
Advice advise(const Sample& sample, const Arguments& arguments);

} // namespace pppcomp::tool
