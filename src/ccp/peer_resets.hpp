// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "ccp/rtt.hpp"
#include "ccp/unit.hpp"

namespace pppcomp::ccp {

// The peer's Reset-Requests: answers them, and works out from them what it has discarded.
//
// A request shows that a frame failed a round trip ago, and that the frames of its history since
// then go the same way: all of them with one history, and otherwise a burst. The rest, since the
// request before, were delivered.
class PeerResets {
public:
    PeerResets(const Host& host, RttEstimator& rtt, const Unit& unit, const Config& config)
        : host_(host), rtt_(rtt), unit_(unit), config_(config) {}

    void open() { bare_ = config_.bare_reset_ack; }
    // The compressor starts, or with an empty mode has stopped.
    void start(const Mode& mode);

    // With `wary`, a request that our Ack does not satisfy is soon given up.
    Tally take_request(const Message& request, bool wary);
    void answer(const Message& request, const Mode& agreed) const;
    // Some peers negotiate again where others would ask for a reset.
    Tally take_renegotiation() const;
    Tally inspect() const;

    bool has_compressed_since() const { return mode_ && mark().frames != latest_.frames; }
    unsigned count() const { return count_; }

private:
    // The last request that told us something.
    struct Mark {
        Time at = 0;
        unsigned frames = 0; // Sent by then.
    };

    // A round trip, and a little for jitter.
    Time in_flight() const { return rtt_.round_trip() * 17 / 16 + 20; }
    Mark mark() const;
    u8 frames_in_flight() const;
    Tally estimate(const Mark& now) const;

    const Host& host_;
    RttEstimator& rtt_;
    const Unit& unit_;
    const Config& config_;
    Mode mode_;
    bool bare_ = false;
    unsigned count_ = 0;
    Time asked_at_ = 0;     // The last request that was no repeat.
    Mark latest_;           // For any history.
    u64 recent_frames_ = 0; // In so long, with the older fading.
    Time recent_time_ = 0;
    struct {
        Time at = 0;
        int id = -1;
        unsigned repeats = 0;
    } last_[PPPCOMP_LZS_MAX_TX_HISTORIES];
};

} // namespace pppcomp::ccp
