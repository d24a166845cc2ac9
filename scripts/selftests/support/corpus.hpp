// SPDX-License-Identifier: GPL-2.0-only OR MIT
// The benchmark's corpus for the unit tests, which cross-compile, and so lack the zlib that
// src/capture needs.
#pragma once

#include "support/traffic.hpp"

namespace pppcomp::traffic {

// Each direction's packets, by the method in Documentation/performance.rst. A capture must be
// little-endian pcap of Ethernet, as those of the corpus are.
inline std::vector<Packets> corpus_packets(Bytes file) {
    constexpr usize kMtu = 1500;
    if (load_le<u32>(file.data()) != 0xa1b2c3d4)
        return {cut(file, kMtu)};

    std::vector<Packets> directions(2);
    for (Bytes rest = file.from(24); !rest.empty();) {
        const Bytes frame = rest.from(16).first(load_le<u32>(&rest[8]));
        rest = rest.from(16 + frame.size());
        const u16 type = load_be<u16>(&frame[12]);
        if (type != 0x0800 && type != 0x86dd)
            continue;
        const bool v4 = type == 0x0800;
        const Bytes ip = frame.from(14);
        const usize size = v4 ? load_be<u16>(&ip[2]) : 40 + load_be<u16>(&ip[4]);
        if (size > min(kMtu, ip.size()))
            continue;
        const usize address = v4 ? 4 : 16;
        const Bytes source = ip.from(v4 ? 12 : 8);
        Octets packet = packet_of(ip.first(size));
        packet[1] = v4 ? protocol::kIpv4 : protocol::kIpv6;
        const bool upward =
            to_octets(source.first(address)) < to_octets(source.from(address).first(address));
        directions[upward].push_back(packet);
    }
    return directions;
}

} // namespace pppcomp::traffic
