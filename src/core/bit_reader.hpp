// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "core/endian.hpp"
#include "core/span.hpp"

namespace pppcomp {

// Reads bits, most significant first, through a one-word buffer. Past the end of the input it
// reads zeros and touches no memory: compare consumed() with the input's size to find out.
class BitReader {
public:
    static constexpr unsigned kRefillBits = kWordBits - 8;

    explicit BitReader(Bytes in)
        : in_(in.data()), word_limit_(in.size() - min(in.size(), sizeof(Word) - 1)) {
        if (likely(word_limit_)) {
            tail_ = load_be<Word>(in.end() - sizeof(Word)) << 8;
        } else {
            for (usize i = 0; i < in.size(); i++)
                tail_ |= Word{in[i]} << (kWordBits - 8 - 8 * i);
        }
    }

    // Makes at least kRefillBits available. Bits beyond those counted are the stream's own, so
    // loading them again changes nothing.
    PPPCOMP_INLINE void refill() {
        Word next = 0;
        if (likely(position_ < word_limit_))
            next = load_be<Word>(in_ + position_);
        else if (position_ - word_limit_ < sizeof(Word))
            next = tail_ << 8 * (position_ - word_limit_);
        bits_ |= next >> available_;
        position_ += (kWordBits - 1 - available_) / 8;
        available_ |= kRefillBits;
    }

    // The next bits, at the top of the word.
    PPPCOMP_INLINE Word peek() const { return bits_; }

    PPPCOMP_INLINE void skip(unsigned width) {
        bits_ <<= width;
        available_ -= width;
    }

    PPPCOMP_INLINE unsigned take(unsigned width) {
        const unsigned value = bits_ >> (kWordBits - width);
        skip(width);
        return value;
    }

    usize consumed() const { return 8 * position_ - available_; }

private:
    const u8* in_;
    usize word_limit_; // A whole word can be loaded at any position below this.
    Word tail_ = 0;    // The octets from word_limit_ on.
    usize position_ = 0;
    Word bits_ = 0;
    unsigned available_ = 0;
};

} // namespace pppcomp
