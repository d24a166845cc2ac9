// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "bench/bench.hpp"
#include "support/cheapest.hpp"

namespace pppcomp::bench {
namespace {

usize cheapest_wire(const traffic::Packets& packets, usize mtu, usize allowance) {
    constexpr usize kLzsHeader = 3;
    Octets text;
    usize wire = 0;
    for (const Octets& packet : packets) {
        append(text, packet);
        const usize size =
            kLzsHeader + reference::cheapest_block(text, text.size() - packet.size());
        const bool native = size > min(packet.size() + allowance, kProtocolSize + mtu);
        wire += native ? packet.size() : size;
        if (native)
            text.clear();
    }
    return wire;
}

} // namespace

double lzs_limit(const Workload& workload) {
    usize plain = 0;
    for (const traffic::Packets& packets : workload.directions) {
        for (const Octets& packet : packets)
            plain += packet.size();
    }
    usize least = ~usize{0};
    for (const usize allowance : {usize{0}, usize{24}, workload.mtu}) {
        usize wire = 0;
        for (const traffic::Packets& packets : workload.directions)
            wire += cheapest_wire(packets, workload.mtu, allowance);
        least = min(least, wire);
    }
    return static_cast<double>(plain) / static_cast<double>(least);
}

} // namespace pppcomp::bench
