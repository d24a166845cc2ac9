// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "capture/pcap.hpp"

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

PcapReader::PcapReader(Input& input) : input_(input) {
    const Bytes header = input.take(24);
    order_.big = is_pcap_magic(load_be<u32>(header.data()));
    magic_ = order_.load<u32>(header, 0);
    if (const u16 version = order_.load<u16>(header, 4); version != 2)
        throw input.damaged("pcap has no version " + std::to_string(version));

    // The bits above the link type may give the size of an FCS, in pairs of octets.
    constexpr u32 kStatesFcs = 1 << 26;
    const u32 link = order_.load<u32>(header, 20);
    interface_ = Interface(0, link & 0xffff);
    if (link & kStatesFcs)
        interface_.declare_fcs(2 * (link >> 28));
    if (!is_known_link(interface_.link_type()))
        throw unsupported_link(input, interface_.link_type());
}

bool PcapReader::next(Frame& frame) {
    if (input_.at_end())
        return false;
    const Bytes header = input_.take(magic_ == kPatchedMagic ? 24 : 16);
    Record record;
    record.time = kSecond * order_.load<u32>(header, 0) +
                  order_.load<u32>(header, 4) / (magic_ == kNanosecondMagic ? 1000 : 1);
    record.size = order_.load<u32>(header, 12);
    record.captured = take_record(input_, order_.load<u32>(header, 8));
    frame = interface_.frame_of(record);
    frame.number = input_.count_frame();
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
