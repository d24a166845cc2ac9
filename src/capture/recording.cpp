// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "capture/recording.hpp"

#include <utility>

#include "capture/fcs.hpp"
#include "capture/link_layer.hpp"

namespace pppcomp::capture {
namespace {

constexpr u8 kFlag = 0x7e;
constexpr u8 kEscape = 0x7d;
constexpr usize kLineFcsSize = 2;
constexpr usize kMaxLineFrame = 4 + 65535 + kLineFcsSize;

} // namespace

// pppd starts each recording with a time stamp record, and another record follows it.
bool RecordingReader::recognises(Bytes head) {
    return !head.empty() && head[0] == 7 && (head.size() <= 5 || head[5] <= 7);
}

u32 RecordingReader::read_number(unsigned size) {
    u32 number = 0;
    for (const u8 octet : input_.take(size))
        number = number << 8 | octet;
    return number;
}

void RecordingReader::next_record() {
    const u32 type = read_number(1);
    switch (type) {
    case 1:
    case 2:
        way_ = type == 1 ? Way::kSent : Way::kReceived;
        left_ = read_number(2);
        break;
    case 3:
    case 4:
        break;
    case 5:
    case 6:
        tenths_ += read_number(type == 5 ? 4 : 1);
        break;
    case 7:
        tenths_ = u64{10} * read_number(4);
        deframers_[0] = deframers_[1] = {};
        break;
    default:
        throw input_.damaged("no record has type " + std::to_string(type));
    }
}

// Returns whether `octet` ended a frame.
bool RecordingReader::take(u8 octet, Frame& frame) {
    Deframer& line = deframers_[way_ == Way::kSent];
    if (octet != kFlag) {
        const bool escapes = octet == kEscape && !line.escaped;
        if (!escapes && line.octets.size() <= kMaxLineFrame)
            line.octets.push_back(line.escaped ? octet ^ 0x20 : octet);
        line.escaped = escapes;
        return false;
    }
    const Deframer whole = std::exchange(line, {});
    if (whole.octets.size() <= kLineFcsSize)
        return false;

    frame = {};
    frame.number = input_.count_frame();
    frame.time = tenths_ * (kSecond / 10);
    frame.size = whole.octets.size();
    frame.way = way_;
    unwrap_ppp(Bytes(whole.octets).first(frame.size - kLineFcsSize), Carrier::kLine, frame);
    if (whole.escaped || !ends_in_fcs(whole.octets, kLineFcsSize))
        frame.omit(Omission::kDamaged);
    return true;
}

bool RecordingReader::next(Frame& frame) {
    while (left_ || !input_.at_end()) {
        if (!left_) {
            next_record();
            continue;
        }
        left_--;
        if (take(read_number(1), frame))
            return true;
    }
    return false;
}

} // namespace pppcomp::capture
