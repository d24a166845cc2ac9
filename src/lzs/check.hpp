// SPDX-License-Identifier: GPL-2.0-only OR MIT
// The check values of RFC 1974, section 2.5.3. Both cover the protocol, as it was compressed, and
// the data.
#pragma once

#include "core/span.hpp"

namespace pppcomp::lzs {

u8 lcb(Bytes plain);

// The HDLC FCS-16, complemented and ready to be sent low octet first.
u16 crc(Bytes plain);

} // namespace pppcomp::lzs
