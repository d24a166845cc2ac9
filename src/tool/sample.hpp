// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "capture/copies.hpp"
#include "codec/codec.hpp"
#include "codec/vj.hpp"
#include "tool/arguments.hpp"
#include "tool/left_out.hpp"
#include "tool/lossy_lzs.hpp"
#include "tool/traffic.hpp"

namespace pppcomp::tool {

// What one way of sending has put on the link.
struct Tally {
    u64 octets = 0; // From the protocol on.
    u64 line_bits = 0;

    void add(const Tally& more) {
        octets += more.octets;
        line_bits += more.line_bits;
    }
};

struct Method {
    enum class Family { kLzs, kBsd, kDeflate };

    const char* name;
    Family family;
    std::string options; // pppd's.
    const char* far_end; // What it needs.
    std::unique_ptr<Compressor> compressors[2];
    Tally sent = {};
    bool has_history = true;
};

// What the plugin may change LZS to because of loss.
struct LossyMode {
    u16 histories;
    LossyLzs senders[2];
    Tally sent = {};
};

// Sends a file's IP packets over a model link, once with each method.
class Sample final : public Listener {
public:
    explicit Sample(const Arguments& arguments);

    void take(Frame&& frame, const Treatment& treatment) override;
    void finish() { copies_.finish(); }

    // Over PPPoE and L2TP, pppd turns off VJ, Deflate and BSD-Compress.
    bool has_only_lzs() const { return only_lzs_.value_or(false); }
    bool has_vj() const { return arguments_.vj && !has_only_lzs(); }

    u64 packets = 0;
    u64 ip_octets = 0; // With the protocol, and before VJ.
    Tally uncompressed;
    std::vector<Method> methods;
    // These two only with --loss. The modes start with no history, and end with the most.
    std::vector<LossyMode> lossy_modes;
    Traffic traffic[2];
    LeftOut left_out;
    // Counts of frames.
    u64 on_pppoe_or_l2tp = 0;
    u64 decompressed = 0;
    u64 compressed_inside = 0; // By a tunnel that the link carries.

private:
    struct Lane {
        VjCompressor vj;
        std::optional<u64> last_time;
    };

    void add_frame(const Frame& frame);
    void add_packet(Bytes packet, bool way, u64 time, bool tcp);

    const Arguments& arguments_;
    capture::Copies copies_;
    Lane lanes_[2];
    u64 originals_ = 0; // IP packets taken, less their copies.
    std::optional<bool> only_lzs_;
};

} // namespace pppcomp::tool
