// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "capture/link_layer.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

#include "hosted/internet.hpp"

namespace pppcomp::capture {
namespace {

constexpr usize kMacSize = 6;
constexpr u8 kAddressAndControl[] = {0xff, 0x03};
constexpr u16 kLastEthernetLength = 1500;
constexpr u16 kCookedLlc = 4;

// Each method takes one layer off the front of `rest_`, and calls on the one for the next. A layer
// that is too short leaves the frame without a packet.
// NOLINTBEGIN(misc-no-recursion): descend() bounds it.
class Unwrapper {
public:
    Unwrapper(Bytes captured, Frame& frame) : rest_(captured), frame_(frame) {}

    void ip() {
        const unsigned version = rest_.empty() ? 0 : rest_[0] >> 4;
        if (version != 4 && version != 6)
            return;
        frame_.packet = {0, static_cast<u8>(version == 4 ? protocol::kIpv4 : protocol::kIpv6)};
        append(frame_.packet, rest_);
    }

    void raw() {
        if (starts_with(rest_, kAddressAndControl))
            unwrap_ppp(rest_, Carrier::kLine, frame_);
        else
            ip();
    }

    void loopback() {
        if (!take(4).empty())
            raw();
    }

    void ethernet() {
        constexpr u8 kSend[] = {' ', 'S', 'E', 'N', 'D'};
        constexpr u8 kReceive[] = {' ', 'R', 'E', 'C', 'V'};
        if (starts_with(rest_, kSend) || starts_with(rest_, kReceive))
            return dial_up(starts_with(rest_, kSend));
        const Bytes header = take(2 * kMacSize + 2);
        if (header.empty())
            return;
        const Bytes to = header.first(kMacSize);
        const Bytes from = header.from(kMacSize).first(kMacSize);
        const u16 type = load_be<u16>(&header[2 * kMacSize]);
        frame_.overheard = true;
        ethertype(type);
        if (frame_.carrier != Carrier::kPppoe)
            return;
        const bool from_lower = std::memcmp(from.data(), to.data(), kMacSize) < 0;
        frame_.link.mix(from_lower ? from : to).mix(from_lower ? to : from);
        frame_.channel.mix(from); // To a mirror port, both ways are inbound.
        mark(from_lower);
    }

    void cooked() {
        if (const Bytes header = take(16); !header.empty()) {
            frame_.vantage_blurred = true; // This version does not name the interface.
            cooked_body(header, load_be<u16>(&header[14]), load_be<u16>(&header[2]), header[1],
                        header.from(6).first(min<usize>(header[5], 8)));
        }
    }

    void cooked_v2() {
        if (const Bytes header = take(20); !header.empty())
            cooked_body(header, load_be<u16>(header.data()), load_be<u16>(&header[8]), header[10],
                        header.from(12).at_most(header[11]));
    }

    // Files mislabel PPP as Cisco HDLC and the other way round, so the frame itself decides.
    void serial() {
        constexpr u8 kUnicast = 0x0f;
        constexpr u8 kMulticast = 0x8f;
        if (rest_.size() >= 4 && (rest_[0] == kUnicast || rest_[0] == kMulticast) && !rest_[1])
            ethertype(load_be<u16>(&take(4)[2]));
        else
            unwrap_ppp(rest_, Carrier::kLine, frame_);
    }

    // The way stands in place of the address.
    void pppd() {
        if (const Bytes header = take(2); !header.empty()) {
            mark(header[0]);
            unwrap_ppp(rest_, Carrier::kLine, frame_);
        }
    }

    void pppoe() {
        const Bytes header = take(6);
        if (header.empty() || header[0] != 0x11)
            return;
        if (header[1] != 0)
            return frame_.omit(Omission::kHousekeeping);
        const usize length = load_be<u16>(&header[4]);
        frame_.link = Digest().mix(header.first(4));
        frame_.cut &= rest_.size() < length;
        unwrap_ppp(rest_.at_most(length), Carrier::kPppoe, frame_);
    }

    // 802.2, of which only SNAP carries an Ethernet type.
    void llc() {
        constexpr u8 kSpanningTree[] = {0x42, 0x42};
        constexpr u8 kSnap[] = {0xaa, 0xaa, 0x03, 0, 0};
        constexpr u8 kCisco = 0x0c;
        constexpr u8 kBridgeTunnel = 0xf8;
        if (starts_with(rest_, kSpanningTree))
            return frame_.omit(Omission::kHousekeeping);
        const Bytes header = take(8);
        if (!starts_with(header, kSnap))
            return;
        if (header[5] == kCisco)
            frame_.omit(Omission::kHousekeeping);
        else if ((header[5] == 0 || header[5] == kBridgeTunnel) && descend())
            ethertype(load_be<u16>(&header[6]));
    }

    // Nothing says what the labels carry. It is IP, or Ethernet behind a control word.
    void mpls() {
        for (bool bottom = false; !bottom;) {
            const Bytes label = take(4);
            if (label.empty())
                return;
            bottom = label[2] & 1;
        }
        if (rest_.empty() || rest_[0] >> 4 != 0)
            ip();
        else if (!take(4).empty() && descend())
            ethernet();
    }

private:
    // Returns nothing if there is not that much.
    Bytes take(usize size) {
        return rest_.size() < size ? Bytes() : std::exchange(rest_, rest_.from(size)).first(size);
    }

    bool descend() {
        if (++depth_ > kMaxNesting)
            frame_.omit(Omission::kTooDeep);
        return depth_ <= kMaxNesting;
    }

    // A direction that the file gives stands.
    void mark(bool sent) {
        if (frame_.way == Way::kUnknown)
            frame_.way = sent ? Way::kSent : Way::kReceived;
    }

    // Windows spells the direction in both addresses, and ends them with the link's number. The
    // type is PPP's protocol, or for IP it may be Ethernet's.
    void dial_up(bool sent) {
        const Bytes addresses = take(2 * kMacSize);
        if (addresses.empty() || rest_.size() < kProtocolSize)
            return;
        frame_.link.mix(addresses[kMacSize - 1]);
        mark(sent);
        unwrap_ppp(rest_, Carrier::kLine, frame_);
        if (const u16 type = load_be<u16>(take(2).data()); type == 0x0800 || type == 0x86dd)
            ip();
    }

    void cooked_body(Bytes header, u16 type, u16 hardware, u8 packet_type, Bytes sender) {
        constexpr u16 kPppHardware = 512;
        constexpr u8 kOtherHost = 3;
        constexpr u8 kOutgoing = 4;
        frame_.vantage.mix(header);
        frame_.on_ppp_interface = hardware == kPppHardware;
        frame_.vantage_blurred &= !frame_.on_ppp_interface;
        frame_.overheard = packet_type == kOtherHost;
        frame_.channel.mix(sender);
        mark(packet_type == kOutgoing);
        if (type > kLastEthernetLength || type == kCookedLlc)
            ethertype(type);
    }

    void ethertype(u16 type) {
        while ((type == 0x8100 || type == 0x88a8 || type == 0x9100) && rest_.size() >= 4) {
            const Bytes tag = take(4);
            frame_.vantage.mix(tag);
            type = load_be<u16>(&tag[2]);
        }
        switch (type) {
        case 0x0800:
        case 0x86dd:
            return ip();
        case 0x8847:
        case 0x8848:
            return mpls();
        case 0x8864:
            return pppoe();
        case 0x880b:
            return unwrap_ppp(rest_, Carrier::kLine, frame_);
        case 0x0806: // ARP
        case 0x2000: // CDP
        case 0x8035: // Cisco HDLC's keepalives
        case 0x8863: // PPPoE discovery
        case 0x88cc: // LLDP
        case 0x9000: // Ethernet's keepalives
            return frame_.omit(Omission::kHousekeeping);
        default:
            if (type <= kLastEthernetLength)
                llc();
        }
    }

    Bytes rest_;
    Frame& frame_;
    unsigned depth_ = 0;
};
// NOLINTEND(misc-no-recursion)

struct LinkType {
    unsigned number;
    const char* name;
    void (Unwrapper::*unwrap)() = nullptr;
};

constexpr LinkType kLinkTypes[] = {
    {0, "BSD loopback", &Unwrapper::loopback},
    {1, "Ethernet", &Unwrapper::ethernet},
    {kPppLink, "PPP", &Unwrapper::serial},
    {12, "raw IP", &Unwrapper::raw},
    {14, "raw IP", &Unwrapper::raw},
    {50, "PPP or Cisco HDLC", &Unwrapper::serial},
    {51, "PPPoE", &Unwrapper::pppoe},
    {100, "LLC over ATM", &Unwrapper::llc},
    {101, "raw IP", &Unwrapper::raw},
    {104, "Cisco HDLC", &Unwrapper::serial},
    {108, "OpenBSD loopback", &Unwrapper::loopback},
    {112, "Cisco HDLC", &Unwrapper::serial},
    {113, "Linux cooked", &Unwrapper::cooked},
    {166, "pppd", &Unwrapper::pppd},
    {kPppWithWayLink, "PPP with direction", &Unwrapper::serial},
    {kCiscoWithWayLink, "Cisco HDLC with direction", &Unwrapper::serial},
    {228, "IPv4", &Unwrapper::ip},
    {229, "IPv6", &Unwrapper::ip},
    {276, "Linux cooked v2", &Unwrapper::cooked_v2},
    // Only named.
    {6, "Token Ring"},
    {8, "SLIP"},
    {10, "FDDI"},
    {105, "802.11"},
    {107, "Frame Relay"},
    {119, "802.11 with Prism header"},
    {127, "802.11 with radiotap"},
    {189, "USB"},
    {192, "PPI"},
    {197, "Endace ERF"},
    {220, "USB"},
    {239, "NFLOG"},
    {249, "USB"},
};

LinkType find_link_type(unsigned number) {
    const auto* const found =
        std::find_if(std::begin(kLinkTypes), std::end(kLinkTypes),
                     [&](const LinkType& type) { return type.number == number; });
    return found == std::end(kLinkTypes) ? LinkType{number, nullptr} : *found;
}

} // namespace

bool is_known_link(unsigned link_type) {
    return find_link_type(link_type).unwrap != nullptr;
}

std::string name_of_link(unsigned link_type) {
    const char* const name = find_link_type(link_type).name;
    const std::string number = std::to_string(link_type);
    return name ? name + (" (" + number + ")") : number;
}

bool is_loopback_link(unsigned link_type) {
    return find_link_type(link_type).unwrap == &Unwrapper::loopback;
}

bool is_serial_link(unsigned link_type) {
    return find_link_type(link_type).unwrap == &Unwrapper::serial;
}

// Without an address and control field, it takes a packet that is sound as well.
bool is_plainly_ppp(Bytes octets) {
    constexpr u16 kIpcp = 0x8021;
    constexpr usize kMostLookedAt = 128;
    const bool addressed = starts_with(octets, kAddressAndControl);
    Frame frame;
    unwrap_ppp(octets.at_most(kMostLookedAt), Carrier::kLine, frame);
    const u16 number = protocol_of(frame.packet);
    if (!number)
        return false;
    const Bytes data = Bytes(frame.packet).from(kProtocolSize);
    if (number == protocol::kLcp || number == protocol::kCcp || number == kIpcp)
        return addressed || ccp::parse(data).code;
    if (number == protocol::kIpv4)
        return addressed || (data.size() >= inet::ipv4::kHeaderSize && data[0] == 0x45 &&
                             inet::sum(data.first(inet::ipv4::kHeaderSize)) == inet::kSound);
    return addressed && (number == protocol::kCompressed || number == protocol::kMultilink ||
                         number == protocol::kIpv6 || number == protocol::kVjCompressed ||
                         number == protocol::kVjUncompressed);
}

void unwrap(unsigned link_type, Bytes captured, Frame& frame) {
    if (const auto unwrapper = find_link_type(link_type).unwrap)
        (Unwrapper(captured, frame).*unwrapper)();
    else
        frame.omit(Omission::kUnknownLink);
}

void unwrap_ppp(Bytes captured, Carrier carrier, Frame& frame) {
    frame.carrier = carrier;
    if (starts_with(captured, kAddressAndControl))
        captured = captured.from(sizeof(kAddressAndControl));
    Octets packet(!captured.empty() && captured[0] & 1, 0);
    append(packet, captured);
    if (packet.size() < kProtocolSize)
        packet.clear();
    frame.packet = std::move(packet);
}

void strip_labels(Frame& frame) {
    constexpr u16 kMplsUnicast = 0x0281;
    constexpr u16 kMplsMulticast = 0x0283;
    const u16 number = protocol_of(frame.packet);
    if (number != kMplsUnicast && number != kMplsMulticast)
        return;
    const Octets labelled = std::exchange(frame.packet, {});
    Unwrapper(Bytes(labelled).from(kProtocolSize), frame).mpls();
}

} // namespace pppcomp::capture
