// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "bsd/format.hpp"

namespace pppcomp::bsd {

// The LZW dictionary: each code above kClearCode is an earlier code followed by one octet.
//
// keys_[code] says which, and a table of slots, never more than half full, finds the code for a
// key. A key's first slot is its prefix plus a secret number for its octet, which leaves one
// addition between a lookup and the next and gives a stranger nothing to aim at.
//
// Clearing only lowers last_code_: a slot is in use just when its code is above kClearCode and not
// above last_code_. For that to stay true, a code must leave its old slot before it is given out
// again. reserve() sees to that, a packet's worth at a time.
//
// This is a handle, cheap to copy, so that a loop can keep it in registers.
class Dictionary {
public:
    // Where a search ended: at the code for the key, or else at the slot where it belongs.
    struct Place {
        bool found;
        unsigned code;
        u16* slot;
        u32 key;
    };

    static constexpr usize memory_for(unsigned bits) {
        return (sizeof(u32) << bits) + 256 * sizeof(u32) + slot_count(bits) * sizeof(u16);
    }

    Dictionary(unsigned bits, u32 seed, Arena& arena)
        : keys_(new(arena) u32[1 << bits]), scatter_(new(arena) u32[256]),
          slots_(new(arena) u16[slot_count(bits)]()), slot_mask_(slot_count(bits) - 1),
          max_code_((1 << bits) - 1) {
        for (u32& number : Span(scatter_, 256)) {
            number = seed += 0x9e3779b9U;
            for (unsigned round = 0; round < 3; round++)
                number = (number ^ number >> 15) * 0x2c1b3c6dU;
            number >>= 14;
        }
    }

    void clear() {
        ever_used_ = max(ever_used_, last_code_);
        last_code_ = reserved_ = kClearCode;
    }

    // Allows `count` more calls of add().
    void reserve(usize count) {
        const unsigned last = min<usize>(last_code_ + count, ever_used_);
        for (unsigned code = reserved_ + 1; code <= last; code++) {
            u16& slot = slots_[slot_of(keys_[code])];
            slot = select<unsigned>(slot == code, 0, slot);
        }
        reserved_ = max(reserved_, last);
    }

    bool full() const { return last_code_ == max_code_; }
    unsigned last_code() const { return last_code_; }

    // The width of a packet's first code: enough for the code that is given out next.
    unsigned width() const { return bit_width(last_code_ + !full()); }

    unsigned prefix_of(unsigned code) const { return keys_[code] & 0xffff; }
    u8 octet_of(unsigned code) const { return keys_[code] >> 16; }

    PPPCOMP_INLINE Place find(unsigned prefix, u8 octet) const {
        u32 key = prefix | octet << 16;
        for (u32 index = prefix + scatter_[octet];; key += kNextProbe) {
            u16* const slot = &slots_[index & slot_mask_];
            const unsigned code = *slot;
            if (code - (kClearCode + 1) >= last_code_ - kClearCode)
                return {false, 0, slot, key};
            if (likely(keys_[code] == key))
                return {true, code, slot, key};
            if (unlikely(key >= kLastProbe))
                return {false, 0, slot, key};
            index += kStride * ((key >> 24) + 1);
        }
    }

    // Gives the next code to a key that was not found. The dictionary must not be full.
    PPPCOMP_INLINE unsigned add(const Place& place) {
        keys_[++last_code_] = place.key;
        *place.slot = last_code_;
        return last_code_;
    }

    // A decoder looks nothing up, so it adds in two steps, and the slots are fetched in between.
    PPPCOMP_INLINE unsigned add_unplaced(unsigned prefix, u8 octet) {
        __builtin_prefetch(&slots_[(prefix + scatter_[octet]) & slot_mask_]);
        keys_[++last_code_] = prefix | octet << 16;
        return last_code_;
    }

    // Places the codes after `placed`. A peer may define one string twice; the first is kept.
    PPPCOMP_INLINE void place_after(unsigned placed) {
        const unsigned last = last_code_;
        for (last_code_ = placed; last_code_ < last;) {
            const Place place = find(prefix_of(last_code_ + 1), octet_of(last_code_ + 1));
            if (unlikely(place.found))
                last_code_++;
            else
                add(place);
        }
    }

private:
    // A key is the prefix, the octet above it, and above that how many slots were passed over. A
    // search gives up after 256, which bounds its time; at even odds for each, none gets that far.
    static constexpr u32 kNextProbe = 1 << 24;
    static constexpr u32 kLastProbe = 255U << 24;
    static constexpr u32 kStride = 40503;

    // As many as fit in the memory that Linux's own dictionary takes on this machine.
    static constexpr usize slot_count(unsigned bits) {
        return usize{kWordBits == 64 ? 4 : 2} << max(bits, 12U);
    }

    u32 slot_of(u32 key) const {
        const u32 probes = key >> 24;
        const u32 first = (key & 0xffff) + scatter_[key >> 16 & 0xff];
        return (first + kStride * (probes * (probes + 1) / 2)) & slot_mask_;
    }

    u32* keys_;
    u32* scatter_;
    u16* slots_;
    u32 slot_mask_;
    unsigned max_code_;
    unsigned last_code_ = kClearCode;
    unsigned reserved_ = kClearCode;  // No code up to this has an old slot,
    unsigned ever_used_ = kClearCode; // nor has any above this.
};

} // namespace pppcomp::bsd
