// SPDX-License-Identifier: GPL-2.0-only OR MIT
// The little that LZS must know of Van Jacobson's TCP header compression (RFC 1144), which
// ppp_generic applies before ours and undoes after.
#pragma once

#include "core/ppp.hpp"

namespace pppcomp::lzs::vj {

inline bool carries(Bytes packet) {
    const u16 number = protocol_of(packet);
    return number == protocol::kVjCompressed || number == protocol::kVjUncompressed;
}

// In an uncompressed-TCP packet the slot number replaces the IP protocol.
constexpr usize kUncompressedSlotAt = 9;

// Whether a compressed header names its slot, in its second octet, or implies the last one.
inline bool names_slot(Bytes header) {
    return header.size() >= 2 && (header[0] & 0x40);
}

// Keeps a connection's compressed headers in the history of the full header that they build on.
class Slots {
public:
    // Returns the history for a packet of either VJ protocol. Only a full header gets `wanted`.
    unsigned place(Bytes packet, unsigned wanted) {
        const Bytes header = packet.from(kProtocolSize);
        if (protocol_of(packet) == protocol::kVjCompressed) {
            if (names_slot(header))
                last_ = header[1];
        } else if (header.size() > kUncompressedSlotAt) {
            last_ = header[kUncompressedSlotAt];
            histories_[last_] = wanted;
        }
        return histories_[last_];
    }

private:
    u8 histories_[256] = {};
    u8 last_ = 0;
};

// After a loss, a header that implies its slot may be applied to the wrong connection, so a VJ
// receiver tosses them until one names its slot. ppp_generic is not told of the frames that LZS
// discards; this does the tossing for it.
class Guard {
public:
    void note_loss() { tossing_ = true; }

    bool admits(Bytes packet) {
        if (likely(!tossing_) || !carries(packet))
            return true;
        tossing_ = protocol_of(packet) == protocol::kVjCompressed &&
                   !names_slot(packet.from(kProtocolSize));
        return !tossing_;
    }

private:
    bool tossing_ = false;
};

} // namespace pppcomp::lzs::vj
