// SPDX-License-Identifier: GPL-2.0-only OR MIT
// What lies between a captured frame and its PPP: link layers, IP, tunnels and multilink.
#include <algorithm>

#include "capture/copies.hpp"
#include "capture/link_layer.hpp"
#include "capture/multilink.hpp"
#include "capture/offload.hpp"
#include "capture/tunnels.hpp"
#include "fuzz/witness.hpp"

namespace pppcomp::fuzz {

static void link_layers(Script& script) {
    constexpr usize kMtu = 576;
    usize held = 0;
    u64 time = 0;
    capture::Copies copies(capture::Copies::Of::kDatagrams, [&](capture::Frame&& frame) {
        held--;
        const auto datagram = capture::Datagram::parse(frame.packet);
        if (!datagram)
            return;
        REQUIRE(datagram->packet.size() <= frame.packet.size());
        capture::undo_offload(*datagram, kMtu, [](Bytes packet) {
            REQUIRE(packet.size() <= kProtocolSize + kMtu);
            REQUIRE(capture::Datagram::parse(packet).has_value());
        });
    });
    while (script.more()) {
        const u32 link_type = some_link_type(script);
        const Octets captured = script.payload(3000);
        capture::Frame frame;
        frame.time = ++time;
        capture::unwrap(link_type, captured, frame);
        capture::strip_labels(frame);
        REQUIRE(frame.packet.size() <= kProtocolSize + captured.size());
        held++;
        copies.add(std::move(frame));
    }
    copies.finish();
    REQUIRE(held == 0);
}

// Each frame that goes in comes out once, whatever is made of it.
static void tunnels(Script& script) {
    std::vector<u64> numbers;
    capture::Tunnels opener([&](capture::Frame&& frame) { numbers.push_back(frame.number); });
    u64 count = 0;
    while (const u8 shape = script.octet()) {
        const bool gre = shape & 1;
        const u8 more = shape & 0x20;
        const u8 offset = shape >> 2 & 7;
        const u8 id = shape >> 6;
        capture::Frame frame;
        frame.number = count++;
        frame.time = capture::kSecond * count;
        frame.packet = {0, 0x21, 0x45, 0,      0,  0,
                        0, id,   more, offset, 64, gre ? inet::kGre : inet::kUdp};
        frame.packet.resize(kProtocolSize + inet::ipv4::kHeaderSize);
        if (shape & 2)
            append(frame.packet,
                   gre ? Octets{0x30, 1, 0x88, 0x0b} : Octets{6, 0xa5, 0, 0, 0, 0, 0, 0});
        append(frame.packet, script.piece());
        if (shape == 0xff)
            frame.packet = script.piece();
        opener.add(std::move(frame));
    }
    opener.finish();
    std::sort(numbers.begin(), numbers.end());
    REQUIRE(numbers.size() == count);
    REQUIRE(std::adjacent_find(numbers.begin(), numbers.end()) == numbers.end());
}

// Nothing is made up: no more octets come out than went in.
static void multilink(Script& script) {
    capture::Multilink bundle;
    usize balance = 0;
    const auto check = [&](const capture::Multilink::Pieces& pieces) {
        for (const auto& [kind, frame] : pieces) {
            REQUIRE(frame.packet.size() <= balance);
            balance -= frame.packet.size();
            REQUIRE(frame.packet.empty() == (kind == capture::Multilink::Piece::Kind::kGap));
        }
    };
    while (const u8 step = script.octet()) {
        const capture::Digest member{step & 3U};
        capture::Frame frame;
        frame.cut = step & 4;
        frame.packet = {0, protocol::kMultilink};
        if (step >= 0xf0) {
            step & 8 ? bundle.join(member) : bundle.leave(member);
            continue;
        }
        append(frame.packet, script.take(step >> 4));
        balance += frame.packet.size();
        check(bundle.add(member, step & 8, frame));
    }
    check(bundle.finish());
}

static const Target kWrappingTargets[] = {
    {"link-layers", link_layers}, {"tunnels", tunnels}, {"multilink", multilink}};

} // namespace pppcomp::fuzz
