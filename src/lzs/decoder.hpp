// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "core/ppp.hpp"
#include "lzs/window.hpp"

namespace pppcomp::lzs {

// Decodes one block into `out` and appends it to the history; whatever follows the end marker is
// padding. `implied_zeros` zero octets are taken to follow the block. After a fault the history
// is spoilt, and must be cleared.
Result decode(Bytes block, usize implied_zeros, Window& history, Buffer out);

} // namespace pppcomp::lzs
