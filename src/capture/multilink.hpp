// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include <map>

#include "capture/frame.hpp"

namespace pppcomp::capture {

// Puts together the packets of one direction of a multilink bundle (RFC 1990).
class Multilink {
public:
    static constexpr usize kMaxFragments = 256; // Waiting for an earlier one, or in one packet.
    static constexpr usize kMaxWaitingOctets = 1 << 19;
    static constexpr usize kMaxPacket = kProtocolSize + 65535;

    // In the order of the bundle. A packet has the number and time of the frame that completed it.
    struct Piece {
        enum class Kind {
            kPacket,
            kStray, // A fragment, as it was, of a packet that cannot be had.
            kGap,   // Fragments are missing before this frame, which has no packet.
        } kind;
        Frame frame;
    };
    using Pieces = std::vector<Piece>;

    // A fragment is missing only when every member link has gone past it.
    void join(Digest member) { members_.try_emplace(member); }
    void leave(Digest member) { members_.erase(member); }

    Pieces add(Digest member, bool short_numbers, const Frame& frame);
    // Stops waiting.
    Pieces finish();
    usize memory() const { return waiting_size_ + begun_size_; }

private:
    struct Fragment {
        Frame frame;
        usize header_size;
        bool begins;
        bool ends;
    };

    u64 widen(u32 number, u32 modulus) const;
    bool starts_afresh(u64 last, u64 number, u32 stated) const;
    bool all_members_past(u64 number) const;
    void advance(bool give_up, Pieces& pieces);
    void take(Fragment&& fragment, Pieces& pieces);
    void abandon(Pieces& pieces);

    // Sequence numbers are widened so that they never wrap; 0 is none.
    std::map<Digest, u64> members_; // The last that each has carried.
    std::map<u64, Fragment> waiting_;
    usize waiting_size_ = 0;
    u64 next_ = 0;
    std::vector<Fragment> begun_;
    usize begun_size_ = 0;
};

} // namespace pppcomp::capture
