// SPDX-License-Identifier: GPL-2.0-only OR MIT
// Van Jacobson's TCP header compression (RFC 1144). Packets start with their PPP protocol.
#pragma once

#include "core/ppp.hpp"
#include "hosted/octets.hpp"

namespace pppcomp {

inline bool is_vj(u16 number) {
    return number == protocol::kVjCompressed || number == protocol::kVjUncompressed;
}

// With what pppd agrees by default: 16 slots, whose number is left out where it repeats.
class VjCompressor {
public:
    // What goes on the link in the packet's place, which may be the packet itself.
    Octets compress(Bytes packet);

private:
    struct Slot {
        u8 number;
        Octets headers; // IP's and TCP's, of the connection's last packet.
    };

    Slot& slot_for(Bytes headers);

    std::vector<Slot> slots_; // The most recently used first.
    int last_number_ = -1;
};

// A real receiver leaves it to TCP to notice a header that was rebuilt from the wrong state. This
// one checks TCP's checksum itself, and gives up the connection until its next whole header.
class VjDecompressor {
public:
    // The IP packet for a frame of which is_vj() holds, or nothing if it cannot be rebuilt.
    Octets decompress(Bytes frame);

    // The slot of a frame that was missed is unknown, so the next must name its own.
    void note_loss() { current_ = kNoSlot; }

private:
    static constexpr usize kNoSlot = 256;

    Octets remember(Bytes datagram);
    Octets rebuild(Bytes data);

    std::vector<Octets> slots_; // Empty where nothing is known.
    usize current_ = kNoSlot;
};

} // namespace pppcomp
