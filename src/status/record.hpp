// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include <optional>

#include "ledger/ledger.h"

namespace pppcomp::status {

// What a living pppd has published for an interface. Any field may hold anything.
std::optional<ledger> read_record(int ifindex);

// Closes a descriptor, which may be -1.
class Descriptor {
public:
    explicit Descriptor(int fd) : fd_(fd) {}
    Descriptor(const Descriptor&) = delete;
    ~Descriptor();

    operator int() const { return fd_; }

private:
    int fd_;
};

} // namespace pppcomp::status
