// SPDX-License-Identifier: GPL-2.0-only OR MIT
// Names come from anywhere, and a terminal obeys the control characters in them.
#pragma once

#include <string>
#include <string_view>

#include "core/platform.hpp"

namespace pppcomp {

// The size of the UTF-8 character that starts `text`. It is 0 if that is malformed or a control,
// or would break the line or reorder it.
inline usize printable_size(std::string_view text) {
    const u8 first = text[0];
    if (first < 0x80)
        return first >= ' ' && first != 0x7f;
    const usize size = first >= 0xf0 ? 4 : first >= 0xe0 ? 3 : 2;
    if (first < 0xc0 || first >= 0xf8 || text.size() < size)
        return 0;
    u32 code = first & 0x7f >> size;
    for (const u8 octet : text.substr(1, size - 1)) {
        if (octet >> 6 != 2)
            return 0;
        code = code << 6 | (octet & 0x3f);
    }
    constexpr u32 kLeast[] = {0xa0, 0x800, 0x10000};
    const auto within = [&](u32 low, u32 high) { return code >= low && code <= high; };
    const bool is_layout = within(0x2028, 0x202e) || within(0x2066, 0x2069);
    return within(kLeast[size - 2], 0x10ffff) && !within(0xd800, 0xdfff) && !is_layout ? size : 0;
}

// With each octet that is not safe to print written as in C, such as \x1b.
inline std::string printable(std::string_view text) {
    constexpr char kDigits[] = "0123456789abcdef";
    std::string safe;
    while (!text.empty()) {
        const usize size = printable_size(text);
        const u8 first = text[0];
        if (size)
            safe += text.substr(0, size);
        else
            safe += {'\\', 'x', kDigits[first >> 4], kDigits[first & 15]};
        text.remove_prefix(max<usize>(size, 1));
    }
    return safe;
}

} // namespace pppcomp
