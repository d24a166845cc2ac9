// SPDX-License-Identifier: GPL-2.0-only OR MIT
// Seeded traffic, the same on every machine.
#pragma once

#include "codec/codec.hpp"

namespace pppcomp::traffic {

class Random {
public:
    explicit Random(u64 seed) : state_(seed) {}

    u32 next() {
        state_ = state_ * 6364136223846793005ULL + 1442695040888963407ULL;
        return (state_ ^ state_ >> 22) >> (22 + (state_ >> 61));
    }
    u32 below(u32 bound) { return u64{next()} * bound >> 32; }
    bool one_in(u32 odds) { return below(odds) == 0; }

private:
    u64 state_;
};

using Packets = std::vector<Octets>;

// Payloads.
Octets noise(Random& random, usize size, unsigned symbols = 256);
Octets prose(Random& random, usize size); // Made-up words, as unevenly used as real ones.

// `payload` behind protocol 0021.
Octets packet_of(Bytes payload);
// A file as packets of `size` octets of payload.
Packets cut(Bytes file, usize size);
// An IPv4 TCP segment whose addresses and ports follow from `flow`.
Octets segment(unsigned flow, u32 serial, Bytes payload);

// Small readings from one sensor.
Packets telemetry(Random& random, usize count);
// `flows` connections in turn, each of which resends its own `size` octets with small changes.
Packets interleaved(Random& random, usize count, unsigned flows, usize size);
// A packet of any kind, with up to `limit` octets of payload.
Octets any_packet(Random& random, usize limit);

} // namespace pppcomp::traffic
