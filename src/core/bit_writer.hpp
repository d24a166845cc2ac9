// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "core/endian.hpp"
#include "core/span.hpp"

namespace pppcomp {

// Stores as much of a word as there is room for.
[[gnu::noinline]] inline void store_near_end(Buffer rest, Word word) {
    for (u8& octet : rest) {
        octet = word >> (kWordBits - 8);
        word <<= 8;
    }
}

// Packs codes, most significant bit first. Every put() stores a whole word, so there is no branch
// on how full the accumulator is. Past the end of the buffer it stores nothing and goes on
// counting: compare size() with the buffer's afterwards.
class BitWriter {
public:
    explicit BitWriter(Buffer out)
        : out_(out), word_limit_(out.size() - min(out.size(), sizeof(Word) - 1)) {}

    // `width` is 1 to 24, and `code` has no bits above it.
    PPPCOMP_INLINE void put(Word code, unsigned width) {
        bits_ = bits_ << width | code;
        pending_ += width;
        const Word aligned = bits_ << (-pending_ % kWordBits);
        if (likely(position_ < word_limit_))
            store_be(&out_[position_], aligned);
        else if (position_ < out_.size())
            store_near_end(out_.from(position_), aligned);
        position_ += pending_ / 8;
        pending_ %= 8;
    }

    // The last octet is otherwise padded with zeros.
    PPPCOMP_INLINE void pad_with_ones() {
        if (pending_)
            put(0xff >> pending_, 8 - pending_);
    }

    usize size() const { return position_ + (pending_ != 0); }

private:
    Buffer out_;
    usize word_limit_;     // A whole word fits at any position below this.
    usize position_ = 0;   // Finished octets.
    Word bits_ = 0;        // The low `pending_` bits are the unfinished octet.
    unsigned pending_ = 0; // Below 8 between calls.
};

// Stands in for a BitWriter where only the size is wanted.
class BitCounter {
public:
    void put(Word /*code*/, unsigned width) { bits_ += width; }
    usize size() const { return (bits_ + 7) / 8; }

private:
    usize bits_ = 0;
};

} // namespace pppcomp
