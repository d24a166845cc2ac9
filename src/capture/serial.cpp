// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "capture/serial.hpp"

#include <optional>

#include "capture/link_layer.hpp"

namespace pppcomp::capture {
namespace {

constexpr u8 kEscapedStart[] = {0xff, kEscape, 0x23};

Bytes past_flags(Bytes frame) {
    while (!frame.empty() && frame[0] == kFlag)
        frame = frame.from(1);
    return frame;
}

bool starts_line_frame(Bytes frame) {
    constexpr u8 kCiscoIp[] = {0x0f, 0, 0x08, 0};
    frame = past_flags(frame);
    return is_plainly_ppp(frame) || starts_with(frame, kEscapedStart) ||
           starts_with(frame, kCiscoIp);
}

// The size of the direction before a frame, if this one shows it. A 0 before a short protocol could
// as well be the first half of a long one.
std::optional<usize> shown_way_size(Bytes captured) {
    if (captured.size() < 2)
        return std::nullopt;
    if (captured[0] > 1)
        return starts_line_frame(captured) ? std::optional<usize>(0) : std::nullopt;
    if (is_plainly_ppp(captured))
        return std::nullopt;
    const usize size = captured[1] == 0x03 ? 2 : 1;
    return starts_line_frame(captured.from(size)) ? std::optional(size) : std::nullopt;
}

Bytes unescaped(Bytes frame, Octets& room) {
    room.clear();
    for (usize at = 0; at < frame.size(); at++) {
        const bool escapes = frame[at] == kEscape && at + 1 < frame.size();
        room.push_back(escapes ? frame[++at] ^ 0x20 : frame[at]);
    }
    return room;
}

bool has_any_fcs(Bytes frame) {
    return ends_in_fcs(frame, 2) || ends_in_fcs(frame, 4);
}

} // namespace

bool SerialLine::recognises(Bytes captured) {
    return is_plainly_ppp(captured) || shown_way_size(captured);
}

Way SerialLine::strip_way(Bytes& captured) {
    way_size_ = declared_ ? 1 : shown_way_size(captured).value_or(way_size_);
    if (!way_size_ || captured.size() < way_size_)
        return Way::kUnknown;
    const bool sent = captured[0];
    captured = captured.from(way_size_);
    return sent ? Way::kSent : Way::kReceived;
}

// No frame starts with 7E, but any may end with it.
void SerialLine::strip_framing(Bytes& captured, bool cut, Octets& room) {
    constexpr u64 kFirstFrames = 64;
    constexpr int kSure = 8;
    const bool opened = !captured.empty() && captured[0] == kFlag;
    captured = past_flags(captured);
    escaped_ |= starts_with(captured, kEscapedStart);
    const bool learning = ++frames_ <= kFirstFrames;

    if (!cut && !captured.empty() && captured.end()[-1] == kFlag) {
        const Bytes inside = captured.first(captured.size() - 1);
        const bool sound = learning && has_any_fcs(inside);
        const bool sound_if_escaped = learning && !sound && has_any_fcs(unescaped(inside, room));
        escaped_ |= sound_if_escaped;
        closed_ = min(closed_ + (opened || sound || sound_if_escaped), kSure);
        if (closed_ > 0 || escaped_)
            captured = inside;
    } else if (!cut && !captured.empty()) {
        closed_ = max(closed_ - 1, -kSure);
    }
    if (escaped_)
        captured = unescaped(captured, room);
}

} // namespace pppcomp::capture
