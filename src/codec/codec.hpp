// SPDX-License-Identifier: GPL-2.0-only OR MIT
// The C interface behind owning objects, for user-space programs.
#pragma once

#include <functional>
#include <memory>

#include "core/ppp.hpp"
#include "hosted/octets.hpp"
#include "lzs/options.hpp"

namespace pppcomp {

class Direction {
public:
    virtual ~Direction() = default;
    virtual void reset() = 0;
    virtual usize memory() const = 0;
    virtual Stats stats() const { return {}; }
};

class Compressor : public Direction {
public:
    // Returns 0 if the packet is to go as it is.
    virtual usize compress(Bytes packet, Buffer frame) = 0;
};

// Puts something back as it was when this was made.
using Rewind = std::function<void()>;

class Decompressor : public Direction {
public:
    virtual Result decompress(Bytes frame, Buffer packet) = 0;
    virtual void observe(Bytes frame) = 0;
    // As pppcomp_lzs_rx_missed().
    virtual Octets missed() const { return {}; }
    // For trying a frame out. Null if this kind cannot be rewound.
    virtual Rewind checkpoint() { return nullptr; }
};

Octets lzs_options(const lzs::Settings& settings = {});
Octets bsd_options(unsigned bits);

// Each returns a started state, or null if the options are refused.
std::unique_ptr<Compressor> make_compressor(Bytes options);
std::unique_ptr<Decompressor> make_decompressor(Bytes options);

} // namespace pppcomp
