// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "capture/copies.hpp"
#include "capture/files.hpp"
#include "capture/tunnels.hpp"
#include "tool/directions.hpp"

namespace pppcomp::tool {

// What was wrong with a file that could be read in part.
using Problems = std::vector<std::string>;

// The way from a file's frames to plain packets, for both commands: out of tunnels, rid of copies,
// given a direction, and unpacked. A tunnel inside a PPP link is left to the listener.
class Pipeline {
public:
    enum class Open { kAllTunnels, kNoneOnPppInterfaces };

    Pipeline(Listener& listener, Open open);

    // Adds every frame that can be read, and finishes.
    Problems read(capture::Files& input);

    void add(Frame&& frame);
    void finish();

    const Directions& directions() const { return directions_; }
    bool overflowed() const { return follower_.overflowed(); }

private:
    Listener& listener_;
    Open open_;
    Follower follower_;
    Directions directions_;
    capture::Copies copies_;
    capture::Tunnels tunnels_;
};

std::string too_many_sessions(const capture::Files& input);
std::string nested_too_deep(const capture::Files& input, u64 frames);

} // namespace pppcomp::tool
