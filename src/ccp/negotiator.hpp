// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "ccp/host.hpp"
#include "lzs/options.hpp"

namespace pppcomp::ccp {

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

    Negotiator(Host& host, const Config& config) : host_(host), config_(config) {}

    bool open();
    void restart();

    usize request(Buffer out);
    bool is_ack(Bytes options) const;
    void take_nak(Bytes options);
    void take_reject();

    struct Reply {
        u8 code; // 0 leaves the request to pppd.
        usize size;
    };
    Reply answer(Buffer options, bool may_nak);

    const Choice& receiving() const { return receiving_; }
    const Choice& sending() const { return sending_; }

private:
    void ask_for(lzs::Option option);
    lzs::Option sendable(lzs::Option option) const;
    Bytes pick(Bytes options) const;
    int prepare(lzs::Option option, bool transmit) const;

    Host& host_;
    const Config& config_;
    bool available_ = false;
    bool tried_default_ = false;
    Choice receiving_;
    Choice sending_;
};

} // namespace pppcomp::ccp
