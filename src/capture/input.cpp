// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "capture/input.hpp"

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#define ZLIB_CONST
#include <zlib.h>

namespace pppcomp::capture {
namespace {

constexpr usize kReadSize = 16 << 10;
constexpr u64 kProgressStep = 8 << 20;

int open_for_reading(const std::string& path) {
    const int fd = path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY);
    if (fd < 0)
        throw Error(path + ": " + std::strerror(errno));
    return fd;
}

} // namespace

Input::Input(const std::string& path)
    : Input(path == "-" ? "standard input" : path, open_for_reading(path)) {}

Input::Input(std::string name, int fd) : name_(std::move(name)), fd_(fd), file_(gzdopen(fd, "r")) {
    if (!file_) {
        close(fd_);
        throw std::bad_alloc();
    }
    struct stat status = {};
    if (fstat(fd_, &status) == 0 && S_ISREG(status.st_mode))
        size_ = status.st_size;
}

Input::~Input() {
    hide_progress();
    gzclose(file_);
}

bool Input::is_same_file(const std::string& path) const {
    struct stat mine = {};
    struct stat other = {};
    return fstat(fd_, &mine) == 0 && stat(path.c_str(), &other) == 0 && S_ISREG(mine.st_mode) &&
           mine.st_dev == other.st_dev && mine.st_ino == other.st_ino;
}

Bytes Input::peek(usize size) {
    while (buffer_.size() - used_ < size && read_more()) {
    }
    return Bytes(buffer_).from(used_).at_most(size);
}

Bytes Input::take(usize size) {
    const Bytes octets = peek(size);
    if (octets.size() < size)
        throw Error(name_ + ": the file is cut off " + where());
    used_ += size;
    return octets;
}

void Input::skip(u64 size) {
    while (size)
        size -= take(min<u64>(size, kReadSize)).size();
}

Error Input::damaged(const std::string& how) const {
    return Error(name_ + ": the file is damaged " + where() + ": " + how);
}

std::string Input::where() const {
    return frames_ ? "after frame " + std::to_string(frames_) : "in its header or first frame";
}

// zlib passes on a file that is not gzip as it is.
bool Input::read_more() {
    buffer_.erase(buffer_.begin(), buffer_.begin() + used_);
    used_ = 0;
    u8 piece[kReadSize];
    const int got = gzread(file_, piece, sizeof(piece));
    if (got > 0) {
        append(buffer_, Bytes(piece).first(got));
        position_ += got;
        if (position_ - shown_at_ >= kProgressStep)
            show_progress();
        return true;
    }
    const std::string reason = std::strerror(errno);
    int status = Z_OK;
    gzerror(file_, &status);
    if (status == Z_ERRNO)
        throw Error(name_ + ": " + reason);
    if (status == Z_BUF_ERROR)
        throw Error(name_ + ": the gzip file is cut off " + where());
    if (status != Z_OK)
        throw damaged("its gzip data is corrupt");
    return false;
}

void Input::show_progress() {
    shown_at_ = position_;
    if (!isatty(STDERR_FILENO))
        return;
    showing_ = true;
    std::fprintf(stderr, "\r%u MiB read", static_cast<unsigned>(position_ >> 20));
    if (size_)
        std::fprintf(stderr, " (%u%%)", static_cast<unsigned>(u64{100} * gzoffset(file_) / size_));
}

void Input::hide_progress() {
    if (showing_)
        std::fputs("\r\033[K", stderr);
    showing_ = false;
}

} // namespace pppcomp::capture
