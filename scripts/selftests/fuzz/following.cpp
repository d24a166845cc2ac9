// SPDX-License-Identifier: GPL-2.0-only OR MIT
// What the command undoes inside PPP: VJ, Deflate, and the finding of directions.
#include "capture/datagram.hpp"
#include "codec/deflate.hpp"
#include "fuzz/witness.hpp"
#include "tool/pipeline.hpp"

namespace pppcomp::fuzz {

// A sound TCP packet whose headers differ a little from the last one's.
static Octets next_segment(Script& script, Octets& headers) {
    constexpr usize kTcpAt = kProtocolSize + inet::ipv4::kHeaderSize;
    constexpr u8 kFree[] = {3, 6, 7, 10, 17, 23, 26, 28, 29, 30, 32, 33, 35, 36, 37, 41};
    if (headers.empty()) {
        headers = {0, 0x21, 0x45, 0, 0, 0, 0, 0, 0, 0, 64, inet::kTcp};
        headers.resize(kTcpAt + inet::tcp::kHeaderSize);
        headers[kTcpAt + inet::tcp::kOffsetAt] = 0x50;
        headers[kTcpAt + inet::tcp::kFlagsAt] = inet::tcp::kAck;
    }
    const u8 shape = script.octet();
    for (unsigned changes = shape & 3; changes; changes--) {
        const u8 at = kFree[script.octet() % sizeof(kFree)];
        headers[at] += script.octet();
    }
    Octets packet = headers;
    append(packet, script.take(shape >> 5));
    const Buffer ip = Buffer(packet).from(kProtocolSize);
    const Buffer segment = Buffer(packet).from(kTcpAt);
    store_be<u16>(&ip[inet::ipv4::kLengthAt], ip.size());
    inet::seal(ip.first(inet::ipv4::kHeaderSize), inet::ipv4::kChecksumAt);
    inet::seal(segment, inet::tcp::kChecksumAt,
               inet::pseudo_header_sum(ip.from(inet::ipv4::kAddressesAt).first(8), inet::kTcp,
                                       segment.size()));
    return packet;
}

// A round trip, and then any frames: what is rebuilt from those is at least sound.
static void vj_headers(Script& script) {
    VjCompressor sender;
    VjDecompressor receiver;
    Octets headers;
    for (unsigned count = script.octet(); count; count--) {
        const Octets packet = next_segment(script, headers);
        const Octets frame = sender.compress(packet);
        REQUIRE((is_vj(protocol_of(frame)) ? receiver.decompress(frame) : frame) == packet);
    }
    while (const u8 step = script.octet()) {
        Octets frame = {
            0, static_cast<u8>(step & 1 ? protocol::kVjCompressed : protocol::kVjUncompressed)};
        append(frame, script.piece());
        if (const Octets packet = receiver.decompress(frame); !packet.empty() && step & 1) {
            const auto datagram = capture::Datagram::parse(packet);
            REQUIRE(datagram && datagram->checksums_hold());
        }
        frame[1] = protocol::kIpv4;
        REQUIRE(sender.compress(frame).size() <= frame.size());
    }
}

// A round trip, which no frame disturbs if the receiver is rewound after it.
static void deflate_frames(Script& script) {
    const Octets options = deflate_options(9 + script.octet() % 7);
    const auto sender = make_deflater(options);
    const auto receiver = make_inflater(options);
    while (script.more()) {
        Octets packet = {static_cast<u8>(script.octet() & 2), 0x21};
        append(packet, script.payload(1500));
        Octets frame(packet.size());
        frame.resize(sender->compress(packet, frame));
        Octets out(packet.size());

        const Rewind rewind = receiver->checkpoint();
        Octets other = to_octets(Bytes(frame).at_most(script.octet()));
        append(other, script.piece());
        REQUIRE(receiver->decompress(other, out).size <= out.size());
        rewind();

        if (frame.empty()) {
            receiver->observe(packet);
            continue;
        }
        REQUIRE(receiver->decompress(frame, out).size == packet.size());
        REQUIRE(out == packet);
    }
}

// Two ends talk on an unmarked line, among frames of the fuzzer's own.
static void directions(Script& script) {
    constexpr u16 kNumbers[] = {
        protocol::kLcp,          protocol::kCcp,  protocol::kMultilink, protocol::kCompressed,
        protocol::kVjCompressed, protocol::kIpv4, protocol::kIpv6,      0x8021};
    const Octets methods[] = {
        {17, 5, 0, 1, 3}, {17, 5, 0, 2, 1}, bsd_options(9), deflate_options(9)};
    Witness witness;
    tool::Pipeline pipeline(witness, tool::Pipeline::Open::kAllTunnels);
    u64 count = 0;
    const auto add = [&](Bytes packet) {
        capture::Frame frame;
        frame.number = ++count;
        frame.carrier = capture::Carrier::kLine;
        frame.packet = to_octets(packet);
        pipeline.add(std::move(frame));
    };

    std::unique_ptr<Compressor> compressors[2];
    VjCompressor vj[2];
    Octets headers[2];
    u8 room[300];
    for (auto& compressor : compressors) {
        const Octets& option = methods[script.octet() % std::size(methods)];
        compressor = names_deflate(option) ? make_deflater(option) : make_compressor(option);
        add(ccp::compose(room, protocol::kCcp, {ccp::kConfigureAck, 1, option}));
    }
    bool no_fragments = true;
    for (u8 step = 0; count < 40 && (step = script.octet()) != 0;) {
        const bool end = step & 1;
        const u16 number = kNumbers[step >> 1 & 7];
        if (step < 0x80) {
            const Octets packet = vj[end].compress(next_segment(script, headers[end]));
            const usize size = compressors[end]->compress(packet, room);
            add(size ? Bytes(room, size) : Bytes(packet));
        } else if (number >= protocol::kFirstControl) {
            const Octets data = script.take(step >> 2 & 28);
            add(ccp::compose(room, number, {static_cast<u8>(script.octet() % 16), 1, data}));
        } else {
            Octets packet = {0, static_cast<u8>(number)};
            append(packet, script.piece());
            add(packet);
            no_fragments &= number != protocol::kMultilink;
        }
    }
    pipeline.finish();

    // Trials leave no trace: frames come out once each, in their order.
    REQUIRE(pipeline.directions().worked_out == count);
    REQUIRE(!no_fragments || witness.taken.size() == count);
    for (usize at = 0; no_fragments && at < count; at++)
        REQUIRE(witness.taken[at].number == at + 1);
}

static const Target kFollowingTargets[] = {
    {"vj", vj_headers}, {"deflate", deflate_frames}, {"directions", directions}};

} // namespace pppcomp::fuzz
