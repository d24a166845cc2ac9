// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "ccp/meter.hpp"
#include "ccp/rtt.hpp"

namespace pppcomp::ccp {

// How many LZS histories to ask for: one on a clean line, and on a lossy one enough for a reset to
// come before a history's next turn. `way` is the direction that we receive.
class Histories {
public:
    Histories(Host& host, const RttEstimator& rtt, const Way& way)
        : host_(host), rtt_(rtt), way_(way) {}

    void forget();
    void start(); // CCP has opened.
    // Returns whether wanted() has changed.
    bool fit(const Tally& tally);
    // A compressed frame has come since our request for several, and before that was refused, or
    // due to be retransmitted.
    void take_stray();
    // Whether resets do more harm than a history is worth. It takes either direction's tally.
    bool resets_collide(const Tally& tally);

    // Because of loss, or else 0.
    unsigned wanted() const { return wanted_; }

private:
    Host& host_;
    const RttEstimator& rtt_;
    const Way& way_;
    Pace pace_;
    Chatter chatter_;
    u64 clean_ = 0; // Received since the last loss.
    Time started_at_ = 0;
    unsigned strays_ = 0;
    unsigned wanted_ = 0;
    bool refused_ = false; // The peer keeps to one.
};

} // namespace pppcomp::ccp
