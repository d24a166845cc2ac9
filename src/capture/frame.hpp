// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include <compare>
#include <functional>
#include <stdexcept>

#include "core/ppp.hpp"
#include "hosted/octets.hpp"
#include "hosted/printable.hpp"

namespace pppcomp::capture {

// Something wrong with the user's file or arguments, in words for the user.
struct Error : std::runtime_error {
    explicit Error(const std::string& text) : std::runtime_error(printable(text)) {}
};

constexpr u64 kSecond = 1000000;

// A mirror port shows a frame as it enters the switch, and again within this time as it leaves.
constexpr u64 kMirrorDelay = kSecond / 200;

// How many wrappings of one kind may lie inside one another: links in links, tunnels in tunnels.
constexpr unsigned kMaxNesting = 4;

enum class Way { kReceived, kSent, kUnknown };

inline Way opposite(Way way) {
    return way == Way::kSent ? Way::kReceived : Way::kSent;
}

// What a PPP frame travelled on.
enum class Carrier { kNotPpp, kLine, kPppoe, kL2tp, kPptp };

// Why a frame has no packet.
enum class Omission {
    kOtherProtocol,
    kHousekeeping, // The medium's own talk: ARP, keepalives, the running of a tunnel.
    kUnknownLink,
    kTooDeep,
    kDamaged,    // Its frame check sequence is wrong.
    kFragment,   // Part of a tunnel's datagram, which a later frame completes.
    kPartial,    // The same, but the datagram was never completed.
    kCopy,       // It has been seen already, on another interface or from a mirror port.
    kUnfinished, // Its file ends in the middle of it, and another file follows.
};

// Stands for all the octets and numbers that were mixed into it (FNV-1a).
struct Digest {
    u64 value = 0xcbf29ce484222325;

    Digest& mix(Bytes octets) {
        for (const u8 octet : octets)
            value = (value ^ octet) * 0x100000001b3;
        return *this;
    }

    Digest& mix(u64 number) {
        u8 octets[sizeof(number)];
        store_le(octets, number);
        return mix(octets);
    }

    auto operator<=>(const Digest&) const = default;
};

// One frame of a capture or recording, out of its link-layer wrapping.
struct Frame {
    u64 number = 0; // From 1, as Wireshark counts.
    u64 time = 0;   // In microseconds.
    usize size = 0; // On the wire, wrapping included.
    Octets packet;  // A two-octet PPP protocol and the data; empty if it is neither PPP nor IP.
    Omission omission = Omission::kOtherProtocol;
    bool cut = false; // The capture holds only the start of the packet.

    Carrier carrier = Carrier::kNotPpp;
    Way way = Way::kUnknown;
    Digest link;    // What both directions of a PPP session have in common.
    Digest channel; // What else is needed to tell this direction from those of other sessions.

    Digest vantage;               // The interface and the wrapping in which it was seen.
    bool vantage_blurred = false; // Another interface may have the same.
    bool on_ppp_interface = false;
    bool overheard = false; // It may have come from a mirror port.

    bool is_ppp() const { return carrier != Carrier::kNotPpp; }

    void omit(Omission why) {
        packet = Octets();
        omission = why;
    }
};

using Sink = std::function<void(Frame&&)>;

class FrameSource {
public:
    virtual ~FrameSource() = default;
    // Returns false at the end of the file. Throws Error if the rest cannot be read.
    virtual bool next(Frame& frame) = 0;
};

} // namespace pppcomp::capture
