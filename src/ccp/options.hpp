// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "ccp/negotiator.hpp"
#include "ccp/terms.hpp"

namespace pppcomp::ccp {

// What to ask for and to Ack, at a given step of the fall-back: LZS first, then pppd's own methods.
// It knows no state of the automaton, and no time.
//
// Only one method is ever Acked, since peers differ on which of several they would use. FreeBSD's
// ppp and mpd also read the directions backwards: their request is what they will send.
class Options {
public:
    Options(Host& host, const pppcomp_machine_host& calls, const pppcomp_machine_config& config)
        : host_(host), calls_(calls), config_(config), lzs_(host, config.lzs) {}

    // A new call.
    void open();
    // The operator wants a fresh start, and may have loaded the module.
    void forget();
    // `histories` is how many a lossy line calls for, or 0.
    void set_steps(Step receive, Step transmit, unsigned histories);
    // The steps have changed since our request was drawn up.
    bool outdated() const { return outdated_; }

    // These three draw up our request, and prepare the decompressor for it.
    void restart_request();
    void take_refusal(const Message& refusal);
    // After a refusal, goes back to LZS with the peer's own option; false if that is not new.
    bool try_peers_option();

    Bytes request() const { return {request_, request_size_}; }
    bool is_ack(Bytes options) const;

    void restart_answers();
    // The reply's data last until the next call.
    Message answer(const Message& request);

    Mode receiving() const { return Mode(first_option(request())); }
    const Mode& sending() const { return sending_; } // As last Acked.
    // Takes back an agreement that a peer who reads backwards could not keep; false if it is sound.
    bool withdraw();
    // Not if it may read backwards, and has agreed only to receive.
    bool peer_will_send() const {
        return reading_ == kForwards || sending_ || receiving().method() != PPPCOMP_METHOD_DEFLATE;
    }
    void announce(bool receive, bool transmit);

private:
    void draw_request();
    Negotiator::Reply answer_for_others(Buffer options, bool may_nak);
    const pppcomp_machine_others& others() const { return calls_.others; }

    Host& host_;
    const pppcomp_machine_host& calls_;
    const pppcomp_machine_config& config_;
    Negotiator lzs_;
    bool outdated_ = false;
    bool others_refused_ = false;
    enum Reading : u8 { kUnknown, kForwards, kPerhapsBackwards } reading_ = kUnknown;
    unsigned naks_taken_ = 0;
    unsigned naks_sent_ = 0;
    int last_nak_id_ = -1;
    Mode sending_;
    usize request_size_ = 0;
    u8 request_[PPPCOMP_REQUEST_SIZE] = {};
    u8 reply_[kMaxData] = {};
};

} // namespace pppcomp::ccp
