// SPDX-License-Identifier: GPL-2.0-only OR MIT
// The decoder writes into the history's window, where it may overrun freely, and copies each
// finished stretch out. Most tokens are literals or short matches, in an order that no branch
// predictor can guess, so one branch-free path serves both: it stores eight octets, which are
// either the literal or those at the offset. Long, overlapping and invalid matches leave that path,
// and so do literals on a CPU that pays little for a wrong guess.
#include "lzs/decoder.hpp"

#include "core/bit_reader.hpp"

namespace pppcomp::lzs {
namespace {

// What a token is, by its first two bits and the four that follow its octet or offset.
struct Token {
    u16 offset_mask;  // 0 for a literal.
    u16 least_offset; // For the branch-free path; for a long match there is none.
    u16 detour;       // A literal loads from afar, so as not to wait for the last store.
    u8 length;        // kLongLength if nibbles follow.
    u8 width;         // Without those nibbles.
};

struct Tokens {
    Token of[64] = {};

    constexpr Tokens() {
        for (unsigned i = 0; i < 64; i++) {
            const bool near = i >> 4 == 0b11;
            const unsigned nibble = i & 15;
            const u8 length = nibble < 0b1100 ? 2 + nibble / 4 : nibble - 7;
            of[i] = {static_cast<u16>(near ? kMaxNearOffset : kMaxOffset),
                     static_cast<u16>(length < kLongLength ? length : 0xffff), 0, length,
                     static_cast<u8>((near ? kNearBits : kFarBits) + (length <= 4 ? 2 : 4))};
            if (i >> 4 < 0b10)
                of[i] = {0, 0, kMaxOffset, 1, kLiteralBits};
        }
    }
};
constexpr Tokens kTokens;

PPPCOMP_INLINE void copy_eight(u8* to, const u8* from) {
    store(to, load<u64>(from));
}

// May write up to 15 octets too many.
PPPCOMP_INLINE void copy_match(u8* to, usize offset, usize length) {
    u8* const end = to + length;
    const u8* from = to - offset;
    // Each copy of a short period doubles the distance at which it repeats.
    for (; offset < 8; offset *= 2) {
        copy_eight(to, from);
        to += offset;
    }
    for (; to < end; to += 16, from += 16) {
        copy_eight(to, from);
        copy_eight(to + 8, from + 8);
    }
}

class Decoder {
public:
    explicit Decoder(Bytes block) : in_(block) {}

    // Decodes at `to` until the end marker, a fault, or `stop`, which it may pass by a few octets.
    PPPCOMP_INLINE u8* stretch(const u8* oldest, u8* to, const u8* stop) {
        if (unlikely(unfinished_.length))
            to = put_match(to, stop, unfinished_);
        while (likely(to < stop)) {
            in_.refill();
            if (!put_token(oldest, to, stop))
                break;
        }
        return to;
    }

    bool ended() const { return ended_; }
    Fault fault() const { return fault_; }
    usize consumed() const { return ended_ ? marker_end_ : in_.consumed(); }

private:
    // Returns false at the end marker or a fault.
    PPPCOMP_INLINE bool put_token(const u8* oldest, u8*& to, const u8* stop) {
        const Word bits = in_.peek();
        const Word kind = bits >> (kWordBits - 2);
        if (!kDeepPipeline && kind < 0b10) {
            *to++ = in_.take(kLiteralBits);
            return true;
        }
        const Word head = select(kind == 0b10, bits >> (kWordBits - kFarBits - 4),
                                 bits >> (kWordBits - kNearBits - 4));
        const Token& token = kTokens.of[kind << 4 | (head & 15)];
        const usize offset = head >> 4 & token.offset_mask;
        const usize held = to - oldest;
        in_.skip(token.width);

        if (likely(offset >= token.least_offset) && likely(offset <= held)) {
            const u8* const from = to - (offset | token.detour);
            store_le(to, select(offset == 0, head >> 4, load_le<Word>(from)));
            if constexpr (sizeof(Word) < 8)
                store(to + 4, load<Word>(from + 4));
            to += token.length;
            return true;
        }
        if (likely(offset - 1 < held)) {
            to = put_match(to, stop, {full_length(token.length), static_cast<unsigned>(offset)});
            return true;
        }
        const bool far = kind == 0b10;
        ended_ = true;
        if (offset || far)
            fault_ = PPPCOMP_BAD_OFFSET;
        marker_end_ = in_.consumed() - token.width + (far ? kFarBits : kNearBits);
        return false;
    }

    PPPCOMP_INLINE unsigned full_length(unsigned length) {
        if (length < kLongLength)
            return length;
        for (;;) {
            const unsigned nibble = in_.take(4);
            length += nibble;
            if (nibble != kFullNibble)
                return length;
            in_.refill();
        }
    }

    PPPCOMP_INLINE u8* put_match(u8* to, const u8* stop, Match match) {
        const unsigned length = min<usize>(match.length, stop - to);
        copy_match(to, match.offset, length);
        unfinished_ = {match.length - length, match.offset};
        return to + length;
    }

    BitReader in_;
    Match unfinished_ = {}; // What is left of a match that met the end of a stretch.
    usize marker_end_ = 0;
    Fault fault_ = PPPCOMP_OK;
    bool ended_ = false;
};

} // namespace

Result decode(Bytes block, usize implied_zeros, Window& history, Buffer out) {
    const usize available = 8 * (block.size() + implied_zeros);
    Decoder decoder(block);
    usize size = 0;
    do {
        // Short of room, slide now: that is cheaper than a second stretch and a slide.
        const usize room = history.make_room(2 * block.size() + 1);
        u8* const begin = history.end();
        const u8* const end = decoder.stretch(begin - history.held(), begin, begin + room);
        const Bytes decoded(begin, end - begin);
        if (decoder.consumed() > available)
            return failure(PPPCOMP_TRUNCATED);
        if (decoder.fault())
            return failure(decoder.fault());
        if (decoded.size() > out.size() - size)
            return failure(PPPCOMP_TOO_LONG);
        copy(out.data() + size, decoded);
        size += decoded.size();
        history.commit(decoded.size());
    } while (!decoder.ended());
    return success(size);
}

} // namespace pppcomp::lzs
