// SPDX-License-Identifier: GPL-2.0-only OR MIT
// zlib with the framing of RFC 1979: a sequence number, a one-octet protocol, and a sync flush
// without its last four octets.
#define ZLIB_CONST
#include <zlib.h>

#include "bench/bench.hpp"

namespace pppcomp::bench {
namespace {

constexpr usize kHeaderSize = 4;
constexpr u8 kFlushTail[] = {0, 0, 0xff, 0xff};
constexpr int kRawWindow = -15;

void point(z_stream& stream, Bytes in, Buffer out) {
    stream.next_in = in.data();
    stream.avail_in = in.size();
    stream.next_out = out.data();
    stream.avail_out = out.size();
}

class Deflater final : public Compressor {
public:
    explicit Deflater(int level) {
        deflateInit2(&stream_, level, Z_DEFLATED, kRawWindow, 8, Z_DEFAULT_STRATEGY);
    }
    ~Deflater() override { deflateEnd(&stream_); }
    void reset() override { deflateReset(&stream_); }
    usize memory() const override { return 0; }

    usize compress(Bytes packet, Buffer frame) override {
        const u16 sequence = sequence_++;
        point(stream_, packet.from(1), scratch_);
        deflate(&stream_, Z_SYNC_FLUSH);
        const usize size = scratch_.size() - stream_.avail_out - sizeof(kFlushTail);
        if (kHeaderSize + size >= packet.size())
            return 0;
        store_be(frame.data(), protocol::kCompressed);
        store_be(&frame[kProtocolSize], sequence);
        copy(&frame[kHeaderSize], Bytes(scratch_).first(size));
        return kHeaderSize + size;
    }

private:
    z_stream stream_ = {};
    Octets scratch_ = Octets(1 << 17);
    u16 sequence_ = 0;
};

class Inflater final : public Decompressor {
public:
    Inflater() { inflateInit2(&stream_, kRawWindow); }
    ~Inflater() override { inflateEnd(&stream_); }
    void reset() override { inflateReset(&stream_); }
    usize memory() const override { return 0; }

    Result decompress(Bytes frame, Buffer packet) override {
        packet[0] = 0;
        point(stream_, frame.from(kHeaderSize), packet.from(1));
        inflate(&stream_, Z_SYNC_FLUSH);
        const usize size = packet.size() - stream_.avail_out;
        point(stream_, kFlushTail, packet.from(size));
        inflate(&stream_, Z_SYNC_FLUSH);
        return success(size);
    }

    void observe(Bytes frame) override {
        inflateSetDictionary(&stream_, &frame[1], frame.size() - 1);
    }

private:
    z_stream stream_ = {};
};

} // namespace

Codec deflate_codec(int level) {
    return {"deflate-" + std::to_string(level),
            [level] { return std::make_unique<Deflater>(level); },
            [] { return std::make_unique<Inflater>(); }};
}

} // namespace pppcomp::bench
