// SPDX-License-Identifier: GPL-2.0-only OR MIT
// PPP Deflate (RFC 1979) by way of zlib, with the choices that Linux's ppp_deflate makes.
#pragma once

#include "codec/codec.hpp"

namespace pppcomp {

constexpr int kLinuxDeflateLevel = 6;

Octets deflate_options(unsigned window_bits = 15);

// Whether `options` starts with Deflate's type: the RFC's, or its draft's.
bool names_deflate(Bytes options);

// Each returns a started state, or null if the options are refused.
std::unique_ptr<Compressor> make_deflater(Bytes options, int level = kLinuxDeflateLevel);
std::unique_ptr<Decompressor> make_inflater(Bytes options);

} // namespace pppcomp
