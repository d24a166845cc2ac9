// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "tool/left_out.hpp"

namespace pppcomp::tool {
namespace {

// In the order of the table below.
enum Why {
    kControl,
    kCopy,
    kNotIp,
    kUnknownLink,
    kTooDeep,
    kBadFcs,
    kCut,
    kUnfinished,
    kMalformed,
    kIncomplete,
    kStillCompressed,
    kStillVj
};

Why why_omitted(capture::Omission omission) {
    switch (omission) {
    case capture::Omission::kHousekeeping:
        return kControl;
    case capture::Omission::kCopy:
        return kCopy;
    case capture::Omission::kUnknownLink:
        return kUnknownLink;
    case capture::Omission::kTooDeep:
        return kTooDeep;
    case capture::Omission::kDamaged:
        return kBadFcs;
    case capture::Omission::kUnfinished:
        return kUnfinished;
    case capture::Omission::kPartial:
        return kIncomplete;
    default:
        return kNotIp;
    }
}

Why why_left_out(const Frame& frame, Treatment::Left left) {
    const u16 number = protocol_of(frame.packet);
    if (!number && frame.omission != capture::Omission::kOtherProtocol)
        return why_omitted(frame.omission);
    if (number >= protocol::kFirstControl)
        return kControl;
    if (frame.cut)
        return kCut;
    if (left == Treatment::Left::kFragment)
        return kIncomplete;
    if (left != Treatment::Left::kNothing)
        return left == Treatment::Left::kVj ? kStillVj : kStillCompressed;
    return number == protocol::kIpv4 || number == protocol::kIpv6 ? kMalformed : kNotIp;
}

} // namespace

LeftOut::LeftOut()
    : reasons_{{"control", "link control, such as LCP, ARP or keepalives", true},
               {"copy", "copies of a packet, from another interface or a mirror port", true},
               {"not_ip", "not IP", false},
               {"link_type", "of a link type that is not supported", false},
               {"nesting", "nested too deep", false},
               {"bad_fcs", "with a wrong FCS", false},
               {"cut", "cut short by the snap length", false},
               {"unfinished", "cut off where another file or call begins", false},
               {"malformed", "with a malformed IP header", false},
               {"fragment", "multilink or tunnel fragments that make no whole packet", false},
               {"compressed", "compressed or encrypted, and could not be decoded", false},
               {"vj", "with a VJ header that could not be rebuilt", false}} {}

void LeftOut::add(const Frame& frame, Treatment::Left left) {
    if (frame.packet.empty() && frame.omission == capture::Omission::kFragment)
        return; // It was used, as part of another.
    Reason& reason = reasons_[why_left_out(frame, left)];
    reason.frames++;
    reason.octets += frame.size;
}

u64 LeftOut::frames() const {
    u64 total = 0;
    for (const Reason& reason : reasons_)
        total += reason.frames;
    return total;
}

u64 LeftOut::undecoded() const {
    return reasons_[kStillCompressed].frames + reasons_[kStillVj].frames;
}

bool LeftOut::is_much_beside(u64 frames, u64 octets) const {
    u64 missing_frames = 0;
    u64 missing_octets = 0;
    for (const Reason& reason : reasons_) {
        missing_frames += reason.harmless ? 0 : reason.frames;
        missing_octets += reason.harmless ? 0 : reason.octets;
    }
    return is_much(missing_frames, frames) || is_much(missing_octets, octets);
}

} // namespace pppcomp::tool
