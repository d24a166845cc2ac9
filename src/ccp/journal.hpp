// SPDX-License-Identifier: GPL-2.0-only OR MIT
// The log lines that say what was agreed, and what came of it.
#pragma once

#include "ccp/negotiator.hpp"

namespace pppcomp::ccp {

void log_agreed(Host& host, const Negotiator& negotiator);
void log_totals(Host& host, const char* direction, const pppcomp_ccp_totals& totals,
                unsigned resets);

inline void log_gave_up(const Host& host, const char* reason) {
    host.warn("Compression disabled: %s; the link carries on uncompressed", reason);
}

} // namespace pppcomp::ccp
