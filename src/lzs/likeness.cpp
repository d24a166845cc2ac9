// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "lzs/likeness.hpp"

#include "lzs/format.hpp"

namespace pppcomp::lzs {
namespace {

constexpr unsigned kSamples = 32;
constexpr unsigned kMaxSamples = 255;

} // namespace

Likeness::Survey Likeness::survey(Bytes packet) {
    const u32 threshold = ~0U / max<unsigned>(packet.size(), 2 * kSamples) * kSamples;
    u8 held[PPPCOMP_LZS_MAX_TX_HISTORIES] = {};
    u8 rescued[PPPCOMP_LZS_MAX_TX_HISTORIES] = {};
    Survey found = {};
    u8 last_lost = next_packet_;
    u32 recent = 0;

    for (usize at = 0; at < packet.size(); at++) {
        recent = (recent << 6) + packet[at];
        // Without the 1, a run of zeros would be sampled at every octet.
        u32 hash = (recent + 1) * 0x9e3779b1U;
        if (likely(hash >= threshold))
            continue;
        if (found.samples == kMaxSamples)
            break;

        hash = (hash ^ hash >> 15) * 0x85ebca6bU;
        const u8 tag = hash >> 8;
        Mark& mark = marks_[(hash >> 16) * kMarks >> 16];
        const Mark last = mark;
        mark = {tag, next_packet_, static_cast<u8>(min<usize>(at / kPlaceUnit, 255))};
        // A repeat within the packet shrinks in any history.
        if (last.tag == tag && last.packet == next_packet_)
            continue;
        found.samples++;
        if (last.tag != tag)
            continue;

        const Packet& source = packets_[last.packet];
        const u32 shift = at - last.place * kPlaceUnit;
        const bool crowded_out = static_cast<u16>(link_end_ - source.on_link + shift) > kMaxOffset;
        const u32 offset = histories_[source.history].end - source.in_history + shift;
        if (offset <= kMaxOffset) {
            rescued[source.history] += crowded_out;
            if (++held[source.history] + (source.history == 0) > held[found.history])
                found.history = source.history;
        } else if (crowded_out) {
            // Common words come from all over; a flow's last packet comes in one piece.
            found.lost += last.packet == last_lost;
            last_lost = last.packet;
        }
    }
    found.held = held[found.history];
    found.rescued = rescued[found.history];
    return found;
}

void Likeness::record(unsigned history, usize size) {
    packets_[next_packet_++] = {histories_[history].end, static_cast<u16>(link_end_),
                                static_cast<u8>(history)};
    histories_[history].end += size;
    histories_[history].used_at = link_end_ += size;
}

// Moves what the history held out of reach, even from the start of a packet to the end of another.
void Likeness::forget(unsigned history) {
    histories_[history].end += 2 * (kMaxOffset + 1);
}

unsigned Likeness::idlest(unsigned histories) const {
    unsigned idlest = 0;
    for (unsigned index = 1; index < histories; index++) {
        if (link_end_ - histories_[index].used_at > link_end_ - histories_[idlest].used_at)
            idlest = index;
    }
    return idlest;
}

} // namespace pppcomp::lzs
