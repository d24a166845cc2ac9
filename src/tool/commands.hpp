// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include <string>

#include "capture/frame.hpp"
#include "capture/input.hpp"
#include "codec/codec.hpp"

namespace pppcomp::tool {

struct Arguments {
    std::string input;
    std::string output;
    double speed = 0; // Bits a second; 0 if not given.
    bool json = false;
};

// Each returns what was wrong with a file that could be read in part, having done what it could.
using Problems = std::vector<std::string>;
Problems estimate(const Arguments& arguments);
Problems decode(const Arguments& arguments);

// Gives `action` every frame that can be read.
template <typename Action>
Problems read_frames(FrameSource& source, Input& input, Action action) {
    Problems problems;
    u64 frames = 0;
    u64 cut = 0;
    try {
        for (Frame frame; source.next(frame); frames++) {
            cut += frame.cut;
            action(frame);
        }
        if (!frames)
            problems.push_back(input.name() + ": the file holds no frames");
    } catch (const Error& error) {
        problems.emplace_back(error.what());
    }
    input.hide_progress();
    if (cut)
        problems.push_back(input.name() + ": the snap length cut short " + std::to_string(cut) +
                           " of " + std::to_string(frames) +
                           " frames; capture again with tcpdump -s 0");
    return problems;
}

} // namespace pppcomp::tool
