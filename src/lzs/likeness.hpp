// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include <pppcomp/lzs.h>

#include "core/span.hpp"

namespace pppcomp::lzs {

// Estimates where a packet's contents were last sent, without searching any history.
//
// A rolling hash of the last six octets picks some 32 places in each packet. The contents decide
// which, so a repeat is sampled alike wherever it lies. A table leads from each sample to the last
// packet that had it. The table is a hint: what is stale or collides can only cost ratio.
class Likeness {
public:
    // Counts of samples.
    struct Survey {
        unsigned samples;
        // Repeats that the best history has in reach, and of those the ones that a single history
        // would have lost by now. The first history wins a tie.
        unsigned held, rescued;
        unsigned history;
        // Repeats of an earlier packet that no history has in reach.
        unsigned lost;
    };

    // Each survey is followed by a record() of the same packet.
    Survey survey(Bytes packet);
    void record(unsigned history, usize size);

    void forget(unsigned history);
    unsigned idlest(unsigned histories) const;

private:
    static constexpr unsigned kMarks = 2730; // 8 KiB.
    static constexpr unsigned kPlaceUnit = 8;

    struct Mark {
        u8 tag;
        u8 packet; // An index into packets_.
        u8 place;  // In that packet, in units of kPlaceUnit.
    };

    // Where a packet began. Positions count octets, and may wrap.
    struct Packet {
        u32 in_history;
        u16 on_link;
        u8 history;
    };

    struct History {
        u32 used_at; // On the link.
        u32 end;
    };

    Mark marks_[kMarks] = {};
    Packet packets_[256] = {};
    History histories_[PPPCOMP_LZS_MAX_TX_HISTORIES] = {};
    u32 link_end_ = 0;
    u8 next_packet_ = 0;
};

} // namespace pppcomp::lzs
