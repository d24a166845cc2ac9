// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "capture/record.hpp"

namespace pppcomp::capture {

// Reads pcapng: blocks that each have a type, a size, a body and the size again. A section header
// sets the byte order; each interface that is described after it has a link type of its own.
class PcapngReader final : public FrameSource {
public:
    static constexpr usize kMaxInterfaces = 4096; // In one section.

    static bool recognises(Bytes head);
    // The same, but sure enough to tell it from a packet.
    static bool begins(Bytes head);

    explicit PcapngReader(Input& input) : input_(input) {}
    bool next(Frame& frame) override;

private:
    struct Source {
        Interface interface;
        u32 snap_length;
        u8 resolution = 6; // A power of ten, or with the top bit set, of two.
        u64 offset = 0;    // Seconds.

        u64 microseconds(u64 ticks) const;
    };

    std::optional<usize> find_unfinished();
    Bytes next_block(u32& type);
    void start_section(Bytes body);
    void describe_interface(Bytes body);
    Frame read_packet(u32 type, Bytes body);
    Frame read_simple_packet(Bytes body);
    Source& source_at(usize index);
    template <typename Action>
    void for_each_option(Bytes options, Action action) const;

    Input& input_;
    ByteOrder order_;
    std::vector<Source> sources_;
    bool any_known_link_ = false;
};

} // namespace pppcomp::capture
