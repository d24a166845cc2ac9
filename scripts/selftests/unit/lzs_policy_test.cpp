// SPDX-License-Identifier: GPL-2.0-only OR MIT
// The sender's own choices: which history, and what goes native.
#include "unit/harness.hpp"

namespace pppcomp::testing {

static double ratio_of(const Octets& options, const traffic::Packets& packets) {
    Pair pair(options);
    for (const Octets& packet : packets)
        REQUIRE(pair.passes(packet));
    const Stats stats = pair.tx->stats();
    return static_cast<double>(stats.plain_bytes) /
           static_cast<double>(stats.compressed_bytes + stats.native_bytes);
}

TEST_CASE("lzs_small_packets_get_a_history_started") {
    Random random(8);
    REQUIRE(ratio_of(lzs_options(), traffic::telemetry(random, 300)) > 2);
}

TEST_CASE("lzs_random_traffic_costs_under_half_a_percent") {
    Random random(9);
    for (const usize size : {8, 40, 100, 170, 400, 1300, 1500}) {
        const traffic::Packets packets = traffic::cut(traffic::noise(random, 60000), size);
        REQUIRE(ratio_of(lzs_options(), packets) >= 1 / 1.005);
        REQUIRE(ratio_of(hex("1105000000"), packets) == 1);
    }
}

TEST_CASE("lzs_compresses_again_at_the_first_compressible_packet") {
    Random random(10);
    for (unsigned trial = 0; trial < 60; trial++) {
        Pair pair(lzs_options({{}, static_cast<u8>(trial % 3)}));
        for (unsigned i = 0; i < 5; i++)
            REQUIRE(protocol_of(pair.send(traffic::packet_of(traffic::noise(random, 1400)))) ==
                    0x21);
        const Octets repeated = traffic::noise(random, 300 + trial);
        const Octets payloads[] = {traffic::prose(random, 400 + 15 * trial),
                                   traffic::noise(random, 1000) + Octets(300),
                                   repeated + traffic::noise(random, 500) + repeated, Octets(60)};
        const Octets packet = traffic::packet_of(payloads[trial % 4]);
        REQUIRE(pair.send(packet).size() < packet.size());
    }
}

TEST_CASE("lzs_lets_a_large_packet_grow_once_it_repeats") {
    Random random(11);
    for (const usize size : {200, 600, 1200}) {
        const Octets packet = traffic::packet_of(traffic::noise(random, size));
        REQUIRE(ratio_of(lzs_options(), traffic::Packets(40, packet)) > 6);
    }
}

TEST_CASE("lzs_several_histories_gain_on_interleaved_flows") {
    Random random(12);
    const traffic::Packets packets = traffic::interleaved(random, 400, 8, 600);
    REQUIRE(ratio_of(hex("1105000803"), packets) > 3 * ratio_of(lzs_options(), packets));
}

TEST_CASE("lzs_keeps_a_flow_in_one_history_with_or_without_vj") {
    Pair pair(hex("1105000403"));
    auto history = [&](const Octets& start) { return pair.send(start + Octets(200))[2]; };
    auto vj_full = [](unsigned flow, u8 slot) {
        Octets packet = traffic::segment(flow, 1, {});
        packet[1] = protocol::kVjUncompressed;
        packet[kProtocolSize + 9] = slot;
        return packet;
    };
    for (unsigned round = 0; round < 2; round++) {
        for (unsigned flow = 1; flow <= 6; flow++)
            REQUIRE(history(traffic::segment(flow, round, {})) == (flow - 1) % 4 + 1);
    }
    REQUIRE(history(vj_full(3, 7)) == 3);
    REQUIRE(history(hex("002d 0f")) == 3);
    REQUIRE(history(vj_full(2, 0)) == 2);
    REQUIRE(history(hex("002d 0f")) == 2);
    REQUIRE(history(hex("002d 4f07")) == 3);
    REQUIRE(history(hex("002d 0f")) == 3);
}

TEST_CASE("lzs_tells_flows_apart_by_what_they_have") {
    Pair pair(hex("1105002003"));
    auto history = [&](const Octets& start, u8 fill) {
        return pair.send(start + Octets(200, fill))[2];
    };
    const Octets udp6 = hex("0057 60000000 00c8 11 40") + Octets(32, 1);
    const Octets icmp6 = hex("0057 60000000 00c8 3a 40") + Octets(32, 1);
    const Octets fragment = hex("0021 450000dc 0000 00b9 40 11 0000") + Octets(8, 1);
    REQUIRE(history(udp6, 1) != history(udp6, 2));
    REQUIRE(history(icmp6, 1) == history(icmp6, 2));
    REQUIRE(history(fragment, 1) == history(fragment, 2));
    REQUIRE(history(hex("0281"), 1) == history(hex("0281"), 2));
    for (const char* scrap : {"0021 45", "002f 45", "0057 60", "002d"})
        REQUIRE(pair.passes(hex(scrap)));
}

} // namespace pppcomp::testing
