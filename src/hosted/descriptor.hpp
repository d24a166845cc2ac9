// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include <unistd.h>

namespace pppcomp {

// Closes a file descriptor, which may be -1.
class Descriptor {
public:
    explicit Descriptor(int fd) : fd_(fd) {}
    Descriptor(const Descriptor&) = delete;
    ~Descriptor() {
        if (fd_ >= 0)
            close(fd_);
    }

    operator int() const { return fd_; }

private:
    int fd_;
};

} // namespace pppcomp
