// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include <pppcomp/machine.h>

#include "ccp/timers.hpp"
#include "core/ppp.hpp"

namespace pppcomp::ccp {

using Config = pppcomp_ccp_config;

// What the hosts of pppcomp/machine.h and of pppcomp/ccp.h have in common.
class Host {
public:
    explicit Host(const pppcomp_machine_host& calls)
        : context_(calls.context), prepare_(calls.prepare), send_(calls.send), log_(calls.log),
          milliseconds_(calls.milliseconds) {}
    explicit Host(const pppcomp_ccp_host& calls)
        : context_(calls.context), prepare_(calls.prepare), send_(calls.send), log_(calls.log),
          seconds_(calls.seconds) {}

    Time now() const {
        return milliseconds_ ? milliseconds_(context_) : seconds_(context_) * kSecond;
    }
    int prepare(Bytes options, bool transmit) const {
        return prepare_(context_, options.data(), options.size(), transmit);
    }
    void send(Bytes frame) const { send_(context_, frame.data(), frame.size()); }

    // A peer can cause most lines, so all but debugging ones are rate-limited.
    template <typename... Arguments>
    void log(pppcomp_ccp_log level, const char* format, Arguments... arguments) {
        if (level == PPPCOMP_CCP_DEBUG || may_log())
            log_always(level, format, arguments...);
    }

    // For the few lines that have a limit of their own, and must not be missed.
    template <typename... Arguments>
    void log_always(pppcomp_ccp_log level, const char* format, Arguments... arguments) const {
        log_(context_, level, format, arguments...);
    }

    // Takes so many lines out of the rate limit, unless it has been reached.
    bool may_log(unsigned lines = 1) {
        const Time time = now();
        paid_until_ = max(paid_until_, time);
        if (paid_until_ - time + (lines - 1) * kTimePerLine >= kBurstLines * kTimePerLine)
            return false;
        paid_until_ += lines * kTimePerLine;
        return true;
    }

private:
    void* context_;
    decltype(pppcomp_ccp_host::prepare) prepare_;
    decltype(pppcomp_ccp_host::send) send_;
    decltype(pppcomp_ccp_host::log) log_;
    decltype(pppcomp_machine_host::milliseconds) milliseconds_ = nullptr;
    decltype(pppcomp_ccp_host::seconds) seconds_ = nullptr;
    Time paid_until_ = 0;
};

} // namespace pppcomp::ccp
