// SPDX-License-Identifier: GPL-2.0-only OR MIT
// What the two ends of a BSD-Compress link must keep exactly alike. A receiver runs the sender's
// own parse over native packets, so that is here too.
#pragma once

#include "bsd/dictionary.hpp"

namespace pppcomp::bsd {

// Decides when a full dictionary has gone stale. While packets are native each end clears on this
// without telling the other, so the arithmetic is part of the format.
class RatioWatch {
public:
    // Counts one packet, and returns whether the dictionary is to be cleared.
    bool says_clear(usize plain, usize coded, bool dictionary_full) {
        plain_ += plain;
        coded_ += coded;
        if (likely(plain_ < checkpoint_))
            return false;
        if (max(plain_, coded_) >= kAgeAt) {
            plain_ -= plain_ / 4;
            coded_ -= coded_ / 4;
        }
        checkpoint_ = plain_ + kCheckGap;
        if (!dictionary_full)
            return false;
        const u32 last_ratio = ratio_;
        ratio_ = plain_ * kUnity / coded_;
        return ratio_ < max(last_ratio, kUnity);
    }

private:
    static constexpr u32 kCheckGap = 10000;
    static constexpr u32 kUnity = 256;
    static constexpr u32 kAgeAt = 0x7fffffff / kUnity;

    u32 plain_ = 0;
    u32 coded_ = 0; // Not 0 unless plain_ is.
    u32 checkpoint_ = kCheckGap;
    u32 ratio_ = 0;
};

struct Stream {
    Dictionary dictionary;
    RatioWatch watch = {};
    u16 sequence = 0;

    void clear() {
        dictionary.clear();
        watch = {};
    }

    void reset() {
        clear();
        sequence = 0;
    }

    // Ends a packet, and returns whether that cleared the dictionary.
    bool finish(usize plain, usize coded) {
        sequence++;
        const bool stale = watch.says_clear(plain, coded, dictionary.full());
        if (stale)
            clear();
        return stale;
    }

    // Codes one packet: at each step, the longest string in the dictionary, which with the octet
    // after it becomes a new entry. Calls added(code, prefix, octet) for each of those.
    template <typename Writer, typename Added>
    PPPCOMP_INLINE void encode(Bytes plain, Writer& out, Added added) {
        dictionary.reserve(plain.size());
        Dictionary local = dictionary;
        unsigned width = local.width();
        unsigned string = plain[0];
        for (const u8 octet : plain.from(1)) {
            const Dictionary::Place place = local.find(string, octet);
            if (place.found) {
                string = place.code;
                continue;
            }
            out.put(string, width);
            if (!local.full()) {
                const unsigned code = local.add(place);
                added(code, string, octet);
                width += code >> width;
            }
            string = octet;
        }
        out.put(string, width);
        dictionary = local;
        if (finish(plain.size(), out.size()))
            out.put(kClearCode, width);
    }
};

} // namespace pppcomp::bsd
