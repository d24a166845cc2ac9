// SPDX-License-Identifier: GPL-2.0-only OR MIT
// The kernel's own BSD-Compress, with its decoder's accumulator narrowed to 32 bits.
//
// It expects address and control octets, so kHeadroom octets before every buffer must be
// addressable, and writable before an output.
#pragma once

#include "codec/codec.hpp"

namespace pppcomp::reference {

constexpr usize kHeadroom = 2;

std::unique_ptr<Compressor> linux_bsd_compressor(unsigned bits);
std::unique_ptr<Decompressor> linux_bsd_decompressor(unsigned bits);

// What `compressor` puts on the wire for a packet that has no headroom.
Octets wire_of(Compressor& compressor, Bytes packet, usize room);

} // namespace pppcomp::reference
