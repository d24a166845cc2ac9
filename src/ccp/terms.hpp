// SPDX-License-Identifier: GPL-2.0-only OR MIT
// What the four parts of the machine tell one another.
#pragma once

#include "ccp/packets.hpp"

namespace pppcomp::ccp {

enum Direction : u8 { kReceive, kTransmit };
constexpr Direction kDirections[] = {kReceive, kTransmit};

// What one direction runs: a single option, and for an LZS compressor the settings after it. It is
// empty if nothing is compressed.
class Mode {
public:
    Mode() = default;
    explicit Mode(Bytes settings) : size_(min(settings.size(), sizeof(settings_))) {
        for (usize at = 0; at < size_; at++)
            settings_[at] = settings[at];
    }

    Bytes settings() const { return {settings_, size_}; }
    Bytes option() const { return first_option(settings()); }
    Methods method() const { return method_of(settings()); }
    bool is_lzs() const { return method() == PPPCOMP_METHOD_LZS; }
    // The other methods have one history and sequence numbers, like the default.
    lzs::Option lzs() const { return is_lzs() ? lzs::Option::read(settings_) : lzs::Option(); }

    explicit operator bool() const { return size_; }
    bool operator==(const Mode&) const = default;

private:
    u8 settings_[PPPCOMP_LZS_SETTINGS_SIZE] = {};
    u8 size_ = 0;
};

// How far a direction has fallen back. Health chooses the step, and Options knows what it means.
enum Step : u8 {
    kAsConfigured,
    kSaferMode,
    kNoHistory,
    kWithoutLzs,
    kWithoutDeflate,
    kUncompressed
};

// What the data path has seen of a direction since it last told Health, in units of kPacket.
struct Tally {
    u64 delivered = 0;
    u64 discarded = 0;             // After those.
    const char* failure = nullptr; // Why, if this is a new failure and not more of the last.
    bool unexplained = false;      // No loss on the line could have caused it.
    bool stalled = false;          // It takes a negotiation to get going again.
    u64 excused = 0;   // Of the discarded, those that the line may have lost or repeated itself.
    unsigned lost = 0; // Frames that the line has lost, which need cost nothing more.
    bool exchange = false; // Reset-Requests have gone out for those, or have had to be repeated.
    bool in_turn = false;  // The sender is seen to use its histories.

    static Tally stall(const char* failure) {
        return {.discarded = kPacket, .failure = failure, .stalled = true};
    }
};

} // namespace pppcomp::ccp
