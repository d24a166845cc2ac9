// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include <deque>

#include "capture/copies.hpp"
#include "codec/codec.hpp"
#include "codec/vj.hpp"
#include "tool/arguments.hpp"
#include "tool/left_out.hpp"

namespace pppcomp::tool {

// What one way of sending has put on the link.
struct Tally {
    u64 octets = 0; // From the protocol on.
    u64 line_bits = 0;
};

struct Method {
    enum class Family { kLzs, kBsd, kDeflate };

    const char* name;
    Family family;
    const char* options; // pppd's.
    const char* far_end; // What it needs.
    std::unique_ptr<Compressor> compressors[2];
    Tally sent = {};
};

// Sends a file's IP packets over a model link, once with each method.
class Sample final : public Listener {
public:
    explicit Sample(const Arguments& arguments);

    void take(Frame&& frame, const Treatment& treatment) override;
    void finish() { copies_.finish(); }

    // How many packets go the same way in one round trip, as seen by the average packet.
    double in_flight() const;

    // Over PPPoE and L2TP, pppd turns off VJ, Deflate and BSD-Compress.
    bool has_only_lzs() const { return only_lzs_.value_or(false); }
    bool has_vj() const { return arguments_.vj && !has_only_lzs(); }

    u64 packets = 0;
    u64 ip_octets = 0; // With the protocol, and before VJ.
    u64 vj_packets = 0;
    Tally uncompressed;
    std::vector<Method> methods;
    // Only with --loss: LZS without VJ, with no history and with one.
    std::vector<Method> lossy_lzs;
    LeftOut left_out;
    // Counts of frames.
    u64 on_pppoe_or_l2tp = 0;
    u64 decompressed = 0;
    u64 compressed_inside = 0; // By a tunnel that the link carries.

private:
    struct Lane {
        VjCompressor vj;
        std::optional<u64> last_time;
        std::deque<u64> recent; // The times of the last round trip's packets.
    };

    void add_frame(const Frame& frame);
    void add_packet(Bytes packet, bool way, u64 time);
    void count_in_flight(Lane& lane, u64 time);

    const Arguments& arguments_;
    capture::Copies copies_;
    Lane lanes_[2];
    u64 originals_ = 0; // IP packets taken, less their copies.
    std::optional<bool> only_lzs_;
    u64 in_flight_sum_ = 0;
};

} // namespace pppcomp::tool
