// SPDX-License-Identifier: GPL-2.0-only OR MIT
// pcap: a header of 24 octets, then for each frame its time, two sizes and its octets.
#pragma once

#include "capture/output.hpp"
#include "capture/record.hpp"

namespace pppcomp::capture {

class PcapReader final : public FrameSource {
public:
    static bool recognises(Bytes head);
    // The same, but sure enough to tell it from a record.
    static bool begins(Bytes head);

    explicit PcapReader(Input& input);
    bool next(Frame& frame) override;

private:
    usize header_size() const;
    bool is_likely_record(usize at);
    std::optional<usize> find_unfinished(usize size);

    Input& input_;
    Octets header_;
    ByteOrder order_;
    u32 magic_ = 0;
    Interface interface_{0, 0};
};

// Writes PPP frames with their direction.
class PcapWriter {
public:
    explicit PcapWriter(Output& output);
    void write(const Frame& frame);

private:
    Output& output_;
};

} // namespace pppcomp::capture
