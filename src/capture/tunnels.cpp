// SPDX-License-Identifier: GPL-2.0-only OR MIT
// Each end of a tunnel picks the identifiers that it wants to receive, and only the control
// connection, which a capture often lacks, says which two belong together. So they go into a
// frame's channel, and its link is just the pair of hosts.
#include "capture/tunnels.hpp"

#include <algorithm>

#include "capture/link_layer.hpp"

namespace pppcomp::capture {
namespace {

struct Tunnelled {
    Carrier carrier;
    Bytes identifiers;
    Bytes ppp; // Empty if the message is the tunnel's own.
    bool certain = true;
};

std::optional<Tunnelled> parse_l2tp(Bytes udp) {
    constexpr u16 kPort = 1701;
    constexpr u16 kControl = 0x8000;
    constexpr u16 kHasLength = 0x4000;
    constexpr u16 kHasSequence = 0x0800;
    constexpr u16 kHasOffset = 0x0200;
    constexpr u16 kReservedAndVersion = 0x34ff;
    if (udp.size() < inet::udp::kHeaderSize + 6)
        return std::nullopt;
    Bytes message = udp.from(inet::udp::kHeaderSize);
    const u16 flags = load_be<u16>(message.data());
    if ((flags & kReservedAndVersion) != 2)
        return std::nullopt;

    const usize identifiers_at = flags & kHasLength ? 4 : 2;
    usize size = identifiers_at + 4 + (flags & kHasSequence ? 4 : 0);
    if (flags & kHasLength)
        message = message.at_most(load_be<u16>(&message[2]));
    if (flags & kHasOffset)
        size += 2 + (message.size() >= size + 2 ? load_be<u16>(&message[size]) : 0);
    if (message.size() < size)
        return std::nullopt;
    const Bytes ppp = flags & kControl ? Bytes() : message.from(size);
    const bool on_port = load_be<u16>(udp.data()) == kPort || load_be<u16>(&udp[2]) == kPort;
    const bool lengths_agree =
        flags & kHasLength &&
        load_be<u16>(&message[2]) + inet::udp::kHeaderSize == load_be<u16>(&udp[4]);
    constexpr u8 kCompressedStart[] = {0, protocol::kCompressed};
    const bool plain = flags & kControl ? lengths_agree && flags & kHasSequence
                                        : is_plainly_ppp(ppp) ||
                                              (lengths_agree && starts_with(ppp, kCompressedStart));
    return Tunnelled{Carrier::kL2tp, message.from(identifiers_at).first(4), ppp, on_port || plain};
}

// GRE, version 1: its key is a length and a call's number.
std::optional<Tunnelled> parse_pptp(Bytes gre) {
    constexpr u32 kStart = 0x2001880b;
    constexpr u32 kHasSequence = 0x10000000;
    constexpr u32 kHasAck = 0x00800000;
    if (gre.size() < 8)
        return std::nullopt;
    const u32 start = load_be<u32>(gre.data());
    const usize size = 8 + (start & kHasSequence ? 4 : 0) + (start & kHasAck ? 4 : 0);
    if ((start & ~(kHasSequence | kHasAck)) != kStart || gre.size() < size)
        return std::nullopt;
    return Tunnelled{Carrier::kPptp, gre.from(6).first(2),
                     gre.from(size).at_most(load_be<u16>(&gre[4]))};
}

std::optional<Tunnelled> parse_tunnel(const Datagram& datagram) {
    if (datagram.offset)
        return std::nullopt;
    if (datagram.transport == inet::kUdp)
        return parse_l2tp(datagram.payload);
    return datagram.transport == inet::kGre ? parse_pptp(datagram.payload) : std::nullopt;
}

Digest ends_of(const Datagram& datagram) {
    const bool up = datagram.upward();
    return Digest()
        .mix(datagram.transport)
        .mix(up ? datagram.source() : datagram.destination())
        .mix(up ? datagram.destination() : datagram.source());
}

// Moves `key` to the front, if it is there or is to be added. Returns whether it is there now.
bool refresh(std::deque<Digest>& recent, Digest key, bool add) {
    if (!recent.empty() && recent.front() == key)
        return true;
    if (!std::erase(recent, key) && !add)
        return false;
    recent.push_front(key);
    recent.resize(min(recent.size(), Tunnels::kMaxTunnels));
    return true;
}

} // namespace

Tunnels::Tunnels(Sink sink)
    : sink_(std::move(sink)), fragments_([this](Frame&& frame) { open(std::move(frame)); }) {}

void Tunnels::add(Frame&& frame) {
    const std::optional<Datagram> datagram = Datagram::parse(frame.packet);
    if (datagram && joins_tunnel_ends(*datagram) && datagram->is_fragment())
        fragments_.add(frame, *datagram);
    else
        open(std::move(frame));
}

bool Tunnels::is_known_tunnel(const Datagram& datagram) {
    const std::optional<Tunnelled> inner = parse_tunnel(datagram);
    if (!inner || inner->carrier != Carrier::kL2tp)
        return inner.has_value();
    const u16 from = load_be<u16>(datagram.payload.data());
    const u16 to = load_be<u16>(&datagram.payload[2]);
    return refresh(ports_, ends_of(datagram).mix(min(from, to)).mix(max(from, to)), inner->certain);
}

// Only a first fragment shows what it is part of, so the others are known by their addresses.
bool Tunnels::joins_tunnel_ends(const Datagram& datagram) {
    const bool tunnel = is_known_tunnel(datagram);
    return (tunnel || datagram.is_fragment()) && refresh(ends_, ends_of(datagram), tunnel);
}

void Tunnels::open(Frame&& frame) {
    const std::optional<Datagram> datagram = Datagram::parse(frame.packet, frame.cut);
    const std::optional<Tunnelled> inner =
        datagram && is_known_tunnel(*datagram) ? parse_tunnel(*datagram) : std::nullopt;
    if (inner && inner->ppp.empty()) {
        frame.omit(Omission::kHousekeeping);
    } else if (inner) {
        frame.link = ends_of(*datagram);
        frame.channel = Digest().mix(inner->identifiers);
        if (inner->carrier == Carrier::kL2tp)
            frame.channel.mix(datagram->payload.first(4)); // Hosts behind one NAT differ by port.
        frame.way = datagram->upward() ? Way::kSent : Way::kReceived;
        unwrap_ppp(inner->ppp, inner->carrier, frame);
    }
    sink_(std::move(frame));
}

bool tunnels_compressed_frame(const Datagram& datagram) {
    const std::optional<Tunnelled> inner = parse_tunnel(datagram);
    if (!inner || !inner->certain)
        return false;
    Frame frame;
    unwrap_ppp(inner->ppp, inner->carrier, frame);
    return protocol_of(frame.packet) == protocol::kCompressed;
}

} // namespace pppcomp::capture
