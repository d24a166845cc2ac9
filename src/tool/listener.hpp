// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include <string>

#include "capture/frame.hpp"

namespace pppcomp::tool {

using capture::Error;
using capture::Frame;
using capture::Way;

// What was done to a frame on its way to being a plain packet, and where that stopped.
struct Treatment {
    enum class Left { kNothing, kFragment, kCompressed, kVj };

    bool joined = false; // From multilink fragments.
    bool decompressed = false;
    bool after_gap = false; // Decompressed, though a frame before it is missing.
    bool rebuilt = false;   // From a VJ header.
    Left left = Left::kNothing;

    bool changed() const { return joined || decompressed || rebuilt; }
};

struct Place {
    u64 frame;
    u64 output; // Its number in the output.
    Way way;
};

// Whoever is following a file's links.
class Listener {
public:
    virtual ~Listener() = default;

    // Every frame comes here, with a packet or not; multilink fragments come joined.
    virtual void take(Frame&& frame, const Treatment& treatment) = 0;

    // What a person would want to know. It may come well after the frame that it is about.
    virtual void note(const Place& /*place*/, const std::string& /*event*/) {}
    // Of a frame that is about to be taken.
    virtual Place place_of(const Frame& frame) const { return {frame.number, 0, frame.way}; }

    // A direction has just fallen out of step, or been reset when it had.
    virtual void lose_step() {}
    virtual void regain_step() {}
};

} // namespace pppcomp::tool
