// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "capture/stream.hpp"

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#define ZLIB_CONST
#include <zlib.h>

namespace pppcomp::capture {
namespace {

constexpr usize kReadSize = 16 << 10;
constexpr u8 kGzipMagic[] = {0x1f, 0x8b, Z_DEFLATED};

} // namespace

// The magic alone could be a record's time, so the flags, the level and the system must fit too.
bool Stream::is_gzip(Bytes head) {
    return head.size() >= 10 && starts_with(head, kGzipMagic) && head[3] < 0x20 &&
           (head[8] & ~6) == 0 && (head[9] < 20 || head[9] == 0xff);
}

// A FIFO is opened at once, so that Ctrl-C can end the wait for its writer.
Stream::Stream(const std::string& path)
    : inflater_(std::make_unique<z_stream>()),
      fd_(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_NONBLOCK)) {
    if (fd_ < 0)
        throw Error(path + ": " + std::strerror(errno));
    constexpr int kGzipOnly = 16;
    if (inflateInit2(inflater_.get(), kGzipOnly + MAX_WBITS) != Z_OK)
        throw std::bad_alloc();
}

Stream::~Stream() {
    inflateEnd(inflater_.get());
}

bool Stream::read(Octets& to) {
    const usize before = to.size();
    while (to.size() == before && state_ < State::kEnded) {
        if (state_ == State::kBetween) {
            choose();
        } else if (state_ == State::kGzip) {
            inflate_some(to);
        } else if (!raw_.empty() || fill()) {
            append(to, raw_);
            plain_ += raw_.size();
            raw_.clear();
        } else {
            state_ = max(state_, State::kEnded);
        }
    }
    return to.size() > before;
}

bool Stream::gunzip(Bytes last) {
    if (last.size() > plain_ || state_ > State::kEnded)
        return false;
    raw_.insert(raw_.begin(), last.begin(), last.end());
    plain_ = 0;
    state_ = State::kBetween;
    return true;
}

std::optional<unsigned> Stream::percent() const {
    struct stat status = {};
    if (fstat(fd_, &status) != 0 || !S_ISREG(status.st_mode) || !status.st_size)
        return std::nullopt;
    return u64{100} * lseek(fd_, 0, SEEK_CUR) / status.st_size;
}

bool Stream::fill() {
    u8 piece[kReadSize];
    while (state_ < State::kEnded && patience_.wait_for(fd_)) {
        const ssize_t got = ::read(fd_, piece, sizeof(piece));
        if (got >= 0) {
            append(raw_, Bytes(piece).first(got));
            return got > 0;
        }
        if (errno != EAGAIN && errno != EINTR) {
            error_number_ = errno;
            state_ = State::kUnreadable;
        }
    }
    return false;
}

// Zeros after gzip data are padding.
void Stream::choose() {
    do {
        if (after_gzip_)
            raw_.erase(raw_.begin(), std::ranges::find_if(raw_, std::identity()));
    } while (raw_.size() < sizeof(kGzipMagic) && fill());
    if (state_ == State::kBetween)
        state_ = starts_with(raw_, kGzipMagic) ? State::kGzip : State::kPlain;
}

void Stream::inflate_some(Octets& to) {
    u8 piece[kReadSize];
    z_stream& zlib = *inflater_;
    zlib.next_in = raw_.data();
    zlib.avail_in = raw_.size();
    zlib.next_out = piece;
    zlib.avail_out = sizeof(piece);
    const int status = inflate(&zlib, Z_NO_FLUSH);
    append(to, Bytes(piece).first(sizeof(piece) - zlib.avail_out));
    raw_.erase(raw_.begin(), raw_.end() - zlib.avail_in);
    if (status == Z_STREAM_END) {
        inflateReset(&zlib);
        after_gzip_ = true;
        state_ = State::kBetween;
    } else if (status != Z_OK && status != Z_BUF_ERROR) {
        state_ = State::kGzipCorrupt;
    } else if (status == Z_BUF_ERROR && !fill() && state_ == State::kGzip) {
        state_ = State::kGzipCut;
    }
}

} // namespace pppcomp::capture
