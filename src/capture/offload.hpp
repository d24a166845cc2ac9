// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "capture/datagram.hpp"

namespace pppcomp::capture {

// A host captures its packets before the network card has finished them, or after it has joined
// them. This gives `action` what a link would carry instead: packets that fit the MTU, which is at
// least 576, and have their checksums.
void undo_offload(const Datagram& datagram, usize mtu, const std::function<void(Bytes)>& action);

} // namespace pppcomp::capture
