// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "support/linux_bsd.hpp"

#include <algorithm>

extern "C" {
#define PACKETPTR 1
#include "ppp-comp.h" // The kernel's, copied beside its bsd_comp.c.

extern compressor* linux_bsd_compressor;
extern pppcomp::usize linux_bsd_allocated;
}

namespace pppcomp::reference {
namespace {

const compressor& ops() {
    return *::linux_bsd_compressor;
}

u8* framed(Bytes bytes) {
    return const_cast<u8*>(bytes.data()) - kHeadroom;
}

int framed_size(Bytes bytes) {
    return static_cast<int>(bytes.size() + kHeadroom);
}

// The module uses the same functions to free and to reset both directions.
template <typename Interface>
class State : public Interface {
public:
    State(void* (*allocate)(u8*, int), unsigned bits) : options_(bsd_options(bits)) {
        linux_bsd_allocated = 0;
        state_ = allocate(options_.data(), 3);
        memory_ = linux_bsd_allocated;
    }
    ~State() override { ops().comp_free(state_); }
    void reset() override { ops().comp_reset(state_); }
    usize memory() const override { return memory_; }

protected:
    Octets options_;
    void* state_;
    usize memory_;
};

class LinuxCompressor final : public State<Compressor> {
public:
    explicit LinuxCompressor(unsigned bits) : State(ops().comp_alloc, bits) {
        ops().comp_init(state_, options_.data(), 3, 0, 0, 0);
    }
    usize compress(Bytes packet, Buffer frame) override {
        const int size = ops().compress(state_, framed(packet), framed(frame), framed_size(packet),
                                        framed_size(frame));
        return size ? size - kHeadroom : 0;
    }
};

class LinuxDecompressor final : public State<Decompressor> {
public:
    explicit LinuxDecompressor(unsigned bits) : State(ops().decomp_alloc, bits) {
        ops().decomp_init(state_, options_.data(), 3, 0, 0, 0, 0);
    }
    Result decompress(Bytes frame, Buffer packet) override {
        const int size = ops().decompress(state_, framed(frame), framed_size(frame), framed(packet),
                                          framed_size(packet));
        return size < 0 ? failure(PPPCOMP_BAD_CODE) : success(size - kHeadroom);
    }
    void observe(Bytes frame) override { ops().incomp(state_, framed(frame), framed_size(frame)); }
};

} // namespace

std::unique_ptr<Compressor> linux_bsd_compressor(unsigned bits) {
    return std::make_unique<LinuxCompressor>(bits);
}

std::unique_ptr<Decompressor> linux_bsd_decompressor(unsigned bits) {
    return std::make_unique<LinuxDecompressor>(bits);
}

Octets wire_of(Compressor& compressor, Bytes packet, usize room) {
    Octets in(kHeadroom + packet.size());
    std::copy(packet.begin(), packet.end(), in.begin() + kHeadroom);
    // It writes its header and one more octet before it looks at the room.
    Octets out(kHeadroom + room + 8);
    const Buffer frame = Buffer(out).from(kHeadroom).first(room);
    const usize size = compressor.compress(Bytes(in).from(kHeadroom), frame);
    return to_octets(size ? frame.first(size) : packet);
}

} // namespace pppcomp::reference
