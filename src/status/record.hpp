// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include <optional>

#include "ledger/ledger.h"

namespace pppcomp::status {

// What a living pppd has published for an interface. Any field may hold anything.
std::optional<ledger> read_record(int ifindex);

} // namespace pppcomp::status
