// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "bench/bench.hpp"
#include "support/linux_bsd.hpp"

namespace pppcomp::bench {
namespace {

using reference::kHeadroom;

// Packets end to end in memory, each with headroom.
class Queue {
public:
    void push(Bytes packet) {
        octets_.resize(octets_.size() + kHeadroom);
        append(octets_, packet);
        sizes_.push_back(packet.size());
    }

    template <typename Action>
    void for_each(Action action) const {
        const u8* next = octets_.data();
        for (const usize size : sizes_) {
            action(Bytes(next + kHeadroom, size));
            next += kHeadroom + size;
        }
    }

    template <typename Action>
    double time(Action action) const {
        const double start = now();
        for_each(action);
        return now() - start;
    }

private:
    Octets octets_;
    std::vector<usize> sizes_;
};

// One codec on one direction.
class Trial {
public:
    Trial(const Codec& codec, const Queue& packets, const Workload& workload)
        : codec_(codec), packets_(packets), space_(kHeadroom + kProtocolSize + workload.mtu) {
        const auto compressor = codec.compressor();
        const auto decompressor = codec.decompressor();
        packets.for_each([&](Bytes packet) {
            const usize size = compressor->compress(packet, out());
            frames_.push(size ? out().first(size) : packet);
            best_.plain += static_cast<double>(packet.size());
            best_.wire += static_cast<double>(size ? size : packet.size());
            best_.frames += size != 0;
        });
        Queue delivered;
        frames_.for_each([&](Bytes frame) { delivered.push(receive(*decompressor, frame)); });
        if (flatten(delivered) != flatten(packets))
            throw std::runtime_error(codec.name + " failed its round trip on " + workload.name);
    }

    void run() {
        const auto compressor = codec_.compressor();
        const double compress =
            packets_.time([&](Bytes packet) { compressor->compress(packet, out()); });
        const auto decompressor = codec_.decompressor();
        const double decompress = frames_.time([&](Bytes frame) { receive(*decompressor, frame); });
        best_.compress_time = min(best_.compress_time, compress);
        best_.decompress_time = min(best_.decompress_time, decompress);
    }

    const Figures& best() const { return best_; }

private:
    static traffic::Packets flatten(const Queue& queue) {
        traffic::Packets packets;
        queue.for_each([&](Bytes packet) { packets.push_back(to_octets(packet)); });
        return packets;
    }

    Buffer out() { return Buffer(space_).from(kHeadroom); }

    Bytes receive(Decompressor& decompressor, Bytes frame) {
        if (protocol_of(frame) == protocol::kCompressed)
            return out().first(decompressor.decompress(frame, out()).size);
        decompressor.observe(frame);
        return frame;
    }

    const Codec& codec_;
    const Queue& packets_;
    Queue frames_;
    Octets space_;
    Figures best_{.compress_time = INFINITY, .decompress_time = INFINITY};
};

} // namespace

Codec our_codec(const std::string& name, const Octets& options) {
    return {name, [options] { return make_compressor(options); },
            [options] { return make_decompressor(options); }};
}

std::vector<Codec> kernel_codecs() {
    return {our_codec("lzs-fast", lzs_options({{}, PPPCOMP_LZS_FAST})),
            our_codec("lzs", lzs_options()),
            our_codec("lzs-best", lzs_options({{}, PPPCOMP_LZS_BEST})),
            our_codec("bsd-12", bsd_options(12)),
            our_codec("bsd-15", bsd_options(15)),
            {"linux-bsd-15", [] { return reference::linux_bsd_compressor(15); },
             [] { return reference::linux_bsd_decompressor(15); }}};
}

std::vector<Figures> measure(const Workload& workload, const std::vector<Codec>& codecs,
                             unsigned passes) {
    std::vector<Figures> totals(codecs.size());
    for (const traffic::Packets& packets : workload.directions) {
        Queue queue;
        for (const Octets& packet : packets)
            queue.push(packet);
        std::vector<Trial> trials;
        trials.reserve(codecs.size());
        for (const Codec& codec : codecs)
            trials.emplace_back(codec, queue, workload);
        for (unsigned pass = 0; pass < passes; pass++) {
            for (Trial& trial : trials)
                trial.run();
        }
        for (usize i = 0; i < codecs.size(); i++)
            totals[i] += trials[i].best();
    }
    return totals;
}

} // namespace pppcomp::bench
