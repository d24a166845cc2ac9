// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include <optional>

#include "capture/input.hpp"

namespace pppcomp::capture {

// Reads what pppd's `record` option writes: the raw octets of an asynchronous line, in records
// that each start with one octet.
//
//     1, 2   sent, received: a two-octet count, then the data
//     3, 4   the end of the sent, the received data
//     5, 6   time passes: four octets, one octet, in tenths of a second
//     7      a call starts: four octets of Unix time
//
// pppd appends to the file, so a call may start in the middle of a record that a power cut left.
class RecordingReader final : public FrameSource {
public:
    static bool recognises(Bytes head);
    // Whether a call starts `at` octets ahead, as far as the records after it show.
    static bool call_begins(Input& input, usize at);

    explicit RecordingReader(Input& input) : input_(input) {}
    bool next(Frame& frame) override;

private:
    struct Deframer {
        Octets octets;
        bool escaped = false;
    };

    std::optional<usize> find_unfinished();
    void next_record();
    u32 read_number(unsigned size);
    bool take(u8 octet, Frame& frame);

    Input& input_;
    Deframer deframers_[2];
    Way way_ = Way::kSent;
    u32 left_ = 0;            // Of the current data record.
    bool unfinished_ = false; // Another call starts after those.
    u64 tenths_ = 0;
};

} // namespace pppcomp::capture
