// SPDX-License-Identifier: GPL-2.0-only OR MIT
// LZ4 with its history carried from packet to packet, for scale. PPP has no such method, so a frame
// is given the header of LZS: the protocol and a sequence number.
#include <lz4.h>

#include "bench/bench.hpp"

namespace pppcomp::bench {
namespace {

constexpr usize kLz4HeaderSize = kProtocolSize + 1;

// The packets end to end, as LZ4 is fastest with them. The last 64 KiB are its history.
class Tape {
public:
    static constexpr int kHistory = 64 << 10;

    char* start() { return octets_.data(); }
    char* end() { return start() + size_; }
    int size() const { return size_; }
    bool is_full() const { return size_ > kRoom - kLongestPacket; }
    void advance(int size) { size_ += size; }
    void rewind(int kept) { size_ = kept; }

    const char* append(Bytes packet) {
        char* const at = end();
        __builtin_memcpy(at, packet.data(), packet.size());
        advance(static_cast<int>(packet.size()));
        return at;
    }

    static constexpr int kLongestPacket = 64 << 10;
    static constexpr int kRoom = 4 * kHistory + kLongestPacket;

private:
    std::vector<char> octets_ = std::vector<char>(kRoom);
    int size_ = 0;
};

class Lz4Compressor : public Compressor {
public:
    Lz4Compressor() { LZ4_initStream(&stream_, sizeof(stream_)); }

    void reset() override { LZ4_resetStream_fast(&stream_); }
    usize memory() const override { return sizeof(stream_) + Tape::kRoom; }

    // The room is enough for any packet, since a block that does not fit would spoil the stream.
    usize compress(Bytes packet, Buffer frame) override {
        if (tape_.is_full())
            tape_.rewind(LZ4_saveDict(&stream_, tape_.start(), Tape::kHistory));
        const usize size = LZ4_compress_fast_continue(&stream_, tape_.append(packet), block_.data(),
                                                      static_cast<int>(packet.size()),
                                                      static_cast<int>(block_.size()), 1);
        if (kLz4HeaderSize + size >= packet.size())
            return 0;
        store_be(frame.data(), protocol::kCompressed);
        frame[kProtocolSize] = sequence_++;
        __builtin_memcpy(&frame[kLz4HeaderSize], block_.data(), size);
        return kLz4HeaderSize + size;
    }

private:
    LZ4_stream_t stream_ = {};
    Tape tape_;
    std::vector<char> block_ = std::vector<char>(LZ4_COMPRESSBOUND(Tape::kLongestPacket));
    u8 sequence_ = 0;
};

class Lz4Decompressor : public Decompressor {
public:
    void reset() override { tape_.rewind(0); }
    usize memory() const override { return Tape::kRoom; }

    Result decompress(Bytes frame, Buffer packet) override {
        make_room();
        const Bytes block = frame.from(kLz4HeaderSize);
        const int size = LZ4_decompress_safe_usingDict(
            reinterpret_cast<const char*>(block.data()), tape_.end(),
            static_cast<int>(block.size()), Tape::kLongestPacket, tape_.start(), tape_.size());
        if (size < 0 || static_cast<usize>(size) > packet.size())
            return failure(PPPCOMP_TRUNCATED);
        __builtin_memcpy(packet.data(), tape_.end(), size);
        tape_.advance(size);
        return success(size);
    }

    void observe(Bytes frame) override {
        make_room();
        tape_.append(frame);
    }

private:
    void make_room() {
        if (!tape_.is_full())
            return;
        __builtin_memmove(tape_.start(), tape_.end() - Tape::kHistory, Tape::kHistory);
        tape_.rewind(Tape::kHistory);
    }

    Tape tape_;
};

} // namespace

Codec lz4_codec() {
    return {"lz4", [] { return std::make_unique<Lz4Compressor>(); },
            [] { return std::make_unique<Lz4Decompressor>(); }};
}

} // namespace pppcomp::bench
