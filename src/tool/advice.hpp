// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "tool/sample.hpp"

namespace pppcomp::tool {

struct Choice {
    bool worthwhile = false;
    std::string method = "none";
    std::string options;
    std::string far_end;
    double ratio = 1;
    double delivered = 1; // The share of packets, under --loss.
};

struct LossAdvice {
    double in_flight;
    double delivered_by_one; // With one history, as Deflate and BSD-Compress have.
    unsigned histories;      // What the choice supposes. It is not for giving to pppd.
    Choice choice;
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
