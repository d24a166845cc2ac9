// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "ccp/rtt.hpp"

namespace pppcomp::ccp {

// RFC 1661's Restart timer and counter, for our Configure-Request or Terminate-Request.
//
// Silence may be an outage, so it never runs the counter out; only signs that the peer hears us do.
// In silence the timer backs off to minutes, and a reason to think that the next request will be
// answered, or is needed, brings it forward.
class RestartTimer {
public:
    RestartTimer(const Host& host, RttEstimator& rtt) : host_(host), rtt_(rtt) {}

    void number_from(u8 id) { id_ = id - 1; }
    void begin_negotiation() { signs_ = retransmissions_ = 0; }
    void begin_request() { tries_ = 0; }

    // Returns the identifier, which is new unless this is a retransmission.
    u8 transmit() {
        retransmissions_ += tries_ && !fast_;
        last_at_ = host_.now();
        tries_with_strays_ = tries_ ? tries_with_strays_ + strays_ : 0;
        strays_ = fast_ = false;
        if (tries_++)
            return id_;
        start_waiting();
        return ++id_;
    }

    bool awaits(u8 id) const { return tries_ && id == id_; }
    void take_reply() {
        rtt_.take_reply(first_at_, tries_ > 1);
        start_waiting();
        tries_ = signs_ = 0;
        fast_ = false;
    }

    // The peer has answered something else.
    void take_sign() { signs_++; }
    // It compresses, and we cannot follow. Each such frame is a packet lost.
    void take_stray(bool may_be_fast) {
        hurry();
        strays_ = true;
        fast_ = may_be_fast && rtt_.known() && tries_ && tries_ <= kFastRetransmits;
    }
    // Any frame is news if the last request went out into silence.
    void take_frame() {
        if (heard_at_ + kLongestTimeout < last_at_)
            hurry();
        heard_at_ = host_.now();
    }
    // We have data to send, so the line is in use and the peer may be dropping its own.
    void take_traffic() {
        if (rtt_.known() && age() < kPersistenceWhileSending)
            hurry();
    }
    // It asks for something. If our request has had its reply, that is what we wait for. If not,
    // the peer may be about to open, and counts on us to ask again should its Ack be lost.
    void take_request() {
        if (!tries_)
            start_waiting();
        persist_until_ = max(persist_until_, host_.now() + kPeerStillAsks);
    }

    bool backed_off() const { return last_at_ >= persist_until_; }
    // After a reply this is the wait for the peer's own request.
    Time due() const {
        if (fast_)
            return last_at_ + rtt_.overdue();
        return last_at_ + (backed_off() ? min(age(), kLongestBackOff)
                                        : rtt_.timeout(kLeastRestartTimeout, tries_ ? tries_ : 2));
    }
    // Whether what the peer sent before it heard from us can have ceased to arrive.
    bool rested() const { return host_.now() >= last_at_ + rtt_.timeout(); }

    Time age() const { return last_at_ - first_at_; }
    unsigned tries() const { return tries_; }
    // In this negotiation, and after a whole timeout.
    unsigned retransmissions() const { return retransmissions_; }
    bool ignored() const { return signs_ >= kMaxConfigure; }
    bool drowned() const { return tries_with_strays_ >= kMaxTriesWithStrays; }
    // Since the last transmission, and a whole timeout has passed.
    bool strays() const { return strays_ && !fast_; }

private:
    void start_waiting() {
        first_at_ = last_at_ = host_.now();
        persist_until_ = first_at_ + kPersistence;
    }
    void hurry() { persist_until_ = max(persist_until_, last_at_ + 1); } // The next request only.

    const Host& host_;
    RttEstimator& rtt_;
    Time first_at_ = 0;
    Time last_at_ = 0;
    Time heard_at_ = 0;
    Time persist_until_ = 0; // A request that is sent from then on is followed by a back-off.
    unsigned tries_ = 0;
    unsigned tries_with_strays_ = 0;
    unsigned retransmissions_ = 0;
    unsigned signs_ = 0;
    u8 id_ = 0;
    bool strays_ = false;
    bool fast_ = false;
};

} // namespace pppcomp::ccp
