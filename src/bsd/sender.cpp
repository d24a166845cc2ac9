// SPDX-License-Identifier: GPL-2.0-only OR MIT
// The sending half of RFC 1977.
#include "bsd/stream.hpp"
#include "core/bit_writer.hpp"

namespace pppcomp::bsd {
namespace {

class Sender {
public:
    static usize memory_for(unsigned bits) {
        return bits ? sizeof(Sender) + Dictionary::memory_for(bits) : 0;
    }

    Sender(unsigned bits, u32 seed, Arena& arena) : bits_(bits), stream_{{bits, seed, arena}} {}

    bool start(Bytes options) {
        if (bits_of(options) != bits_)
            return false;
        reset();
        stats_ = {};
        return true;
    }

    void reset() { stream_.reset(); }

    usize compress(Bytes packet, Buffer frame) {
        if (!is_eligible(protocol_of(packet)))
            return 0;
        const u16 sequence = stream_.sequence;
        BitWriter out(frame.from(min(kHeaderSize, frame.size())));
        stream_.encode(packet.from(1), out, [](unsigned, unsigned, u8) {});
        out.pad_with_ones();

        // Like Linux, use a frame only if it leaves an octet of the buffer to spare.
        const usize size = kHeaderSize + out.size();
        if (size >= min(packet.size(), frame.size())) {
            count_native(stats_, packet.size(), packet.size());
            return 0;
        }
        store_be(frame.data(), protocol::kCompressed);
        store_be(&frame[kProtocolSize], sequence);
        count_compressed(stats_, packet.size(), size);
        return size;
    }

    const Stats& stats() const { return stats_; }

private:
    unsigned bits_;
    Stream stream_;
    Stats stats_ = {};
};

} // namespace
} // namespace pppcomp::bsd

using namespace pppcomp;

struct pppcomp_bsd_tx : bsd::Sender {
    using Sender::Sender;
};

unsigned pppcomp_bsd_tx_size(const u8* options, unsigned size) {
    return bsd::Sender::memory_for(bsd::bits_of({options, size}));
}

pppcomp_bsd_tx* pppcomp_bsd_tx_create(void* memory, const u8* options, unsigned size,
                                      unsigned seed) {
    Arena arena(memory);
    return new (arena) pppcomp_bsd_tx(bsd::bits_of({options, size}), seed, arena);
}

int pppcomp_bsd_tx_start(pppcomp_bsd_tx* tx, const u8* options, unsigned size) {
    return tx->start({options, size});
}

unsigned pppcomp_bsd_compress(pppcomp_bsd_tx* tx, const u8* packet, unsigned size, u8* frame,
                              unsigned room) {
    return tx->compress({packet, size}, {frame, room});
}

void pppcomp_bsd_tx_reset(pppcomp_bsd_tx* tx) {
    tx->reset();
}

const pppcomp_stats* pppcomp_bsd_tx_stats(const pppcomp_bsd_tx* tx) {
    return &tx->stats();
}
