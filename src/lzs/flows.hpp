// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "core/ppp.hpp"

namespace pppcomp::lzs {

// Keeps each flow in one history, and different flows in different ones as far as they go round.
//
// Addresses, protocol and ports hash to a bucket. A bucket is dealt the next history when it is
// first used and keeps it, so the first flows do not share and no flow ever moves. A VJ header has
// no addresses; its slot remembers the history of the full header that set the slot up.
class FlowTable {
public:
    // Returns an index below `histories`, which must be the same on every call and below 256.
    unsigned history_for(Bytes packet, unsigned histories);

private:
    unsigned deal(u32 flow, unsigned histories);

    u8 by_bucket_[256] = {}; // The index plus one, or 0 if not yet dealt.
    u8 by_vj_slot_[256] = {};
    u8 last_vj_slot_ = 0;
    u8 last_dealt_ = 0;
};

} // namespace pppcomp::lzs
