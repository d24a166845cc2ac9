// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <pppcomp/bsd.h>

#include "fuzz/fuzz.hpp"
#include "support/linux_bsd.hpp"

namespace pppcomp::fuzz {

lzs::Settings lzs_settings(Script& script) {
    constexpr u16 kCounts[] = {1, 0, 2, 1, 5, 1, 1, 256};
    const u8 shape = script.octet();
    const u8 flags = script.octet();
    const lzs::Option option{kCounts[shape & 7], static_cast<u8>((shape >> 3) % 5)};
    return {option.made_safe(), static_cast<u8>(flags % 3), static_cast<u8>(flags >> 4)};
}

// Frames, native packets and Reset-Acks from a stranger.
static void receive_anything(Script& script, const Octets& option) {
    const auto rx = make_decompressor(option);
    const usize mru = script.number() % 5000;
    u8 id = 0;
    for (unsigned steps = 0; script.more() && steps < 64; steps++) {
        const u8 step = script.octet() % 8;
        if (step == 0) {
            take_in(*rx, ccp_frame(ccp::kResetAck, id, script.take(script.octet() % 4)), mru);
            continue;
        }
        Octets frame = step == 1 ? script.take(2) : Octets{0, protocol::kCompressed};
        append(frame, script.take(script.octet() % 5));
        append(frame, script.payload(5000));
        const Received got = take_in(*rx, to_octets(frame), mru);
        if (protocol_of(frame) != protocol::kCompressed)
            continue;
        REQUIRE(rx->missed().size() <= PPPCOMP_LZS_MISSED_SIZE);
        REQUIRE(got.packet.size() <= kProtocolSize + mru);
        if (!got.fault) {
            REQUIRE(got.packet.size() >= kProtocolSize);
            REQUIRE(protocol_of(got.packet) < protocol::kFirstControl &&
                    protocol_of(got.packet) != protocol::kCompressed);
        } else if (!got.packet.empty()) {
            REQUIRE(lzs::Report::heads(Bytes(got.packet).from(kProtocolSize)));
            id = got.report().id;
        }
    }
}

static void lzs_receive(Script& script) {
    receive_anything(script, lzs_options(lzs_settings(script)));
}

static unsigned bsd_width(Script& script, unsigned widest) {
    const u8 choice = script.octet();
    return choice < 16 ? 9 + choice % (widest - 8) : 9 + choice % 2; // Narrow ones fill sooner.
}

static void bsd_receive(Script& script) {
    receive_anything(script, bsd_options(bsd_width(script, 16)));
}

// Whatever options are taken must work.
static void options(Script& script) {
    const Octets option = script.take(32);
    const auto tx = make_compressor(option);
    const auto rx = make_decompressor(option);
    if (!tx || !rx)
        return;
    Octets packet = {0, protocol::kIpv4};
    append(packet, script.payload(1500));
    REQUIRE(take_in(*rx, transmit(*tx, packet, 1500), 1500).is(packet));
}

static Octets any_packet(Script& script, usize mru) {
    constexpr u16 kProtocols[] = {0x21, 0x21, 0x2d, 0x2f, 0x57, 0xf9, 0x281, 0x8021};
    Octets packet = two_octets(kProtocols[script.octet() % 8]);
    append(packet, script.payload(mru));
    return to_octets(packet);
}

static void round_trip(Script& script) {
    const bool bsd = script.octet() % 4 == 0;
    const Octets option =
        bsd ? bsd_options(bsd_width(script, 16)) : lzs_options(lzs_settings(script));
    Pair pair(option, script.number() % 5000);
    for (unsigned steps = 0; script.more() && steps < 32; steps++) {
        const u8 step = script.octet();
        if (step == 0xff)
            pair.reset(0);
        const Octets packet = any_packet(script, pair.mru);
        const usize mtu = step % 4 ? pair.mru : script.number() % (pair.mru + 1);
        REQUIRE(pair.receive(transmit(*pair.tx, packet, mtu)).is(packet));
    }
}

static void bsd_against_linux(Script& script) {
    const unsigned width = bsd_width(script, 15);
    Pair ours(bsd_options(width), script.number() % 5000);
    const auto theirs = reference::linux_bsd_compressor(width);
    for (unsigned steps = 0; script.more() && steps < 32; steps++) {
        if (script.octet() == 0xff) {
            ours.reset(0);
            theirs->reset();
        }
        const Octets packet = any_packet(script, ours.mru);
        const Octets frame = reference::wire_of(*theirs, packet, kProtocolSize + ours.mru);
        REQUIRE(ours.send(packet) == frame && ours.receive(frame).is(packet));
    }
}

static const Target kCodecTargets[] = {{"lzs-receive", lzs_receive},
                                       {"bsd-receive", bsd_receive},
                                       {"options", options},
                                       {"round-trip", round_trip},
                                       {"bsd-linux", bsd_against_linux}};

} // namespace pppcomp::fuzz
