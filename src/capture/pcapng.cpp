// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "capture/pcapng.hpp"

#include <cmath>

#include "capture/formats.hpp"
#include "capture/link_layer.hpp"

namespace pppcomp::capture {
namespace {

constexpr u32 kSectionBlock = 0x0a0d0d0a;
constexpr u32 kInterfaceBlock = 1;
constexpr u32 kOldPacketBlock = 2;
constexpr u32 kSimplePacketBlock = 3;
constexpr u32 kPacketBlock = 6;
constexpr u32 kByteOrderMark = 0x1a2b3c4d;
constexpr usize kBlockOverhead = 12;

// The size of the fields that every block of a type has, or 0 for a type that is of no interest.
usize fixed_size_of(u32 type) {
    switch (type) {
    case kSectionBlock:
        return 16;
    case kInterfaceBlock:
        return 8;
    case kSimplePacketBlock:
        return 4;
    case kOldPacketBlock:
    case kPacketBlock:
        return 20;
    default:
        return 0;
    }
}

// What follows a field of `size` octets and its padding.
Bytes past_padded(Bytes octets, usize size) {
    return octets.from(min((size + 3) & ~usize{3}, octets.size()));
}

} // namespace

u64 PcapngReader::Source::microseconds(u64 ticks) const {
    if (resolution & 0x80) {
        const double seconds = std::ldexp(static_cast<double>(ticks), -(resolution & 0x7f));
        return kSecond * offset + static_cast<u64>(min(seconds * kSecond, 1e19));
    }
    for (unsigned digits = resolution; digits < 6; digits++)
        ticks *= 10;
    for (unsigned digits = resolution; digits > 6; digits--)
        ticks /= 10;
    return kSecond * offset + ticks;
}

bool PcapngReader::recognises(Bytes head) {
    return head.size() >= 4 && load_be<u32>(head.data()) == kSectionBlock;
}

bool PcapngReader::begins(Bytes head) {
    return head.size() >= kBlockOverhead && recognises(head) &&
           (load_be<u32>(&head[8]) == kByteOrderMark || load_le<u32>(&head[8]) == kByteOrderMark);
}

bool PcapngReader::next(Frame& frame) {
    while (recognises(input_.peek(kBlockOverhead)) || !file_ends(input_)) {
        if (const Bytes head = input_.peek(kBlockOverhead); begins(head))
            order_.big = load_be<u32>(&head[8]) == kByteOrderMark;
        if (const std::optional<usize> written = find_unfinished()) {
            frame = input_.skip_unfinished(*written);
            return true;
        }
        u32 type = 0;
        const Bytes body = next_block(type);
        if (type == kSectionBlock) {
            start_section(body);
        } else if (type == kInterfaceBlock) {
            describe_interface(body);
        } else if (!body.empty()) {
            frame = type == kSimplePacketBlock ? read_simple_packet(body) : read_packet(type, body);
            return true;
        }
    }
    if (!any_known_link_ && !sources_.empty())
        throw unsupported_link(input_, sources_[0].interface.link_type());
    return false;
}

// How much was written of the next block, if another capture begins inside it. Of a block too large
// to hold, only the header is searched.
std::optional<usize> PcapngReader::find_unfinished() {
    const usize size = order_.load<u32>(input_.need(8), 4);
    if (size < kBlockOverhead || size > kMaxRecord)
        return find_capture(input_, 8);
    const Bytes trailer = input_.peek_at(size - 4, 4);
    if (trailer.size() == 4 && order_.load<u32>(trailer, 0) == size)
        return std::nullopt;
    return find_capture(input_, size);
}

// Returns the block's body, or nothing if it is of no interest.
Bytes PcapngReader::next_block(u32& type) {
    if (const Bytes head = input_.peek(kBlockOverhead);
        head.size() == kBlockOverhead && recognises(head) && !begins(head))
        throw input_.damaged("a section has no byte-order mark");
    const Bytes header = input_.take(8);
    type = order_.load<u32>(header, 0);
    const u32 size = order_.load<u32>(header, 4);
    if (size % 4 || size < kBlockOverhead + fixed_size_of(type))
        throw input_.damaged("no block of its type has " + std::to_string(size) + " octets");

    const u32 skipped = fixed_size_of(type) ? 0 : size - kBlockOverhead;
    input_.skip(skipped);
    check_record_size(input_, size - 8 - skipped);
    const Bytes rest = input_.take(size - 8 - skipped);
    if (order_.load<u32>(rest, rest.size() - 4) != size)
        throw input_.damaged("the two sizes of a block differ");
    return rest.first(rest.size() - 4);
}

template <typename Action>
void PcapngReader::for_each_option(Bytes options, Action action) const {
    while (options.size() >= 4 && order_.load<u16>(options, 0) != 0) {
        const usize size = order_.load<u16>(options, 2);
        action(order_.load<u16>(options, 0), options.from(4).at_most(size));
        options = past_padded(options, 4 + size);
    }
}

void PcapngReader::start_section(Bytes body) {
    if (const u16 version = order_.load<u16>(body, 4); version != 1)
        throw input_.damaged("pcapng has no version " + std::to_string(version));
    sources_.clear();
}

void PcapngReader::describe_interface(Bytes body) {
    constexpr u16 kResolution = 9;
    constexpr u16 kFcsSize = 13;
    constexpr u16 kTimeOffset = 14;
    if (sources_.size() == kMaxInterfaces)
        throw Error(input_.name() + ": the file is past the limit of " +
                    std::to_string(kMaxInterfaces) + " interfaces");
    Source source{{sources_.size(), order_.load<u16>(body, 0)}, order_.load<u32>(body, 4)};
    for_each_option(body.from(8), [&](u16 code, Bytes value) {
        if (code == kResolution && value.size() == 1)
            source.resolution = value[0];
        if (code == kFcsSize && value.size() == 1) // Some write it in bits, some in octets.
            source.interface.declare_fcs(value[0] >= 8 ? value[0] / 8 : value[0]);
        if (code == kTimeOffset && value.size() == 8)
            source.offset = order_.load<u64>(value, 0);
    });
    any_known_link_ |= is_known_link(source.interface.link_type());
    sources_.push_back(source);
}

PcapngReader::Source& PcapngReader::source_at(usize index) {
    if (index >= sources_.size())
        throw input_.damaged("interface " + std::to_string(index) + " was never described");
    return sources_[index];
}

Frame PcapngReader::read_packet(u32 type, Bytes body) {
    constexpr u16 kFlags = 2;
    constexpr u32 kCrcError = 1 << 24;
    Source& source =
        source_at(type == kPacketBlock ? order_.load<u32>(body, 0) : order_.load<u16>(body, 0));
    const Bytes rest = body.from(fixed_size_of(type));
    const u32 captured = order_.load<u32>(body, 12);
    if (captured > rest.size())
        throw input_.damaged("a packet is longer than its block");

    const u64 ticks = u64{order_.load<u32>(body, 4)} << 32 | order_.load<u32>(body, 8);
    Record record{rest.first(captured), order_.load<u32>(body, 16), source.microseconds(ticks)};
    for_each_option(past_padded(rest, captured), [&](u16 code, Bytes value) {
        if (code != kFlags || value.size() != 4)
            return;
        constexpr Way kWays[] = {Way::kUnknown, Way::kReceived, Way::kSent, Way::kUnknown};
        const u32 flags = order_.load<u32>(value, 0);
        record.way = kWays[flags & 3];
        record.damaged = flags & kCrcError;
        source.interface.declare_fcs(flags >> 5 & 15);
    });
    return source.interface.frame_of(record);
}

Frame PcapngReader::read_simple_packet(Bytes body) {
    Source& source = source_at(0);
    const u32 size = order_.load<u32>(body, 0);
    const u32 captured = source.snap_length ? min(size, source.snap_length) : size;
    return source.interface.frame_of({body.from(4).at_most(captured), size});
}

} // namespace pppcomp::capture
