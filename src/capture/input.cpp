// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "capture/input.hpp"

#include <cerrno>
#include <cstring>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

namespace pppcomp::tool {
namespace {

constexpr usize kHeadSize = 8;
constexpr u64 kProgressStep = 8 << 20;

bool has_magic(Bytes head, u32 magic) {
    return head.size() >= 4 &&
           (load_be<u32>(head.data()) == magic || load_le<u32>(head.data()) == magic);
}

} // namespace

Input::Input(const std::string& path)
    : name_(path == "-" ? "standard input" : path),
      fd_(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY)) {
    ssize_t got = fd_ < 0 ? -1 : 1;
    for (u8 octet = 0; got == 1 && head_.size() < kHeadSize;) {
        got = read(fd_, &octet, 1);
        head_.insert(head_.end(), got == 1, octet);
    }
    if (got < 0) {
        const std::string reason = std::strerror(errno);
        close(fd_);
        throw Error(name_ + ": " + reason);
    }
    struct stat status = {};
    if (fstat(fd_, &status) == 0 && S_ISREG(status.st_mode))
        size_ = status.st_size;
}

Input::~Input() {
    hide_progress();
    close(fd_);
}

Input::Kind Input::kind() const {
    // pcap in microseconds, in nanoseconds, and as patched by some old systems; pcapng.
    for (const u32 magic : {0xa1b2c3d4U, 0xa1b23c4dU, 0xa1b2cd34U, 0x0a0d0d0aU}) {
        if (has_magic(head_, magic))
            return Kind::kCapture;
    }
    // pppd starts each recording with a time stamp record, and another record follows it.
    const bool recording = !head_.empty() && head_[0] == 7 && (head_.size() <= 5 || head_[5] <= 7);
    return recording ? Kind::kRecording : Kind::kForeign;
}

Error Input::foreign(const std::string& wanted) const {
    if (head_.empty())
        return Error(name_ + ": the file is empty");
    static const struct {
        Octets magic;
        const char* program;
    } kPackers[] = {{{0x1f, 0x8b}, "zcat"},
                    {{0xfd, '7', 'z', 'X', 'Z'}, "xzcat"},
                    {{0x28, 0xb5, 0x2f, 0xfd}, "zstdcat"},
                    {{'B', 'Z', 'h'}, "bzcat"}};
    for (const auto& packer : kPackers) {
        if (starts_with(head_, packer.magic))
            return Error(name_ + ": the file is compressed; pipe it through " + packer.program +
                         " and give - as its name");
    }
    if (starts_with(head_, Octets{0xff, 0xfe}) || starts_with(head_, Octets{0xef, 0xbb, 0xbf}))
        return Error(name_ + ": the file has been saved as text (PowerShell's > does that), " +
                     "so it is not " + wanted);
    return Error(name_ + ": not " + wanted);
}

bool Input::is_same_file(const std::string& path) const {
    struct stat mine = {};
    struct stat other = {};
    return fstat(fd_, &mine) == 0 && stat(path.c_str(), &other) == 0 && S_ISREG(mine.st_mode) &&
           mine.st_dev == other.st_dev && mine.st_ino == other.st_ino;
}

FILE* Input::open_stream() {
    FILE* const stream = fopencookie(this, "r", {read_stream, nullptr, nullptr, nullptr});
    if (!stream)
        throw std::bad_alloc();
    return stream;
}

ssize_t Input::read_stream(void* cookie, char* to, size_t size) {
    Input& input = *static_cast<Input*>(cookie);
    ssize_t got = 0;
    if (input.position_ < input.head_.size()) {
        const Bytes rest = Bytes(input.head_).from(input.position_).at_most(size);
        std::memcpy(to, rest.data(), rest.size());
        got = static_cast<ssize_t>(rest.size());
    } else {
        got = read(input.fd_, to, size);
    }
    input.position_ += max<ssize_t>(got, 0);
    if (input.position_ - input.shown_at_ >= kProgressStep)
        input.show_progress();
    return got;
}

void Input::show_progress() {
    shown_at_ = position_;
    if (!isatty(STDERR_FILENO))
        return;
    showing_ = true;
    std::fprintf(stderr, "\r%u MiB read", static_cast<unsigned>(position_ >> 20));
    if (size_)
        std::fprintf(stderr, " (%u%%)", static_cast<unsigned>(100 * position_ / size_));
}

void Input::hide_progress() {
    if (showing_)
        std::fputs("\r\033[K", stderr);
    showing_ = false;
}

} // namespace pppcomp::tool
