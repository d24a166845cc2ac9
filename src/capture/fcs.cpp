// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "capture/fcs.hpp"

#include <utility>

#define ZLIB_CONST
#include <zlib.h>

#include "core/crc.hpp"
#include "core/ppp.hpp"

namespace pppcomp::capture {
namespace {

// Whether `frame` is of LCP, and has just `size` octets past the length that it states.
bool is_lcp_with_trailer(Bytes frame, usize size) {
    constexpr u8 kStart[] = {0xff, 0x03, 0xc0, 0x21};
    if (!starts_with(frame, kStart))
        return false;
    const ccp::Message message = ccp::parse(frame.from(sizeof(kStart)));
    return message.code && message.data.end() + size == frame.end();
}

} // namespace

bool ends_in_fcs(Bytes frame, usize size) {
    if (frame.size() <= size)
        return false;
    const Bytes body = frame.first(frame.size() - size);
    return size == 2 ? load_le<u16>(body.end()) == crc16(body)
                     : load_le<u32>(body.end()) == crc32(0, body.data(), body.size());
}

void KeptFcs::declare(usize size) {
    if (size == 2 || size == 4)
        size_ = size;
}

// One frame in 65536 ends in a right FCS by chance. So the matter is settled only by one whose
// length field agrees, or by two in a row near the start of the file.
bool KeptFcs::strip(Bytes& captured) {
    constexpr u64 kFirstFrames = 16;
    if (size_)
        return strip_declared(captured);
    const usize match = ends_in_fcs(captured, 2) ? 2 : ends_in_fcs(captured, 4) ? 4 : 0;
    const bool again = std::exchange(last_match_, match) == match;
    if ((++frames_ <= kFirstFrames && again) || is_lcp_with_trailer(captured, match))
        size_ = match;
    if (size_ || frames_ == 1) // The first frame has none before it to agree.
        captured = captured.first(captured.size() - match);
    return true;
}

bool KeptFcs::strip_declared(Bytes& captured) const {
    if (!size_)
        return true;
    const bool right = ends_in_fcs(captured, size_);
    captured = captured.first(captured.size() - min(size_, captured.size()));
    return right;
}

} // namespace pppcomp::capture
