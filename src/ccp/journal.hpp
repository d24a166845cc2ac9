// SPDX-License-Identifier: GPL-2.0-only OR MIT
// The log lines that say what was agreed, and what came of it.
#pragma once

#include "ccp/negotiator.hpp"

namespace pppcomp::ccp {

// The caller sees to the rate limit.
void log_agreed(const Host& host, Negotiator::Choice in, Negotiator::Choice out);
void log_totals(Host& host, const char* direction, const pppcomp_ccp_totals& totals,
                unsigned resets);

inline void log_gave_up(const Host& host, const char* reason) {
    host.log_always(PPPCOMP_CCP_WARNING,
                    "Compression disabled: %s; the link carries on uncompressed", reason);
}

} // namespace pppcomp::ccp
