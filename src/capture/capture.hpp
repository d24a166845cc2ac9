// SPDX-License-Identifier: GPL-2.0-only OR MIT
// Reading and writing capture files, through libpcap.
#pragma once

#include <memory>

#include "capture/frame.hpp"
#include "capture/input.hpp"

struct pcap;
struct pcap_dumper;

namespace pppcomp::tool {

using PcapHandle = std::unique_ptr<pcap, void (*)(pcap*)>;

class CaptureReader final : public FrameSource {
public:
    explicit CaptureReader(Input& input);
    bool next(Frame& frame) override;

private:
    std::string name_;
    PcapHandle handle_;
    int link_type_ = 0;
    u64 frames_ = 0;
};

// Writes PPP frames with their direction, to a file or to standard output for "-".
class CaptureWriter {
public:
    explicit CaptureWriter(const std::string& path);
    void write(const Frame& frame, Bytes packet);
    // Throws Error if anything could not be written.
    void finish();

private:
    std::string path_;
    PcapHandle handle_;
    std::unique_ptr<pcap_dumper, void (*)(pcap_dumper*)> dumper_;
    Octets record_;
};

} // namespace pppcomp::tool
