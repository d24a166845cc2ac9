// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "capture/input.hpp"

#include <cstdio>
#include <cstring>
#include <unistd.h>

namespace pppcomp::capture {
namespace {

constexpr usize kSkipSize = 16 << 10;
constexpr u64 kProgressStep = 8 << 20;

} // namespace

std::string name_of_file(const std::string& path) {
    return path == "-" ? "standard input" : printable(path);
}

Bytes Input::peek(usize size) {
    while (buffer_.size() - used_ < size && read_more()) {
    }
    return Bytes(buffer_).from(used_).at_most(size);
}

Bytes Input::peek_at(usize at, usize size) {
    const Bytes octets = peek(at + size);
    return octets.from(min(at, octets.size()));
}

Bytes Input::need(usize size) {
    const Bytes octets = peek(size);
    if (octets.size() == size)
        return octets;
    check_stream();
    throw CutOff(name() + ": the file is cut off " + where());
}

Bytes Input::take(usize size) {
    const Bytes octets = need(size);
    used_ += size;
    return octets;
}

void Input::skip(u64 size) {
    while (size)
        size -= take(min<u64>(size, kSkipSize)).size();
}

void Input::enter_gzip() {
    if (!Stream::is_gzip(peek(kSkipSize)) || !stream_.gunzip(Bytes(buffer_).from(used_)))
        return;
    used_ = buffer_.size();
}

void Input::check_stream() const {
    if (stream_.state() == Stream::State::kUnreadable)
        throw Error(name() + ": " + std::strerror(stream_.error_number()));
    if (stream_.state() == Stream::State::kGzipCut)
        throw CutOff(name() + ": the gzip file is cut off " + where());
    if (stream_.state() == Stream::State::kGzipCorrupt)
        throw damaged("its gzip data is corrupt");
}

Frame Input::skip_unfinished(usize size) {
    skip(size);
    Frame frame;
    frame.size = size;
    frame.omission = Omission::kUnfinished;
    return frame;
}

Error Input::damaged(const std::string& how) const {
    return Error(name() + ": the file is damaged " + where() + ": " + how);
}

std::string Input::where() const {
    return frames_ ? "after frame " + std::to_string(frames_) : "in its header or first frame";
}

bool Input::read_more() {
    if (used_ >= buffer_.size() / 2) {
        buffer_.erase(buffer_.begin(), buffer_.begin() + used_);
        used_ = 0;
    }
    const usize before = buffer_.size();
    if (!stream_.read(buffer_))
        return false;
    read_ += buffer_.size() - before;
    if (read_ - shown_at_ >= kProgressStep)
        show_progress();
    return true;
}

void Input::show_progress() {
    shown_at_ = read_;
    if (!isatty(STDERR_FILENO))
        return;
    showing_ = true;
    std::fprintf(stderr, "\r%u MiB read", static_cast<unsigned>(read_ >> 20));
    if (const std::optional<unsigned> percent = stream_.percent())
        std::fprintf(stderr, " (%u%%)", *percent);
}

void Input::hide_progress() {
    if (showing_)
        std::fputs("\r\033[K", stderr);
    showing_ = false;
}

} // namespace pppcomp::capture
