// SPDX-License-Identifier: GPL-2.0-only OR MIT
// The receiving half of RFC 1977.
#include "bsd/speller.hpp"
#include "bsd/stream.hpp"
#include "core/bit_reader.hpp"
#include "core/bit_writer.hpp"

namespace pppcomp::bsd {
namespace {

class Receiver {
public:
    static usize memory_for(unsigned bits) {
        return bits ? sizeof(Receiver) + Dictionary::memory_for(bits) + Speller::memory_for(bits)
                    : 0;
    }

    Receiver(unsigned bits, u32 seed, Arena& arena)
        : bits_(bits), stream_{{bits, seed, arena}}, speller_(bits, arena) {}

    bool start(Bytes options) {
        if (bits_of(options) != bits_)
            return false;
        reset();
        stats_ = {};
        return true;
    }

    void reset() {
        stream_.reset();
        stopped_ = false;
    }

    Result decompress(Bytes frame, Buffer packet) {
        const Result result = receive(frame, packet);
        stopped_ = result.fault != PPPCOMP_OK;
        if (!stopped_)
            count_compressed(stats_, result.size, frame.size());
        return result;
    }

    void observe(Bytes frame) {
        if (stopped_ || !is_eligible(protocol_of(frame)))
            return;
        BitCounter size;
        stream_.encode(frame.from(1), size,
                       [speller = speller_](unsigned code, unsigned prefix, u8 octet) mutable {
                           speller.add(code, prefix, octet);
                       });
        count_native(stats_, frame.size(), frame.size());
    }

    const Stats& stats() const { return stats_; }

private:
    Result receive(Bytes frame, Buffer packet) {
        if (stopped_)
            return failure(PPPCOMP_AWAITING_RESET);
        if (frame.size() < kHeaderSize)
            return failure(PPPCOMP_TRUNCATED);
        if (load_be<u16>(&frame[kProtocolSize]) != stream_.sequence)
            return failure(PPPCOMP_BAD_SEQUENCE);
        if (packet.empty())
            return failure(PPPCOMP_TOO_LONG);

        packet[0] = 0;
        const Result plain = decode(frame.from(kHeaderSize), packet.from(1));
        if (plain.fault)
            return plain;
        if (plain.size == 0)
            return failure(PPPCOMP_TRUNCATED);
        return is_eligible(packet[1]) ? success(1 + plain.size) : failure(PPPCOMP_BAD_PROTOCOL);
    }

    // The sender defines an entry from the first octet of the next string, so the receiver learns
    // each entry one code late. A code one past the last is that very entry: the previous string
    // and then its own first octet.
    Result decode(Bytes codes, Buffer out) {
        stream_.dictionary.reserve(codes.size());
        Dictionary dictionary = stream_.dictionary;
        Speller speller = speller_;
        BitReader in(codes);
        usize bits_left = 8 * codes.size();
        unsigned width = dictionary.width();
        unsigned previous = kClearCode; // None yet.
        unsigned code = 0;
        Buffer rest = out;

        while (bits_left >= width) {
            in.refill();
            code = in.take(width);
            bits_left -= width;
            if (unlikely(code == kClearCode))
                break;
            const bool defines = previous != kClearCode && !dictionary.full();
            if (unlikely(code > dictionary.last_code() + defines))
                return failure(PPPCOMP_BAD_CODE);

            const bool newest = code > dictionary.last_code();
            const unsigned known = unlikely(newest) ? previous : code;
            const usize length = speller.length(known) + newest;
            if (unlikely(length > rest.size()))
                return failure(PPPCOMP_TOO_LONG);
            speller.spell(dictionary, known, length - newest, rest);
            if (defines) {
                const u8 first = rest[0];
                if (unlikely(newest))
                    rest[length - 1] = first;
                speller.add(dictionary.add_unplaced(previous, first), previous, first);
                if (unlikely((dictionary.last_code() + 1) >> width))
                    width = dictionary.width();
            }
            rest = rest.from(length);
            previous = code;
        }
        // Only padding may follow the last code, and a whole octet is not padding.
        if (bits_left >= 8)
            return failure(code == kClearCode ? PPPCOMP_BAD_CODE : PPPCOMP_TRUNCATED);

        const usize size = out.size() - rest.size();
        dictionary.place_after(stream_.dictionary.last_code());
        stream_.dictionary = dictionary;
        stream_.finish(size, codes.size());
        if (code == kClearCode)
            stream_.clear();
        return success(size);
    }

    unsigned bits_;
    bool stopped_ = false;
    Stream stream_;
    Speller speller_;
    Stats stats_ = {};
};

} // namespace
} // namespace pppcomp::bsd

using namespace pppcomp;

struct pppcomp_bsd_rx : bsd::Receiver {
    using Receiver::Receiver;
};

unsigned pppcomp_bsd_rx_size(const u8* options, unsigned size) {
    return bsd::Receiver::memory_for(bsd::bits_of({options, size}));
}

pppcomp_bsd_rx* pppcomp_bsd_rx_create(void* memory, const u8* options, unsigned size,
                                      unsigned seed) {
    Arena arena(memory);
    return new (arena) pppcomp_bsd_rx(bsd::bits_of({options, size}), seed, arena);
}

int pppcomp_bsd_rx_start(pppcomp_bsd_rx* rx, const u8* options, unsigned size) {
    return rx->start({options, size});
}

pppcomp_result pppcomp_bsd_decompress(pppcomp_bsd_rx* rx, const u8* frame, unsigned size,
                                      u8* packet, unsigned room) {
    return rx->decompress({frame, size}, {packet, room});
}

void pppcomp_bsd_observe(pppcomp_bsd_rx* rx, const u8* frame, unsigned size) {
    rx->observe({frame, size});
}

void pppcomp_bsd_rx_reset(pppcomp_bsd_rx* rx) {
    rx->reset();
}

const pppcomp_stats* pppcomp_bsd_rx_stats(const pppcomp_bsd_rx* rx) {
    return &rx->stats();
}
