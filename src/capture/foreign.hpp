// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "capture/input.hpp"

namespace pppcomp::capture {

// Says what a file is that is neither a capture nor a recording, and what to do about it.
Error foreign_file(Input& input);

} // namespace pppcomp::capture
