// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "core/span.hpp"

namespace pppcomp::lzs {

// Decides how much a packet may grow before it goes native.
//
// Going native clears the history. A small packet never shrinks against an empty history, so a
// sender that allowed no growth would never have a history at all. A little growth is therefore
// spent to keep one, out of an account that savings fill and that traffic tops up by 1 part in
// 512: that is the most that random data can cost.
//
// Once a large packet has gone native, later ones are sampled before they are compressed. One
// with no repeats goes native at a small part of the cost. One that repeats the native packets
// before it shows that a history would pay, and may grow by any amount.
class GrowthPolicy {
public:
    struct Plan {
        bool hopeless;
        usize allowance; // Octets by which the frame may exceed the packet.
    };

    explicit GrowthPolicy(int histories)
        : max_account_(max(kMaxAccount, histories * kUsualAllowance) * kParts) {}

    // So many empty histories are about to be started.
    void fund(int histories) {
        account_ = min(account_ + histories * kUsualAllowance * kParts, max_account_);
    }

    // A packet that the caller knows to repeat an earlier one may grow, whatever the account holds.
    Plan plan(Bytes packet, bool known_repeat);

    // `saved` is against sending the packet uncompressed, and negative if the frame grew.
    void record(usize plain, int saved, bool native);

private:
    static constexpr int kParts = 512; // The account is kept in 512ths of an octet.
    // About what the next packet's headers save.
    static constexpr int kUsualAllowance = 24;
    static constexpr int kFirstAccount = 64;
    static constexpr int kMaxAccount = 256;

    unsigned repeats_in_64(Bytes packet);

    int account_ = kFirstAccount * kParts;
    int max_account_;
    bool sampling_ = false;
    u16 fingerprints_[1024] = {};
};

} // namespace pppcomp::lzs
