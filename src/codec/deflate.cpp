// SPDX-License-Identifier: GPL-2.0-only OR MIT
// A frame is a sequence number and the next stretch of one endless Deflate stream. Each stretch
// ends in an empty stored block, whose four octets of length are not sent. A packet that would not
// shrink goes native, but still takes a number and enters the window at both ends.
#include "codec/deflate.hpp"

#include <utility>

#define ZLIB_CONST
#include <zlib.h>

namespace pppcomp {
namespace {

constexpr u8 kDeflateOptionSize = 4;
constexpr usize kDeflateHeaderSize = kProtocolSize + 2;
constexpr u8 kFlushTail[] = {0, 0, 0xff, 0xff};
constexpr int kMemoryLevel = 8;

// Returns 0 if the options are refused.
int window_bits_of(Bytes options) {
    if (!names_deflate(options) || options.size() < kDeflateOptionSize ||
        options[1] != kDeflateOptionSize || (options[2] & 0x8f) != Z_DEFLATED || options[3] != 0)
        return 0;
    return 8 + (options[2] >> 4);
}

// What enters the stream: the packet less any leading zero, or nothing if it is not eligible.
Bytes deflated_part(Bytes packet) {
    const u16 number = protocol_of(packet);
    if (!number || number > 0x3fff || number == protocol::kCompressed ||
        number == protocol::kLinkCompressed)
        return {};
    return packet.from(number <= 0xff);
}

void point(z_stream& stream, Bytes in, Buffer out) {
    stream.next_in = in.data();
    stream.avail_in = in.size();
    stream.next_out = out.data();
    stream.avail_out = out.size();
}

void expect_memory(int status) {
    if (status != Z_OK)
        throw std::bad_alloc();
}

class ZlibCompressor final : public Compressor {
public:
    ZlibCompressor(int window_bits, int level) : window_bits_(window_bits) {
        expect_memory(deflateInit2(&stream_, level, Z_DEFLATED, -window_bits, kMemoryLevel,
                                   Z_DEFAULT_STRATEGY));
    }
    ZlibCompressor(const ZlibCompressor&) = delete;
    ~ZlibCompressor() override { deflateEnd(&stream_); }

    usize compress(Bytes packet, Buffer frame) override {
        const Bytes plain = deflated_part(packet);
        if (plain.empty())
            return 0;
        const u16 sequence = sequence_++;
        block_.resize(max(block_.size(), 2 * plain.size() + 64)); // More than it can grow.
        point(stream_, plain, block_);
        deflate(&stream_, Z_SYNC_FLUSH);
        const Bytes block =
            Bytes(block_).first(block_.size() - stream_.avail_out - sizeof(kFlushTail));
        const usize size = kDeflateHeaderSize + block.size();
        if (size >= packet.size() || size > frame.size())
            return 0;
        store_be(frame.data(), protocol::kCompressed);
        store_be(&frame[kProtocolSize], sequence);
        copy(&frame[kDeflateHeaderSize], block);
        return size;
    }

    void reset() override {
        deflateReset(&stream_);
        sequence_ = 0;
    }

    // By the formula in zconf.h.
    usize memory() const override { return (4U << window_bits_) + (512U << kMemoryLevel); }

private:
    z_stream stream_ = {};
    int window_bits_;
    Octets block_;
    u16 sequence_ = 0;
};

class ZlibDecompressor final : public Decompressor {
public:
    ZlibDecompressor() { expect_memory(inflateInit2(&stream_, -MAX_WBITS)); }
    ZlibDecompressor(const ZlibDecompressor&) = delete;
    ~ZlibDecompressor() override { inflateEnd(&stream_); }

    Result decompress(Bytes frame, Buffer packet) override {
        if (stopped_)
            return failure(PPPCOMP_AWAITING_RESET);
        const Result result = receive(frame, packet);
        stopped_ = result.fault != PPPCOMP_OK;
        return result;
    }

    void observe(Bytes frame) override {
        const Bytes plain = deflated_part(frame);
        if (plain.empty() || stopped_)
            return;
        sequence_++;
        expect_memory(inflateSetDictionary(&stream_, plain.data(), plain.size()));
    }

    void reset() override {
        inflateReset(&stream_);
        sequence_ = 0;
        stopped_ = false;
    }

    usize memory() const override { return 1U << MAX_WBITS; }

    // Between frames the stream has no state but its window.
    Rewind checkpoint() override {
        Octets window(memory());
        uInt size = 0;
        inflateGetDictionary(&stream_, window.data(), &size);
        return [this, window = std::move(window), size, sequence = sequence_, stopped = stopped_] {
            inflateReset(&stream_);
            expect_memory(inflateSetDictionary(&stream_, window.data(), size));
            sequence_ = sequence;
            stopped_ = stopped;
        };
    }

private:
    Result receive(Bytes frame, Buffer packet) {
        if (frame.size() <= kDeflateHeaderSize)
            return failure(PPPCOMP_TRUNCATED);
        if (load_be<u16>(&frame[kProtocolSize]) != sequence_++)
            return failure(PPPCOMP_BAD_SEQUENCE);
        if (packet.size() < kProtocolSize)
            return failure(PPPCOMP_TOO_LONG);

        // The first octet tells whether the protocol lacks its leading zero.
        point(stream_, frame.from(kDeflateHeaderSize), packet.first(1));
        if (const Fault fault = run())
            return failure(fault);
        if (stream_.avail_out)
            return failure(PPPCOMP_TRUNCATED);
        const bool shortened = packet[0] & 1;
        if (shortened)
            packet[1] = std::exchange(packet[0], 0);

        Buffer room = packet.from(1 + shortened);
        for (const Bytes& in : {Bytes(stream_.next_in, stream_.avail_in), Bytes(kFlushTail)}) {
            point(stream_, in, room);
            if (const Fault fault = run())
                return failure(fault);
            if (stream_.avail_in)
                return failure(PPPCOMP_TOO_LONG);
            room = room.from(room.size() - stream_.avail_out);
        }
        constexpr int kBetweenBlocks = 128;
        const usize size = packet.size() - room.size();
        if (stream_.data_type != kBetweenBlocks || size < kProtocolSize)
            return failure(PPPCOMP_TRUNCATED);
        return deflated_part(packet.first(size)).empty() ? failure(PPPCOMP_BAD_PROTOCOL)
                                                         : success(size);
    }

    Fault run() {
        const int status = inflate(&stream_, Z_SYNC_FLUSH);
        return status == Z_OK || status == Z_BUF_ERROR ? PPPCOMP_OK : PPPCOMP_BAD_CODE;
    }

    z_stream stream_ = {};
    u16 sequence_ = 0;
    bool stopped_ = false;
};

} // namespace

Octets deflate_options(unsigned window_bits) {
    return {ccp::kDeflateOption, kDeflateOptionSize,
            static_cast<u8>((window_bits - 8) << 4 | Z_DEFLATED), 0};
}

bool names_deflate(Bytes options) {
    return !options.empty() &&
           (options[0] == ccp::kDeflateOption || options[0] == ccp::kDraftDeflateOption);
}

std::unique_ptr<Compressor> make_deflater(Bytes options, int level) {
    const int bits = window_bits_of(options); // zlib cannot keep to a window of 8 bits.
    return bits > 8 ? std::make_unique<ZlibCompressor>(bits, level) : nullptr;
}

std::unique_ptr<Decompressor> make_inflater(Bytes options) {
    return window_bits_of(options) ? std::make_unique<ZlibDecompressor>() : nullptr;
}

} // namespace pppcomp
