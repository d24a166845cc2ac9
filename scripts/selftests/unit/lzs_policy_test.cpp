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
    const traffic::Packets packets = traffic::telemetry(random, 300);
    REQUIRE(ratio_of(lzs_options(), packets) > 2);
    REQUIRE(ratio_of(hex("1105000104"), packets) > 2);
}

TEST_CASE("lzs_no_growth_lets_no_frame_pass_its_packet") {
    for (const char* option : {"1105000103", "1105000803", "1105000104"}) {
        Random random(13);
        Pair usual(hex(option));
        Pair strict(hex(option) + hex("00 04"));
        const usize wrapping = hex(option).back() == PPPCOMP_LZS_EXTENDED ? 4 : 0;
        unsigned grown = 0;
        for (unsigned i = 0; i < 300; i++) {
            const Octets packet = traffic::any_packet(random, 300);
            grown += usual.send(packet).size() > packet.size() + wrapping;
            const Octets frame = strict.send(packet);
            REQUIRE(frame.size() <= packet.size() + wrapping);
            REQUIRE(strict.receive(frame) == packet);
        }
        REQUIRE(grown > 0);
    }
}

TEST_CASE("lzs_random_traffic_costs_under_half_a_percent") {
    Random random(9);
    for (const usize size : {8, 40, 100, 170, 400, 1300, 1500}) {
        const traffic::Packets packets = traffic::cut(traffic::noise(random, 60000), size);
        REQUIRE(ratio_of(lzs_options(), packets) >= 1 / 1.005);
        REQUIRE(ratio_of(hex("1105000803"), packets) >= 1 / 1.005);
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

TEST_CASE("lzs_tells_flows_apart_by_their_contents") {
    Random random(15);
    for (const auto& [flows, size] : {std::pair{2, 1300}, {16, 200}, {32, 100}}) {
        traffic::Packets packets = traffic::interleaved(random, 30 * flows, flows, size);
        for (Octets& packet : packets) // As in a tunnel, the addresses and ports are all the same.
            std::fill_n(&packet[kProtocolSize + 12], 12, 1);
        REQUIRE(ratio_of(hex("1105000803"), packets) > 2 * ratio_of(lzs_options(), packets));
    }
}

TEST_CASE("lzs_starts_histories_for_flows_that_shrink_only_against_their_past") {
    Random random(16);
    const traffic::Packets records = traffic::cut(traffic::noise(random, usize{8} * 900), 900);
    traffic::Packets packets;
    for (unsigned i = 0; i < 400; i++)
        packets.push_back(records[i % 8]);
    REQUIRE(ratio_of(lzs_options(), packets) < 1.01);
    REQUIRE(ratio_of(hex("1105000803"), packets) > 5);
}

TEST_CASE("lzs_keeps_encrypted_packets_from_clearing_other_flows") {
    Random random(27);
    Pair pair(hex("1105000803"));
    usize plain = 0;
    usize wire = 0;
    for (const Octets& packet : traffic::interleaved(random, 600, 3, 600)) {
        pair.send(traffic::segment(9, random.next(), traffic::noise(random, 500)));
        plain += packet.size();
        wire += pair.send(packet).size();
    }
    REQUIRE(plain > 5 * wire);
}

TEST_CASE("lzs_stays_in_one_history_while_flows_fit_in_it") {
    Random random(17);
    Pair pair(hex("1105002003"));
    for (const Octets& packet : traffic::interleaved(random, 600, 6, 200))
        REQUIRE(pair.send(packet)[2] == 1);
}

TEST_CASE("lzs_moves_a_vj_connection_only_at_a_full_header") {
    Random random(18);
    Pair pair(hex("1105000803"));
    u8 history_of[8] = {};
    u8 slot = 0;
    for (Octets packet : traffic::interleaved(random, 400, 8, 600)) {
        slot = (slot + 1) % 8;
        if (history_of[slot] && random.one_in(2)) {
            const Octets payload = to_octets(Bytes(packet).from(kProtocolSize + 40));
            REQUIRE(pair.send(hex("002d 4f") + Octets{slot} + payload)[2] == history_of[slot]);
        } else {
            packet[1] = protocol::kVjUncompressed;
            packet[kProtocolSize + 9] = slot;
            history_of[slot] = pair.send(packet)[2];
        }
        REQUIRE(pair.send(hex("002d 0f") + Octets(9))[2] == history_of[slot]);
    }
    const Stats stats = pair.tx->stats();
    REQUIRE(stats.plain_bytes > 3 * (stats.compressed_bytes + stats.native_bytes));
}

TEST_CASE("lzs_chooses_a_history_for_a_packet_of_any_size") {
    Pair pair(hex("1105002003"), 65535);
    for (const char* scrap : {"0021", "0021 45", "002f 45", "0057 60", "002d", "002d 40"})
        REQUIRE(pair.passes(hex(scrap)));
    Random random(19);
    for (const unsigned symbols : {1, 2, 256})
        REQUIRE(pair.passes(traffic::packet_of(traffic::noise(random, 65535, symbols))));
    for (unsigned octet = 0; octet < 256; octet++) // Some run is sampled at every octet.
        REQUIRE(pair.passes(traffic::packet_of(Octets(300, octet))));
}

} // namespace pppcomp::testing
