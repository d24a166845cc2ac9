// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "tool/pipeline.hpp"

namespace pppcomp::tool {

Pipeline::Pipeline(Listener& listener, Open open)
    : listener_(listener), open_(open), directions_(follower_, listener),
      copies_(capture::Copies::Of::kPppFrames,
              [this](Frame&& frame) { directions_.add(std::move(frame)); }),
      tunnels_([this](Frame&& frame) { copies_.add(std::move(frame)); }) {}

void Pipeline::add(Frame&& frame) {
    if (frame.is_ppp() || (frame.on_ppp_interface && open_ == Open::kNoneOnPppInterfaces))
        copies_.add(std::move(frame));
    else
        tunnels_.add(std::move(frame));
}

void Pipeline::finish() {
    tunnels_.finish();
    copies_.finish();
    directions_.finish();
    follower_.finish(listener_);
}

Problems Pipeline::read(capture::Files& input) {
    u64 cut = 0;
    u64 too_deep = 0;
    for (Frame frame; input.next(frame); frame = {}) {
        cut += frame.cut;
        too_deep += frame.omission == capture::Omission::kTooDeep;
        add(std::move(frame));
    }
    finish();
    input.hide_progress();

    Problems problems = input.problems();
    if (!input.frames() && problems.empty())
        problems.push_back(input.name() + ": the file holds no frames");
    if (cut)
        problems.push_back(input.name() + ": the snap length cut short " + std::to_string(cut) +
                           " of " + std::to_string(input.frames()) +
                           " frames; capture again with tcpdump -s 0");
    if (too_deep)
        problems.push_back(nested_too_deep(input, too_deep));
    if (overflowed())
        problems.push_back(too_many_sessions(input));
    return problems;
}

std::string too_many_sessions(const capture::Files& input) {
    return input.name() + ": the file is past the limit of " +
           std::to_string(Follower::kMaxSessions) +
           " compressed sessions at a time, so some were not decoded; pick out fewer with "
           "tshark -Y FILTER -w";
}

std::string nested_too_deep(const capture::Files& input, u64 frames) {
    return input.name() + ": " + std::to_string(frames) + " frames are nested past the limit of " +
           std::to_string(capture::kMaxNesting) + " levels";
}

} // namespace pppcomp::tool
