// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "lzs/growth.hpp"

#include "core/endian.hpp"

namespace pppcomp::lzs {
namespace {

constexpr usize kLargePacket = 128;
constexpr usize kWorthSkipping = 384; // Below this a packet of noise may still be allowed to grow.

// Of 64 samples, 16 repeat in a packet that is a copy of recent data.
constexpr unsigned kFewRepeats = 1;
constexpr unsigned kManyRepeats = 10;

} // namespace

// Remembers every fourth position, and looks up four neighbours in every sixteen, so that a
// repeat is seen at whatever offset it lies.
unsigned GrowthPolicy::repeats_in_64(Bytes packet) {
    auto hash = [](const u8* at) { return (load_le<u32>(at) << 8) * 0x9e3779b1U; };
    auto slot = [this](u32 hashed) -> u16& { return fingerprints_[hashed >> 22]; };
    auto fingerprint = [](u32 hashed) -> u16 { return hashed >> 8; };

    const unsigned samples = packet.size() / 16 * 4;
    unsigned repeats = 0;
    for (; packet.size() >= 16; packet = packet.from(16)) {
#pragma GCC unroll 4
        for (unsigned i = 0; i < 12; i += 4)
            slot(hash(&packet[i])) = fingerprint(hash(&packet[i]));
#pragma GCC unroll 4
        for (unsigned i = 9; i <= 12; i++)
            repeats += slot(hash(&packet[i])) == fingerprint(hash(&packet[i]));
        slot(hash(&packet[12])) = fingerprint(hash(&packet[12]));
    }
    return 64 * repeats / samples;
}

GrowthPolicy::Plan GrowthPolicy::plan(Bytes packet, bool known_repeat) {
    if (known_repeat)
        return {false, packet.size()};
    usize allowance = kUsualAllowance;
    if (sampling_ && packet.size() >= kLargePacket) {
        const unsigned repeats = repeats_in_64(packet);
        if (repeats < kFewRepeats && packet.size() >= kWorthSkipping)
            return {true, 0};
        if (repeats >= kManyRepeats)
            allowance = packet.size();
    }
    return {false, account_ > 0 ? allowance : 0};
}

void GrowthPolicy::record(usize plain, int saved, bool native) {
    account_ = min(account_ + saved * kParts + static_cast<int>(plain), max_account_);
    if (plain >= kLargePacket)
        sampling_ = native;
}

} // namespace pppcomp::lzs
