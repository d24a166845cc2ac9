// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <algorithm>
#include <ctime>
#include <stdexcept>

#include "bench/bench.hpp"
#include "support/cheapest.hpp"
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

    // Seconds of this thread's processor time.
    template <typename Action>
    double time(Action action) const {
        timespec start = {};
        timespec end = {};
        clock_gettime(CLOCK_THREAD_CPUTIME_ID, &start);
        for_each(action);
        clock_gettime(CLOCK_THREAD_CPUTIME_ID, &end);
        return static_cast<double>(end.tv_sec - start.tv_sec) +
               1e-9 * static_cast<double>(end.tv_nsec - start.tv_nsec);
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
        best_.compress_seconds = min(best_.compress_seconds, compress);
        best_.decompress_seconds = min(best_.decompress_seconds, decompress);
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
    Figures best_{0, 0, 1e9, 1e9};
};

usize cheapest_wire(const traffic::Packets& packets, usize mtu, usize allowance) {
    constexpr usize kLzsHeader = 3;
    Octets text;
    usize wire = 0;
    for (const Octets& packet : packets) {
        append(text, packet);
        const usize size =
            kLzsHeader + reference::cheapest_block(text, text.size() - packet.size());
        const bool native = size > min(packet.size() + allowance, kProtocolSize + mtu);
        wire += native ? packet.size() : size;
        if (native)
            text.clear();
    }
    return wire;
}

} // namespace

Codec our_codec(const std::string& name, const Octets& options) {
    return {name, [options] { return make_compressor(options); },
            [options] { return make_decompressor(options); }};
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

double lzs_limit(const Workload& workload) {
    usize plain = 0;
    for (const traffic::Packets& packets : workload.directions) {
        for (const Octets& packet : packets)
            plain += packet.size();
    }
    usize least = ~usize{0};
    for (const usize allowance : {usize{0}, usize{24}, workload.mtu}) {
        usize wire = 0;
        for (const traffic::Packets& packets : workload.directions)
            wire += cheapest_wire(packets, workload.mtu, allowance);
        least = min(least, wire);
    }
    return static_cast<double>(plain) / static_cast<double>(least);
}

} // namespace pppcomp::bench
