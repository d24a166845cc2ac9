// SPDX-License-Identifier: GPL-2.0-only OR MIT
// Both ends keep the last headers of each connection in a numbered slot. A compressed header is a
// mask of what changed, perhaps the slot, TCP's checksum, and a difference for each bit of the
// mask.
#include "codec/vj.hpp"

#include <algorithm>
#include <utility>

#include "hosted/internet.hpp"

namespace pppcomp {
namespace {

namespace ipv4 = inet::ipv4;
namespace tcp = inet::tcp;

constexpr usize kSlots = 16;

constexpr u8 kNewUrgent = 0x01;
constexpr u8 kNewWindow = 0x02;
constexpr u8 kNewAck = 0x04;
constexpr u8 kNewSequence = 0x08;
constexpr u8 kPushed = 0x10;
constexpr u8 kNewId = 0x20;
constexpr u8 kNewSlot = 0x40;
// Two unlikely masks stand for an advance by the size of the last packet's data.
constexpr u8 kEchoed = kNewSequence | kNewWindow | kNewUrgent; // Of both numbers.
constexpr u8 kOneWay = kEchoed | kNewAck;                      // Of the sequence number.

// The IP and TCP headers, or nothing unless both are whole. The IP protocol is not looked at.
Bytes headers_of(Bytes datagram) {
    if (datagram.size() < ipv4::kHeaderSize || datagram[0] >> 4 != 4)
        return {};
    const usize ip_size = ipv4::header_size(datagram);
    if (ip_size < ipv4::kHeaderSize || ip_size > datagram.size())
        return {};
    const usize tcp_size = tcp::header_size(datagram.from(ip_size));
    return datagram.first(tcp_size ? ip_size + tcp_size : 0);
}

template <typename T>
Span<T> tcp_of(Span<T> datagram) {
    return datagram.from(ipv4::header_size(datagram));
}

Bytes addresses_of(Bytes datagram) {
    return datagram.from(ipv4::kAddressesAt).first(8);
}

u32 data_size(Bytes headers) {
    return load_be<u16>(&headers[ipv4::kLengthAt]) - headers.size();
}

bool is_eligible(Bytes datagram) {
    if (headers_of(datagram).empty() || datagram[ipv4::kProtocolAt] != inet::kTcp ||
        load_be<u16>(&datagram[ipv4::kFragmentAt]) & (ipv4::kMoreFragments | ipv4::kOffsetMask))
        return false;
    const u8 flags = tcp_of(datagram)[tcp::kFlagsAt];
    return (flags & (tcp::kSyn | tcp::kFin | tcp::kReset | tcp::kAck)) == tcp::kAck;
}

// The headers without all that a compressed one can carry or imply.
Octets fixed_part(Bytes headers) {
    Octets fixed = to_octets(headers);
    const Buffer segment = tcp_of(Buffer(fixed));
    std::fill_n(&fixed[ipv4::kLengthAt], 4, 0);
    std::fill_n(&fixed[ipv4::kChecksumAt], 2, 0);
    std::fill_n(&segment[tcp::kSequenceAt], 8, 0);
    std::fill_n(&segment[tcp::kWindowAt], 6, 0);
    segment[tcp::kFlagsAt] &= ~(tcp::kPush | tcp::kUrgent);
    return fixed;
}

template <typename T>
T difference(Bytes now, Bytes before, usize at) {
    return load_be<T>(&now[at]) - load_be<T>(&before[at]);
}

struct Changes {
    u8 mask = 0;
    Octets values;

    void put(u8 bit, u16 value) {
        mask |= bit;
        if (value == 0 || value > 0xff)
            values.insert(values.end(), {0, static_cast<u8>(value >> 8)});
        values.push_back(value);
    }

    // Returns false if the header must go whole.
    bool find(Bytes now, Bytes before) {
        const Bytes segment = tcp_of(now);
        const Bytes old_segment = tcp_of(before);
        const u32 ack = difference<u32>(segment, old_segment, tcp::kAckAt);
        const u32 sequence = difference<u32>(segment, old_segment, tcp::kSequenceAt);
        if (fixed_part(now) != fixed_part(before) || ack > 0xffff || sequence > 0xffff)
            return false;

        if (segment[tcp::kFlagsAt] & tcp::kUrgent)
            put(kNewUrgent, load_be<u16>(&segment[tcp::kUrgentAt]));
        else if (difference<u16>(segment, old_segment, tcp::kUrgentAt))
            return false;
        if (const u16 window = difference<u16>(segment, old_segment, tcp::kWindowAt))
            put(kNewWindow, window);
        if (ack)
            put(kNewAck, ack);
        if (sequence)
            put(kNewSequence, sequence);

        // No change is a retransmission, unless it is data after a bare acknowledgement.
        if (mask == kEchoed || mask == kOneWay || (!mask && (data_size(before) || !data_size(now))))
            return false;
        if (sequence == data_size(before) && mask == kNewSequence)
            *this = {kOneWay, {}};
        if (sequence == data_size(before) && mask == (kNewSequence | kNewAck) && ack == sequence)
            *this = {kEchoed, {}};

        if (const u16 id = difference<u16>(now, before, ipv4::kIdAt); id != 1)
            put(kNewId, id);
        if (segment[tcp::kFlagsAt] & tcp::kPush)
            mask |= kPushed;
        return true;
    }
};

// Reads zeros past the end, and remembers that it did.
struct ChangeReader {
    Bytes rest;
    bool overrun = false;

    u8 octet() {
        overrun |= rest.empty();
        return overrun ? 0 : std::exchange(rest, rest.from(1))[0];
    }

    u16 pair() {
        const u8 high = octet();
        return high << 8 | octet();
    }

    u16 value() {
        const u8 first = octet();
        return first ? first : pair();
    }
};

void apply_changes(u8 mask, ChangeReader& in, Buffer headers) {
    const Buffer segment = tcp_of(headers);
    store_be(&segment[tcp::kChecksumAt], in.pair());
    u8& flags = segment[tcp::kFlagsAt];
    flags = (flags & ~(tcp::kPush | tcp::kUrgent)) | (mask & kPushed ? tcp::kPush : 0);

    if (const u8 special = mask & kOneWay; special == kOneWay || special == kEchoed) {
        inet::add_to_field<u32>(&segment[tcp::kSequenceAt], data_size(headers));
        if (special == kEchoed)
            inet::add_to_field<u32>(&segment[tcp::kAckAt], data_size(headers));
    } else {
        if (mask & kNewUrgent) {
            flags |= tcp::kUrgent;
            store_be(&segment[tcp::kUrgentAt], in.value());
        }
        if (mask & kNewWindow)
            inet::add_to_field<u16>(&segment[tcp::kWindowAt], in.value());
        if (mask & kNewAck)
            inet::add_to_field<u32>(&segment[tcp::kAckAt], in.value());
        if (mask & kNewSequence)
            inet::add_to_field<u32>(&segment[tcp::kSequenceAt], in.value());
    }
    inet::add_to_field<u16>(&headers[ipv4::kIdAt], mask & kNewId ? in.value() : 1);
}

} // namespace

VjCompressor::Slot& VjCompressor::slot_for(Bytes headers) {
    auto found = std::find_if(slots_.begin(), slots_.end(), [&](const Slot& slot) {
        return starts_with(addresses_of(slot.headers), addresses_of(headers)) &&
               starts_with(tcp_of(Bytes(slot.headers)), tcp_of(headers).first(4));
    });
    if (found == slots_.end()) {
        if (slots_.size() < kSlots)
            slots_.push_back({static_cast<u8>(slots_.size()), {}});
        found = slots_.end() - 1;
        found->headers.clear();
    }
    std::rotate(slots_.begin(), found, found + 1);
    return slots_.front();
}

Octets VjCompressor::compress(Bytes packet) {
    if (protocol_of(packet) != protocol::kIpv4 || !is_eligible(packet.from(kProtocolSize)))
        return to_octets(packet);
    const Bytes headers = headers_of(packet.from(kProtocolSize));
    Slot& slot = slot_for(headers);
    const Octets before = std::exchange(slot.headers, to_octets(headers));
    const bool new_slot = std::exchange(last_number_, slot.number) != slot.number;

    Changes changes;
    if (before.empty() || !changes.find(headers, before)) {
        Octets frame = to_octets(packet);
        store_be(frame.data(), protocol::kVjUncompressed);
        frame[kProtocolSize + ipv4::kProtocolAt] = slot.number;
        return frame;
    }
    Octets frame = {0, protocol::kVjCompressed,
                    static_cast<u8>(changes.mask | (new_slot ? kNewSlot : 0))};
    if (new_slot)
        frame.push_back(slot.number);
    append(frame, tcp_of(headers).from(tcp::kChecksumAt).first(2));
    append(frame, changes.values);
    append(frame, packet.from(kProtocolSize + headers.size()));
    return frame;
}

Octets VjDecompressor::decompress(Bytes frame) {
    const Bytes data = frame.from(kProtocolSize);
    Octets packet = protocol_of(frame) == protocol::kVjCompressed ? rebuild(data) : remember(data);
    if (packet.empty())
        note_loss();
    return packet;
}

Octets VjDecompressor::remember(Bytes datagram) {
    const usize size = headers_of(datagram).size();
    if (!size)
        return {};
    Octets packet = {0, protocol::kIpv4};
    append(packet, datagram);
    const Buffer restored = Buffer(packet).from(kProtocolSize);
    current_ = std::exchange(restored[ipv4::kProtocolAt], inet::kTcp);
    if (inet::sum(restored.first(ipv4::header_size(restored))) != inet::kSound)
        return {};
    slots_.resize(max(slots_.size(), current_ + 1));
    slots_[current_] = to_octets(restored.first(size));
    return packet;
}

Octets VjDecompressor::rebuild(Bytes data) {
    ChangeReader in{data};
    const u8 mask = in.octet();
    if (mask & kNewSlot)
        current_ = in.octet();
    if (in.overrun || current_ >= slots_.size() || slots_[current_].empty())
        return {};

    Octets headers = std::exchange(slots_[current_], {});
    apply_changes(mask, in, headers);
    const usize length = headers.size() + in.rest.size();
    if (in.overrun || length > 0xffff)
        return {};
    store_be<u16>(&headers[ipv4::kLengthAt], length);
    inet::seal(Buffer(headers).first(ipv4::header_size(headers)), ipv4::kChecksumAt);

    Octets packet = {0, protocol::kIpv4};
    append(packet, headers);
    append(packet, in.rest);
    const Bytes segment = tcp_of(Bytes(packet).from(kProtocolSize));
    const u16 pseudo = inet::pseudo_header_sum(addresses_of(headers), inet::kTcp, segment.size());
    if (inet::sum(segment, pseudo) != inet::kSound)
        return {};
    slots_[current_] = std::move(headers);
    return packet;
}

} // namespace pppcomp
