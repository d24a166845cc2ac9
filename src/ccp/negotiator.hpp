// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "ccp/terms.hpp"

namespace pppcomp::ccp {

// The last few options that were put in.
class OptionSet {
public:
    void add(lzs::Option option) { options_[added_++ % kRoom] = option; }
    bool has(lzs::Option option) const {
        for (unsigned i = 0; i < min(added_, kRoom); i++) {
            if (options_[i] == option)
                return true;
        }
        return false;
    }

private:
    static constexpr unsigned kRoom = 8;

    lzs::Option options_[kRoom];
    unsigned added_ = 0;
};

// Settles option 17, each direction on its own.
//
// The kernel starts only the first option of an Ack, and some peers take nothing beside LZS. So a
// request of ours holds either LZS alone or, once that is refused, pppd's own methods; and a
// peer's request that offers LZS has everything else rejected.
class Negotiator {
public:
    struct Choice {
        bool chosen = false;
        lzs::Option option;
    };

    // What the fall-back allows.
    struct Terms {
        Step receive = kAsConfigured;
        Step transmit = kAsConfigured;
        lzs::Option failed = {}; // What we received before the first step.
        u16 histories = 0;       // To ask for on a lossy line, or 0.
        bool no_growth = false;
        bool needs_history = false; // The peer has refused to send without.
    };

    Negotiator(Host& host, const Config& config) : host_(host), config_(config) {}

    // Each returns whether the module is there: the first at all, and the second only now.
    bool open();
    bool look_again();
    void restart_request();
    void restart_answers() { sending_.chosen = false; }
    Terms& terms() { return terms_; }
    const Terms& terms() const { return terms_; }
    lzs::Option first_choice() const;

    usize request(Buffer out);
    bool is_ack(Bytes options) const;
    void take_nak(Bytes options);
    void take_reject();
    // After a refusal, goes back to LZS with the option of the peer's own request, if that is new.
    bool try_peers_option();

    struct Reply {
        u8 code; // 0 leaves the request to pppd.
        usize size;
    };
    Reply answer(Buffer options, bool may_nak);
    lzs::Settings settings_for(lzs::Option option, bool transmit) const;

    const Choice& receiving() const { return receiving_; }
    const Choice& sending() const { return sending_; }

private:
    bool allows(lzs::Option option) const;
    bool ask_for(lzs::Option option);
    lzs::Option steer(lzs::Option option) const;
    bool raises(lzs::Option option) const;
    lzs::Option sendable(lzs::Option option) const;
    Bytes pick(Bytes options) const;
    int prepare(lzs::Option option, bool transmit) const;

    Host& host_;
    const Config& config_;
    Terms terms_;
    bool available_ = false;
    OptionSet tried_;
    bool tried_default_ = false;
    Choice peers_;
    Choice last_acked_;
    bool in_turn_ = false; // The peer has asked for more histories, so the line is lossy.
    Choice receiving_;
    Choice sending_;
};

} // namespace pppcomp::ccp
