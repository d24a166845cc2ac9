// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "codec/codec.hpp"

#include <pppcomp/bsd.h>
#include <pppcomp/lzs.h>

#include <unistd.h>

namespace pppcomp {
namespace {

// Exactly as much as was asked for, and not initialised, so that memory checkers see every slip.
template <typename Interface>
class Owning : public Interface {
public:
    explicit Owning(usize size) : size_(size), block_(new u8[size]) {}
    usize memory() const override { return size_; }

protected:
    void* block() { return block_.get(); }

    // A state points only into its own block, so a copy is good when put back in the same place.
    Rewind save_block() {
        return [this, saved = to_octets({block_.get(), size_})] { copy(block_.get(), saved); };
    }

private:
    usize size_;
    std::unique_ptr<u8[]> block_;
};

class LzsCompressor final : public Owning<Compressor> {
public:
    LzsCompressor(usize size, Bytes options)
        : Owning(size), tx_(pppcomp_lzs_tx_create(block(), options.data(), options.size())) {
        pppcomp_lzs_tx_start(tx_, options.data(), options.size());
    }
    usize compress(Bytes packet, Buffer frame) override {
        return pppcomp_lzs_compress(tx_, packet.data(), packet.size(), frame.data(), frame.size());
    }
    void reset() override { pppcomp_lzs_tx_reset(tx_); }
    Stats stats() const override { return *pppcomp_lzs_tx_stats(tx_); }

private:
    pppcomp_lzs_tx* tx_;
};

class LzsDecompressor final : public Owning<Decompressor> {
public:
    LzsDecompressor(usize size, Bytes options)
        : Owning(size), rx_(pppcomp_lzs_rx_create(block(), options.data(), options.size())) {
        pppcomp_lzs_rx_start(rx_, options.data(), options.size());
    }
    Result decompress(Bytes frame, Buffer packet) override {
        return pppcomp_lzs_decompress(rx_, frame.data(), frame.size(), packet.data(),
                                      packet.size());
    }
    void observe(Bytes frame) override { pppcomp_lzs_observe(rx_, frame.data(), frame.size()); }
    void reset() override {} // observe() has seen the Reset-Ack, and knows what it was for.
    Stats stats() const override { return *pppcomp_lzs_rx_stats(rx_); }
    Octets missed() const override {
        u8 list[PPPCOMP_LZS_MISSED_SIZE];
        return to_octets({list, pppcomp_lzs_rx_missed(rx_, list)});
    }
    Rewind checkpoint() override { return save_block(); }

private:
    pppcomp_lzs_rx* rx_;
};

unsigned random_seed() {
    unsigned seed = 0;
    return getentropy(&seed, sizeof(seed)) == 0 ? seed : 0;
}

class BsdCompressor final : public Owning<Compressor> {
public:
    BsdCompressor(usize size, Bytes options)
        : Owning(size),
          tx_(pppcomp_bsd_tx_create(block(), options.data(), options.size(), random_seed())) {
        pppcomp_bsd_tx_start(tx_, options.data(), options.size());
    }
    usize compress(Bytes packet, Buffer frame) override {
        return pppcomp_bsd_compress(tx_, packet.data(), packet.size(), frame.data(), frame.size());
    }
    void reset() override { pppcomp_bsd_tx_reset(tx_); }
    Stats stats() const override { return *pppcomp_bsd_tx_stats(tx_); }

private:
    pppcomp_bsd_tx* tx_;
};

class BsdDecompressor final : public Owning<Decompressor> {
public:
    BsdDecompressor(usize size, Bytes options)
        : Owning(size),
          rx_(pppcomp_bsd_rx_create(block(), options.data(), options.size(), random_seed())) {
        pppcomp_bsd_rx_start(rx_, options.data(), options.size());
    }
    Result decompress(Bytes frame, Buffer packet) override {
        return pppcomp_bsd_decompress(rx_, frame.data(), frame.size(), packet.data(),
                                      packet.size());
    }
    void observe(Bytes frame) override { pppcomp_bsd_observe(rx_, frame.data(), frame.size()); }
    void reset() override { pppcomp_bsd_rx_reset(rx_); }
    Stats stats() const override { return *pppcomp_bsd_rx_stats(rx_); }
    Rewind checkpoint() override { return save_block(); }

private:
    pppcomp_bsd_rx* rx_;
};

} // namespace

Octets lzs_options(const lzs::Settings& settings) {
    Octets options(PPPCOMP_LZS_SETTINGS_SIZE);
    settings.write(options);
    return options;
}

Octets bsd_options(unsigned bits) {
    return {PPPCOMP_BSD_OPTION, PPPCOMP_BSD_OPTION_SIZE, static_cast<u8>(0x20 | bits)};
}

std::unique_ptr<Compressor> make_compressor(Bytes options) {
    if (const usize size = pppcomp_lzs_tx_size(options.data(), options.size()))
        return std::make_unique<LzsCompressor>(size, options);
    if (const usize size = pppcomp_bsd_tx_size(options.data(), options.size()))
        return std::make_unique<BsdCompressor>(size, options);
    return nullptr;
}

std::unique_ptr<Decompressor> make_decompressor(Bytes options) {
    if (const usize size = pppcomp_lzs_rx_size(options.data(), options.size()))
        return std::make_unique<LzsDecompressor>(size, options);
    if (const usize size = pppcomp_bsd_rx_size(options.data(), options.size()))
        return std::make_unique<BsdDecompressor>(size, options);
    return nullptr;
}

} // namespace pppcomp
