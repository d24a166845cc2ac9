// SPDX-License-Identifier: GPL-2.0-only OR MIT
// What pcap and pcapng have in common.
#pragma once

#include "capture/input.hpp"
#include "capture/serial.hpp"

namespace pppcomp::capture {

// Twice the largest packet that BIG TCP makes.
constexpr usize kMaxRecord = 1 << 20;

// A file is in the byte order of the machine that wrote it.
struct ByteOrder {
    bool big = false;

    template <typename T>
    T load(Bytes octets, usize at) const {
        return big ? load_be<T>(&octets[at]) : load_le<T>(&octets[at]);
    }
};

struct Record {
    Bytes captured;
    usize size = 0; // Before the snap length cut it.
    u64 time = 0;
    Way way = Way::kUnknown;
    bool damaged = false; // So said the hardware.
};

// Where records were captured.
class Interface {
public:
    Interface(usize index, unsigned link_type);

    unsigned link_type() const { return link_type_; }
    void declare_fcs(usize size) { fcs_.declare(size); }
    Frame frame_of(const Record& record);

private:
    usize index_;
    unsigned link_type_;
    SerialLine line_;
    KeptFcs fcs_;
};

// Throws if the size that the file states for a record or block is too much to hold.
void check_record_size(const Input& input, u32 size);

Error unsupported_link(const Input& input, unsigned link_type);

} // namespace pppcomp::capture
