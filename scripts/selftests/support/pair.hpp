// SPDX-License-Identifier: GPL-2.0-only OR MIT
// A compressor and a decompressor, with every buffer exactly as large as it must be.
#pragma once

#include "codec/codec.hpp"
#include "lzs/report.hpp"

namespace pppcomp::testing {

inline Octets ccp_frame(u8 code, u8 id, const Octets& data = {}) {
    Octets frame(kProtocolSize + ccp::kHeaderSize + data.size());
    ccp::compose(frame, protocol::kCcp, {code, id, data});
    return frame;
}

inline Octets two_octets(unsigned number) {
    return {static_cast<u8>(number >> 8), static_cast<u8>(number)};
}

// What goes on the wire for a packet.
inline Octets transmit(Compressor& compressor, Bytes packet, usize mtu) {
    Octets frame(kProtocolSize + mtu);
    const usize size = compressor.compress(to_octets(packet), frame);
    return to_octets(size ? Bytes(frame).first(size) : packet);
}

struct Received {
    Fault fault;
    Octets packet; // Or, for LZS, the report.

    lzs::Report report() const { return lzs::Report::read(Bytes(packet).from(kProtocolSize)); }
    bool is(const Octets& expected) const { return !fault && packet == expected; }
};

// Does with a frame what ppp_generic does.
inline Received take_in(Decompressor& decompressor, const Octets& frame, usize mru) {
    if (protocol_of(frame) != protocol::kCompressed) {
        decompressor.observe(frame);
        if (protocol_of(frame) == protocol::kCcp && frame.size() > 2 && frame[2] == ccp::kResetAck)
            decompressor.reset();
        return {PPPCOMP_OK, frame};
    }
    const std::unique_ptr<u8[]> space(new u8[kProtocolSize + mru]);
    const Result result = decompressor.decompress(frame, {space.get(), kProtocolSize + mru});
    return {result.fault, to_octets({space.get(), result.size})};
}

struct Pair {
    explicit Pair(const Octets& options, usize size = 1500)
        : tx(make_compressor(options)), rx(make_decompressor(options)), mru(size) {}

    Octets send(Bytes packet) { return transmit(*tx, packet, mru); }
    Received receive(const Octets& frame) { return take_in(*rx, frame, mru); }
    bool passes(const Octets& packet) { return receive(send(packet)).is(packet); }

    void reset(u8 id, const Octets& data = {0, 1}) {
        tx->reset();
        receive(ccp_frame(ccp::kResetAck, id, data));
    }

    std::unique_ptr<Compressor> tx;
    std::unique_ptr<Decompressor> rx;
    usize mru;
};

// Each LZS frame layout and check, at each level somewhere, and then each BSD width.
inline std::vector<Octets> every_mode() {
    constexpr u8 kShort = PPPCOMP_LZS_DELETE_ZEROS | PPPCOMP_LZS_SHORT_PROTOCOL;
    std::vector<Octets> modes;
    for (const lzs::Settings& settings : std::initializer_list<lzs::Settings>{
             {{1, PPPCOMP_LZS_SEQUENCE}},
             {{1, PPPCOMP_LZS_SEQUENCE}, PPPCOMP_LZS_FAST},
             {{1, PPPCOMP_LZS_SEQUENCE}, PPPCOMP_LZS_BEST},
             {{0, PPPCOMP_LZS_NONE}, PPPCOMP_LZS_DEFAULT, kShort},
             {{0, PPPCOMP_LZS_SEQUENCE}, PPPCOMP_LZS_BEST},
             {{1, PPPCOMP_LZS_LCB}, PPPCOMP_LZS_FAST, kShort},
             {{2, PPPCOMP_LZS_CRC}, PPPCOMP_LZS_BEST, kShort},
             {{256, PPPCOMP_LZS_SEQUENCE}},
             {{1, PPPCOMP_LZS_EXTENDED}, PPPCOMP_LZS_DEFAULT, kShort}})
        modes.push_back(lzs_options(settings));
    for (unsigned bits = 9; bits <= 16; bits++)
        modes.push_back(bsd_options(bits));
    return modes;
}

} // namespace pppcomp::testing
