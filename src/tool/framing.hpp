// SPDX-License-Identifier: GPL-2.0-only OR MIT
// What a frame takes of a line's time (RFC 1662).
#pragma once

#include "core/ppp.hpp"

namespace pppcomp::tool {

enum class Framing {
    kAsync, // Start and stop bits, escapes, an FCS and flags.
    kSync,  // Bit stuffing, an FCS and a flag.
    kNone,  // Eight bits for each octet.
};

const char* name_of(Framing framing);
unsigned bits_per_octet(Framing framing);

// With what pppd agrees by default: no address and control fields, a short protocol, and no
// escapes for control characters. After a pause a frame needs an opening flag of its own.
u64 line_bits(Framing framing, Bytes frame, bool after_pause);

} // namespace pppcomp::tool
