// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "capture/pcap.hpp"

#include <cstring>

#include "capture/formats.hpp"
#include "capture/link_layer.hpp"

namespace pppcomp::capture {
namespace {

constexpr u32 kPcapMagic = 0xa1b2c3d4;
constexpr u32 kNanosecondMagic = 0xa1b23c4d;
constexpr u32 kPatchedMagic = 0xa1b2cd34; // Old Linux systems; each frame has eight octets more.
constexpr u32 kWrittenSnapLength = 1 << 18;

bool is_pcap_magic(u32 magic) {
    return magic == kPcapMagic || magic == kNanosecondMagic || magic == kPatchedMagic;
}

void write_words(Output& output, std::initializer_list<u32> words) {
    for (const u32 word : words) {
        u8 octets[sizeof(word)];
        store_le(octets, word);
        output.write(octets);
    }
}

} // namespace

bool PcapReader::recognises(Bytes head) {
    return head.size() >= 4 &&
           (is_pcap_magic(load_be<u32>(head.data())) || is_pcap_magic(load_le<u32>(head.data())));
}

bool PcapReader::begins(Bytes head) {
    if (head.size() < 8 || !recognises(head))
        return false;
    const ByteOrder order{is_pcap_magic(load_be<u32>(head.data()))};
    return order.load<u16>(head, 4) == 2 && order.load<u16>(head, 6) <= 4;
}

PcapReader::PcapReader(Input& input) : input_(input), header_(to_octets(input.take(24))) {
    order_.big = is_pcap_magic(load_be<u32>(header_.data()));
    magic_ = order_.load<u32>(header_, 0);
    if (const u16 version = order_.load<u16>(header_, 4); version != 2)
        throw input.damaged("pcap has no version " + std::to_string(version));

    // The bits above the link type may give the size of an FCS, in pairs of octets.
    constexpr u32 kStatesFcs = 1 << 26;
    const u32 link = order_.load<u32>(header_, 20);
    interface_ = Interface(0, link & 0xffff);
    if (link & kStatesFcs)
        interface_.declare_fcs(2 * (link >> 28));
    if (!is_known_link(interface_.link_type()))
        throw unsupported_link(input, interface_.link_type());
}

usize PcapReader::header_size() const {
    return magic_ == kPatchedMagic ? 24 : 16;
}

// Whether a record starts `at` octets ahead, within a day of the next to be read.
bool PcapReader::is_likely_record(usize at) {
    constexpr u32 kDay = 86400;
    const Bytes ahead = input_.peek(at + header_size());
    if (ahead.size() < at + header_size())
        return false;
    const u32 later = order_.load<u32>(ahead, at) - order_.load<u32>(ahead, 0);
    const u32 captured = order_.load<u32>(ahead, at + 8);
    const u32 size = order_.load<u32>(ahead, at + 12);
    return later + kDay <= 2 * kDay && captured && captured <= size && size <= kMaxRecord;
}

// How much was written of the next record, if another capture begins inside it. A packet may well
// carry the start of one. So where the record seems whole, it takes a header just like this file's,
// with records that end where it does.
std::optional<usize> PcapReader::find_unfinished(usize size) {
    if (!is_likely_record(0))
        return find_capture(input_, header_size());
    if (!is_likely_record(size) && !file_ends(input_, size))
        return find_capture(input_, size);
    const Bytes record = input_.peek(size);
    const void* const found = memmem(record.data(), size, header_.data(), header_.size());
    if (!found)
        return std::nullopt;
    const usize written = static_cast<const u8*>(found) - record.data();
    u64 end = written + header_.size();
    while (end + header_size() <= size)
        end += u64{header_size()} + order_.load<u32>(record, end + 8);
    return end == size ? std::optional(written) : std::nullopt;
}

bool PcapReader::next(Frame& frame) {
    if (file_ends(input_))
        return false;
    const u32 captured = order_.load<u32>(input_.need(header_size()), 8);
    const usize size = header_size() + min<usize>(captured, kMaxRecord);
    if (const std::optional<usize> written = find_unfinished(size)) {
        frame = input_.skip_unfinished(*written);
        return true;
    }
    check_record_size(input_, captured);
    const Bytes whole = input_.take(size);
    Record record;
    record.time = kSecond * order_.load<u32>(whole, 0) +
                  order_.load<u32>(whole, 4) / (magic_ == kNanosecondMagic ? 1000 : 1);
    record.size = order_.load<u32>(whole, 12);
    record.captured = whole.from(header_size());
    frame = interface_.frame_of(record);
    return true;
}

PcapWriter::PcapWriter(Output& output) : output_(output) {
    constexpr u32 kVersion = 4 << 16 | 2;
    write_words(output_, {kPcapMagic, kVersion, 0, 0, kWrittenSnapLength, kPppWithWayLink});
}

void PcapWriter::write(const Frame& frame) {
    const u8 header[] = {frame.way == Way::kSent, 0xff, 0x03};
    const Bytes packet = Bytes(frame.packet).at_most(kWrittenSnapLength - sizeof(header));
    const auto captured = static_cast<u32>(sizeof(header) + packet.size());
    // A frame that the capture cut short stays marked as such.
    const usize size =
        max(sizeof(header) + frame.packet.size() + frame.cut, frame.cut * frame.size);
    write_words(output_,
                {static_cast<u32>(frame.time / kSecond), static_cast<u32>(frame.time % kSecond),
                 captured, static_cast<u32>(size)});
    output_.write(header);
    output_.write(packet);
}

} // namespace pppcomp::capture
