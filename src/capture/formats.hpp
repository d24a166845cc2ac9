// SPDX-License-Identifier: GPL-2.0-only OR MIT
// Tells a file's format from its first octets, and where `cat` has joined another file to it.
#pragma once

#include <memory>
#include <optional>

#include "capture/input.hpp"

namespace pppcomp::capture {

// Whether it is pcap or pcapng.
bool is_capture(Input& input);

// A reader for a capture or a recording, and for any that are joined to it. After damage it goes on
// with the next of those, and throws only at the end. Throws an Error that says what else the file
// is.
std::unique_ptr<FrameSource> open_source(Input& input);

// For a reader that is between two records: whether its own file is over.
bool file_ends(Input& input, usize at = 0);

// For one whose next record, of `size` octets, is not sound: where in that another capture begins.
std::optional<usize> find_capture(Input& input, usize size);

} // namespace pppcomp::capture
