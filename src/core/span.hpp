// SPDX-License-Identifier: GPL-2.0-only OR MIT
// A view of octets that knows its length. Callers keep indices in range.
#pragma once

#include "core/platform.hpp"

namespace pppcomp {

template <typename T>
class Span {
public:
    constexpr Span() = default;
    constexpr Span(T* data, usize size) : data_(data), size_(size) {}

    template <usize Size>
    constexpr Span(T (&array)[Size]) : Span(array, Size) {}

    // From anything contiguous, a writable span included.
    template <typename Range>
        requires requires(Range& range, T* pointer) { pointer = range.data(); }
    constexpr Span(Range&& range) // NOLINT(bugprone-forwarding-reference-overload)
        : Span(range.data(), range.size()) {}

    constexpr T* data() const { return data_; }
    constexpr usize size() const { return size_; }
    constexpr bool empty() const { return size_ == 0; }
    constexpr T* begin() const { return data_; }
    constexpr T* end() const { return data_ + size_; }
    constexpr T& operator[](usize index) const { return data_[index]; }

    constexpr Span first(usize count) const { return {data_, count}; }
    constexpr Span at_most(usize count) const { return {data_, min(count, size_)}; }
    constexpr Span from(usize index) const { return {data_ + index, size_ - index}; }

private:
    T* data_ = nullptr;
    usize size_ = 0;
};

using Bytes = Span<const u8>;
using Buffer = Span<u8>;

PPPCOMP_INLINE void copy(u8* to, Bytes from) {
    __builtin_memcpy(to, from.data(), from.size());
}

PPPCOMP_INLINE void copy_overlapping(u8* to, Bytes from) {
    __builtin_memmove(to, from.data(), from.size());
}

inline bool starts_with(Bytes bytes, Bytes prefix) {
    return bytes.size() >= prefix.size() &&
           __builtin_memcmp(bytes.data(), prefix.data(), prefix.size()) == 0;
}

} // namespace pppcomp
