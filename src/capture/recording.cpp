// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "capture/recording.hpp"

#include <utility>

#include "capture/link_layer.hpp"
#include "lzs/check.hpp"

namespace pppcomp::tool {
namespace {

constexpr u8 kFlag = 0x7e;
constexpr u8 kEscape = 0x7d;
constexpr usize kFcsSize = 2;
constexpr usize kMaxFrame = 4 + 65535 + kFcsSize;

} // namespace

RecordingReader::RecordingReader(FILE* stream, std::string name)
    : stream_(stream, std::fclose), name_(std::move(name)) {}

u32 RecordingReader::read_number(unsigned size) {
    u32 number = 0;
    while (size--) {
        const int octet = getc_unlocked(stream_.get());
        if (octet == EOF)
            throw Error(name_ + ": the file is cut off after frame " + std::to_string(frames_));
        number = number << 8 | octet;
    }
    return number;
}

bool RecordingReader::next_record() {
    const int type = getc_unlocked(stream_.get());
    switch (type) {
    case EOF:
        if (std::ferror(stream_.get()))
            throw Error(name_ + ": read error after frame " + std::to_string(frames_));
        return false;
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
        throw Error(name_ + ": the file is damaged after frame " + std::to_string(frames_) +
                    ": no record has type " + std::to_string(type));
    }
    return true;
}

// Returns whether `octet` ended a frame.
bool RecordingReader::take(u8 octet, Frame& frame) {
    Deframer& line = deframers_[way_ == Way::kSent];
    if (octet != kFlag) {
        const bool escapes = octet == kEscape && !line.escaped;
        if (!escapes && line.octets.size() <= kMaxFrame)
            line.octets.push_back(line.escaped ? octet ^ 0x20 : octet);
        line.escaped = escapes;
        return false;
    }
    const Deframer whole = std::exchange(line, {});
    if (whole.octets.size() <= kFcsSize)
        return false;

    const Bytes body = Bytes(whole.octets).first(whole.octets.size() - kFcsSize);
    frame = {};
    frame.number = ++frames_;
    frame.time = {static_cast<time_t>(tenths_ / 10), static_cast<long>(tenths_ % 10 * 100000)};
    frame.way = way_;
    frame.damaged = whole.escaped || load_le<u16>(body.end()) != lzs::crc(body);
    if (!frame.damaged)
        unwrap_ppp(body, frame);
    return true;
}

bool RecordingReader::next(Frame& frame) {
    do {
        while (left_) {
            left_--;
            if (take(read_number(1), frame))
                return true;
        }
    } while (next_record());
    return false;
}

} // namespace pppcomp::tool
