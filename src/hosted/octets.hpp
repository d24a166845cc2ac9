// SPDX-License-Identifier: GPL-2.0-only OR MIT
// The owning buffer of user-space code, beside the core's spans.
#pragma once

#include <vector>

#include "core/span.hpp"

namespace pppcomp {

using Octets = std::vector<u8>;

inline Octets to_octets(Bytes bytes) {
    return {bytes.begin(), bytes.end()};
}

inline void append(Octets& to, Bytes bytes) {
    to.insert(to.end(), bytes.begin(), bytes.end());
}

} // namespace pppcomp
