// SPDX-License-Identifier: GPL-2.0-only OR MIT
// What the tests of the promise share.
#pragma once

#include "support/call.hpp"
#include "unit/harness.hpp"

namespace pppcomp::testing::promise {

using ccp::kMinute;
using ccp::kNever;
using ccp::kSecond;

// "15 s or three round trips", for a line to heal in and for a later try to cost.
inline Time allowance(const Call& call) {
    return max(15 * kSecond, 6 * call.delay);
}

inline bool is_ccp(const Octets& frame, u8 code) {
    return protocol_of(frame) == protocol::kCcp && frame[2] == code;
}

inline void ask_for(End& end, lzs::Option option) {
    end.config.lzs.histories = option.histories;
    end.config.lzs.check = static_cast<pppcomp_lzs_check>(option.check);
}

inline std::string logs_of(const Call& call) {
    std::string lines;
    for (const End& end : call.ends) {
        lines += "\n--";
        for (const std::string& line : end.log)
            lines += "\n" + line;
    }
    return lines;
}

inline void require_compressing(Call& call, std::initializer_list<usize> sides = {0, 1}) {
    const Time since = call.now();
    call.run_for(20 * kSecond + call.delay);
    for (const usize side : sides) {
        const Call::Fate fate = call.fate(side, since);
        INFO("from end ", side);
        REQUIRE(fate.lost == 0);
        REQUIRE(fate.compressed > fate.sent / 2);
    }
}

} // namespace pppcomp::testing::promise
