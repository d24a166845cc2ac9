// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "tool/arguments.hpp"
#include "tool/pipeline.hpp"

namespace pppcomp::tool {

// Each does what it can with a file that can be read in part.
Problems estimate(const Arguments& arguments);
Problems decode(const Arguments& arguments);

} // namespace pppcomp::tool
