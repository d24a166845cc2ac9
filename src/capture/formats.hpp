// SPDX-License-Identifier: GPL-2.0-only OR MIT
// Tells a file's format from its first octets.
#pragma once

#include <memory>

#include "capture/input.hpp"

namespace pppcomp::capture {

// Whether it is pcap or pcapng.
bool is_capture(Input& input);

// A reader for a capture or a recording. Throws an Error that says what else the file is.
std::unique_ptr<FrameSource> open_source(Input& input);

} // namespace pppcomp::capture
