// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "codec/codec.hpp"

namespace pppcomp::tool {

// One direction of the real LZS sender, run as the plugin runs it on a lossy line: with its
// histories in turn, or with none, and with a reset for each frame that the line would lose.
class LossyLzs {
public:
    LossyLzs(u16 histories, double loss);

    // As Compressor::compress(). `in_flight` is the round trip, in packets.
    usize compress(Bytes packet, Buffer frame, usize in_flight);

    // A long call starts its histories once, but a short sample would do little else.
    bool is_starting() const { return packets_ <= histories_; }

private:
    void reset(u8 history, usize in_flight);

    u16 histories_;
    double loss_;
    std::unique_ptr<Compressor> sender_;
    u64 packets_ = 0;
    double losses_due_ = 0;
};

} // namespace pppcomp::tool
