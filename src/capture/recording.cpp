// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "capture/recording.hpp"

#include <utility>

#include "capture/fcs.hpp"
#include "capture/formats.hpp"
#include "capture/link_layer.hpp"

namespace pppcomp::capture {
namespace {

constexpr usize kLineFcsSize = 2;
constexpr usize kMaxLineFrame = 4 + 65535 + kLineFcsSize;

enum RecordType : u8 {
    kSentData = 1,
    kReceivedData,
    kSentEnd,
    kReceivedEnd,
    kLongWait,
    kShortWait,
    kCall
};
constexpr usize kDataHeaderSize = 3;
constexpr usize kCallSize = 5;

bool holds_data(u8 type) {
    return type == kSentData || type == kReceivedData;
}

// Of the record that starts `at` octets ahead, or 0 if none can.
usize record_size(Input& input, usize at) {
    constexpr u8 kSizes[] = {0, kDataHeaderSize, kDataHeaderSize, 1, 1, 5, 2, kCallSize};
    const Bytes head = input.peek_at(at, kDataHeaderSize);
    if (head.empty() || head[0] > kCall)
        return 0;
    const bool counts = holds_data(head[0]) && head.size() == kDataHeaderSize;
    return kSizes[head[0]] + (counts ? load_be<u16>(&head[1]) : 0);
}

// Whether records as pppd writes them lie `at` octets ahead: three with data, or all that is left.
bool records_follow(Input& input, usize at) {
    constexpr usize kLargestRead = 4096;
    constexpr unsigned kMostRecords = 16;
    unsigned with_data = 0;
    for (unsigned count = 0; count < kMostRecords && !file_ends(input, at); count++) {
        const usize size = record_size(input, at);
        if (!size || size > kLargestRead)
            return false;
        if (holds_data(input.peek_at(at, 1)[0]) && size > kDataHeaderSize && ++with_data == 3)
            return true;
        at += size;
    }
    return file_ends(input, at);
}

} // namespace

// pppd starts each recording with a time stamp record, and another record follows it.
bool RecordingReader::recognises(Bytes head) {
    return !head.empty() && head[0] == kCall &&
           (head.size() <= kCallSize || head[kCallSize] <= kCall);
}

bool RecordingReader::call_begins(Input& input, usize at) {
    const Bytes head = input.peek_at(at, kCallSize + 1);
    return head.size() > kCallSize && recognises(head) && records_follow(input, at + kCallSize);
}

// How much was written of the next record, if a call starts inside it. Where the record seems whole
// too, the call must be at a likely time, and have more in there than data could show by chance.
std::optional<usize> RecordingReader::find_unfinished() {
    constexpr u32 kYear = 365 * 86400;
    const usize size = record_size(input_, 0);
    for (usize at = 1; at < size; at++) {
        if (!call_begins(input_, at))
            continue;
        const u32 later = load_be<u32>(input_.peek_at(at + 1, 4).data()) - tenths_ / 10;
        if ((later + kYear <= 2 * kYear && at + 2 * kCallSize < size) ||
            !records_follow(input_, size))
            return at;
    }
    return std::nullopt;
}

u32 RecordingReader::read_number(unsigned size) {
    u32 number = 0;
    for (const u8 octet : input_.take(size))
        number = number << 8 | octet;
    return number;
}

void RecordingReader::next_record() {
    const std::optional<usize> written = find_unfinished();
    unfinished_ = written.has_value();
    if (written && (*written < kDataHeaderSize || !holds_data(input_.peek(1)[0])))
        return input_.skip(*written);

    const u32 type = read_number(1);
    switch (type) {
    case kSentData:
    case kReceivedData:
        way_ = type == kSentData ? Way::kSent : Way::kReceived;
        left_ = read_number(2);
        if (written)
            left_ = *written - kDataHeaderSize;
        break;
    case kSentEnd:
    case kReceivedEnd:
        break;
    case kLongWait:
    case kShortWait:
        tenths_ += read_number(type == kLongWait ? 4 : 1);
        break;
    case kCall:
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
    frame.time = tenths_ * (kSecond / 10);
    frame.size = whole.octets.size();
    frame.way = way_;
    unwrap_ppp(Bytes(whole.octets).first(frame.size - kLineFcsSize), Carrier::kLine, frame);
    if (whole.escaped || !ends_in_fcs(whole.octets, kLineFcsSize))
        frame.omit(Omission::kDamaged);
    return true;
}

bool RecordingReader::next(Frame& frame) {
    while (left_ || unfinished_ || !file_ends(input_)) {
        if (left_) {
            left_--;
            if (take(read_number(1), frame))
                return true;
        } else if (std::exchange(unfinished_, false)) {
            frame = input_.skip_unfinished(0);
            return true;
        } else {
            next_record();
        }
    }
    return false;
}

} // namespace pppcomp::capture
