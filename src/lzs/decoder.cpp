// SPDX-License-Identifier: GPL-2.0-only OR MIT
// The decoder writes into the history's window, where it may overrun freely, and copies each
// finished stretch out. Most tokens are literals or short matches, in an order that no branch
// predictor can guess, so one branch-free path serves both: a literal is a one-octet copy from a
// table of all octets. Long, overlapping and invalid matches leave that path.
#include "lzs/decoder.hpp"

#include "core/bit_reader.hpp"

namespace pppcomp::lzs {
namespace {

struct Tables {
    u8 octets[256 + 8] = {};
    // By the first two bits of a token and the four after its offset.
    u8 length[64] = {};
    u8 width[64] = {};

    constexpr Tables() {
        for (unsigned i = 0; i < 256; i++)
            octets[i] = i;
        for (unsigned i = 0; i < 64; i++) {
            const unsigned kind = i >> 4;
            const unsigned nibble = i & 15;
            const unsigned matched = nibble < 0b1100 ? 2 + nibble / 4 : nibble - 7;
            length[i] = kind < 0b10 ? 1 : matched;
            width[i] = kind < 0b10 ? kLiteralBits
                                   : (kind == 0b11 ? kNearBits : kFarBits) + (matched <= 4 ? 2 : 4);
        }
    }
};
constexpr Tables kTables;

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
            const Word bits = in_.peek();
            const unsigned kind = bits >> (kWordBits - 2);
            const bool literal = kind < 0b10;
            const bool far = kind == 0b10;
            const unsigned near_head = bits >> (kWordBits - kNearBits - 4);
            const unsigned far_head = bits >> (kWordBits - kFarBits - 4);
            const unsigned token = kind << 4 | (select(far, far_head, near_head) & 15);
            const usize offset =
                select(far, far_head >> 4 & kMaxOffset, near_head >> 4 & kMaxNearOffset);
            const usize length = kTables.length[token];
            const usize checked = select<usize>(literal, 1, offset);
            in_.skip(kTables.width[token]);

            if (likely(length < kLongLength && checked >= length &&
                       checked <= static_cast<usize>(to - oldest) + literal)) {
                copy_eight(to, select<const u8*>(literal, kTables.octets + (near_head >> 4 & 255),
                                                 to - offset));
                to += length;
                continue;
            }
            if (offset - 1 >= static_cast<usize>(to - oldest)) {
                ended_ = true;
                if (offset || far)
                    fault_ = PPPCOMP_BAD_OFFSET;
                marker_end_ = in_.consumed() - kTables.width[token] + (far ? kFarBits : kNearBits);
                break;
            }
            to = put_match(to, stop, {full_length(length), static_cast<unsigned>(offset)});
        }
        return to;
    }

    bool ended() const { return ended_; }
    Fault fault() const { return fault_; }
    usize consumed() const { return ended_ ? marker_end_ : in_.consumed(); }

private:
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
