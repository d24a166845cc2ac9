// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "ccp/host.hpp"

namespace pppcomp::ccp {

// Keeps CCP off a call if it seems to have made the modem hang up on those before.
class HangUps {
public:
    explicit HangUps(const Host& host) : host_(host) {}

    // Whether CCP may be tried on a new call. The one after a call without has it again, on notice.
    bool begin_call() {
        risky_since_ = count_ < kMaxHangUps ? host_.now() : 0;
        if (count_ < kMaxHangUps)
            return true;
        host_.log_always(PPPCOMP_CCP_WARNING,
                         "The last %u tries of CCP ended the call; not starting CCP on this one",
                         count_--);
        return false;
    }
    void survive() { risky_since_ = kNever; } // The call has outlived CCP's first packet.
    void end_call() {
        if (risky_since_ == kNever)
            count_ = 0;
        else if (risky_since_)
            count_ = host_.now() - risky_since_ <= kHangUpWindow ? count_ + 1 : 0;
    }

private:
    const Host& host_;
    Time risky_since_ = kNever; // 0 on a call without CCP.
    unsigned count_ = 0;
};

} // namespace pppcomp::ccp
