// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "ccp/packets.hpp"

namespace pppcomp::ccp {

// The round trip, from which every timeout follows.
//
// The reply to a request that was sent once is a sample. One that was retransmitted gives only a
// bound (Karn's rule), so an LCP Echo-Request follows. Some peers ignore those, or alter their
// data: only a few are sent, and a reply is known by its identifier.
class RttEstimator {
public:
    RttEstimator(const Host& host, const pppcomp_machine_config& config)
        : host_(host), config_(config) {}

    void open();
    void take_reply(Time first_sent_at, bool retransmitted);

    void allow_echoes() { echoes_left_ = kMaxEchoes; }
    void send_echo();
    // Returns whether it answers one of ours.
    bool take_echo_reply(u8 id);

    bool known() const { return sampled_at_ || bound_; }
    // When the request of the last sample was sent, or 0.
    Time sampled_at() const { return sampled_at_; }
    Time round_trip() const { return sampled_at_ ? sample_ : bound_; }
    // What it may have grown to since the last sample.
    Time at_most() const { return max(sample_, bound_); }
    // When a reply is probably not coming.
    Time overdue() const { return at_most() * 5 / 4 + kSecond / 10; }
    // Whether what arrives now may be the peer's response to what we sent then.
    bool answers(Time sent_at) const {
        return host_.now() - sent_at <= round_trip() * 3 / 2 + kSecond / 5;
    }
    // How long to wait for a reply to a request that has now been sent `tries` times.
    Time timeout(Time at_least = kLeastRestartTimeout, unsigned tries = 1) const;
    // A part of `span` that depends on `salt`, and differs between the two ends.
    Time jitter(Time span, unsigned salt = 0) const;

private:
    void take_sample(Time sent_at);

    const Host& host_;
    const pppcomp_machine_config& config_;
    Time sample_ = 0;
    Time sampled_at_ = 0;
    Time bound_ = 0;
    Time echo_sent_at_[kMaxEchoes] = {}; // By identifier; 0 once it is answered.
    unsigned echoes_left_ = 0;
    u8 echo_id_ = 0x7f; // pppd counts its own from 0.
};

} // namespace pppcomp::ccp
