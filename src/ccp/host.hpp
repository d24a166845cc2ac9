// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include <pppcomp/ccp.h>

#include "core/ppp.hpp"

namespace pppcomp::ccp {

using Config = pppcomp_ccp_config;

// pppd, as the machine sees it.
class Host {
public:
    explicit Host(const pppcomp_ccp_host& calls) : calls_(calls) {}

    int prepare(Bytes options, bool transmit) const {
        return calls_.prepare(calls_.context, options.data(), options.size(), transmit);
    }
    void send(Bytes frame) const { calls_.send(calls_.context, frame.data(), frame.size()); }
    void set_timer(unsigned history, unsigned seconds) const {
        calls_.set_timer(calls_.context, history, seconds);
    }
    unsigned seconds() const { return calls_.seconds(calls_.context); }
    void renegotiate() const { calls_.renegotiate(calls_.context); }

    // Happens once for each link, so it needs no limit.
    void give_up(const char* reason) const {
        calls_.log(calls_.context, PPPCOMP_CCP_WARNING,
                   "Compression disabled: %s; the link carries on uncompressed", reason);
        calls_.close(calls_.context, reason);
    }

    // A peer can cause any of these lines, so all but debugging ones come out of a ration.
    template <typename... Arguments>
    void log(pppcomp_ccp_log level, const char* format, Arguments... arguments) {
        if (level == PPPCOMP_CCP_DEBUG || take_ration())
            calls_.log(calls_.context, level, format, arguments...);
    }

private:
    static constexpr unsigned kBurstLines = 30;
    static constexpr unsigned kSecondsPerLine = 10;

    bool take_ration() {
        const unsigned now = seconds();
        paid_until_ = max(paid_until_, now);
        if (paid_until_ - now >= kBurstLines * kSecondsPerLine)
            return false;
        paid_until_ += kSecondsPerLine;
        return true;
    }

    pppcomp_ccp_host calls_;
    unsigned paid_until_ = 0;
};

} // namespace pppcomp::ccp
