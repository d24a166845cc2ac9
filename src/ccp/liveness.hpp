// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "ccp/rtt.hpp"

namespace pppcomp::ccp {

// Dead peer detection: a peer whose CCP is not open discards our frames, and may never say so.
//
// It may have missed our Ack. It then asks again, unless an outage hides that until it gives up;
// pppd then drops its own packets too. So the line must be seen to work while the peer would still
// ask. Failing that we negotiate again, and if that goes at once it was only that the peer ignores
// echoes.
//
// Or it may give CCP up during a later outage. Only a peer that is open answers a Reset-Request, so
// while we compress and it does not, it is probed with one. Our own plugin needs no probe: it
// answers any frame that it has to discard.
class Liveness {
public:
    Liveness(const Host& host, RttEstimator& rtt) : host_(host), rtt_(rtt) {}

    void open() {
        trust_until_ = 0;
        greeted_ = false;
    }
    // CCP has opened, with a method or with none, and with or without a retransmission.
    void start(bool compressed, bool at_once) {
        opened_at_ = host_.now();
        const bool trusted = at_once && opened_at_ < trust_until_;
        peer_ = compressed && !trusted ? kUnconfirmed : kProbablyOpen;
        probe_at_ = opened_at_ + kProbeInterval;
        rtt_.allow_echoes();
    }
    // We negotiate again, for doubted() or for another reason.
    void restart(bool doubted) { trust_until_ = doubted ? host_.now() + kTrustAfterAsking : 0; }

    void take_greeting() { greeted_ = true; }
    void take_reset_request() {
        peer_ = kOpen;
        probe_at_ = host_.now() + kEarlyProbe;
    }
    void take_delivery() {
        const bool steady = host_.now() - delivered_at_ <= 2 * kBusyInspection;
        delivered_at_ = host_.now();
        probe_at_ = delivered_at_ + (steady ? kEarlyProbe : kProbeInterval);
    }

    // Sends the echoes, and is true once they have shown nothing.
    bool doubted(bool delivered) {
        const Time age = host_.now() - opened_at_;
        if (!unconfirmed())
            return false;
        if (delivered)
            peer_ = kOpen;
        else if (rtt_.sampled_at() >= opened_at_ + kLeastRestartTimeout)
            peer_ = kProbablyOpen;
        else if (age < kPeerStillAsks + kSecond)
            rtt_.send_echo();
        else
            return age >= kPeerStillAsks + rtt_.timeout();
        return false;
    }
    bool take_probe_turn() {
        if (greeted_ || host_.now() < probe_at_)
            return false;
        probe_at_ = host_.now() + kProbeInterval;
        return true;
    }

    bool unconfirmed() const { return peer_ == kUnconfirmed; }
    bool seen_open() const { return peer_ == kOpen; }
    Time opened_at() const { return opened_at_; }

private:
    const Host& host_;
    RttEstimator& rtt_;
    enum Peer : u8 { kUnconfirmed, kProbablyOpen, kOpen } peer_ = kUnconfirmed;
    bool greeted_ = false;
    Time opened_at_ = 0;
    Time trust_until_ = 0; // We have asked again, so a negotiation that goes at once is believed.
    Time delivered_at_ = 0;
    Time probe_at_ = 0;
};

} // namespace pppcomp::ccp
