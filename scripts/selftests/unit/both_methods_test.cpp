// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "unit/harness.hpp"

extern "C" int lzs_from_c();
extern "C" int bsd_from_c();

namespace pppcomp::testing {

TEST_CASE("the_interface_works_from_c") {
    // Each gives the line of interface_test.c that failed.
    REQUIRE(lzs_from_c() == 0);
    REQUIRE(bsd_from_c() == 0);
}

TEST_CASE("every_mode_round_trips_and_counts") {
    for (const Octets& options : every_mode()) {
        Random random(options.back() + options[2]);
        for (const usize mru : {128, 1500, 65535}) {
            Pair pair(options, mru);
            u64 plain = 0;
            u64 wire = 0;
            for (usize i = 0; i < (mru > 1500 ? 8 : 20 + scaled(500)); i++) {
                const Octets packet =
                    i == 5 ? hex("0021") + Octets(mru) : traffic::any_packet(random, mru);
                const Octets frame = pair.send(packet);
                REQUIRE(frame.size() <= kProtocolSize + mru);
                REQUIRE(pair.receive(frame) == packet);
                plain += packet.size();
                wire += frame.size();
            }
            for (const Stats& stats : {pair.tx->stats(), pair.rx->stats()}) {
                REQUIRE(stats.plain_bytes == plain);
                REQUIRE(stats.compressed_packets > 0);
                REQUIRE(stats.compressed_bytes + stats.native_bytes == wire);
            }
        }
    }
}

TEST_CASE("exactly_the_mru_passes_and_one_more_does_not") {
    for (const Octets& options : every_mode()) {
        for (const usize mru : {128, 296, 1499, 1500, 1982, 1983, 4000}) {
            Random random(mru);
            Pair pair(options, mru);
            REQUIRE(pair.passes(traffic::packet_of(traffic::noise(random, mru))));
            pair.reset(0);
            const Octets packet = traffic::packet_of(traffic::noise(random, mru, 2));
            const Octets frame = pair.send(packet);
            REQUIRE(frame.size() < packet.size());
            REQUIRE(pair.receive(frame) == packet);
            REQUIRE(pair.receive(pair.send(packet + Octets{1})).fault == PPPCOMP_TOO_LONG);
        }
    }
}

TEST_CASE("every_size_of_output_buffer_is_kept_to") {
    Random random(3);
    const Octets packet = traffic::packet_of(traffic::noise(random, 70, 2));
    for (const Octets& options : every_mode()) {
        Pair pair(options);
        for (usize room = 0; room < 90; room++) {
            Octets frame(room);
            const usize size = pair.tx->compress(packet, frame);
            frame.resize(size);
            REQUIRE(size <= room);
            REQUIRE(pair.receive(size ? frame : packet) == packet);
        }
        for (const usize room : {0, 1, 2, 10, 11, 71}) {
            Pair fresh(options);
            Octets out(room);
            const Result result = fresh.rx->decompress(fresh.send(packet), out);
            REQUIRE(result.fault == PPPCOMP_TOO_LONG);
            REQUIRE(result.size <= room);
        }
    }
}

TEST_CASE("control_packets_and_scraps_are_never_compressed") {
    for (const Octets& options : every_mode()) {
        Pair pair(options);
        for (const char* number :
             {"c021", "8021", "8057", "c223", "80fd", "00fd", "00fb", "0121"}) {
            const Octets packet = hex(number) + Octets(100);
            REQUIRE(pair.send(packet) == packet);
        }
        for (const Octets& scrap : {Octets(), hex("00")})
            REQUIRE(pair.passes(scrap));
        REQUIRE(pair.tx->stats().plain_bytes == 0);
        REQUIRE(pair.passes(hex("0021")));
    }
}

TEST_CASE("options_that_make_no_sense_are_refused") {
    for (const char* options : {"", "11", "11050001", "1104000103", "110600010103", "1205000103",
                                "1105000100", "1105000105", "110500010b", "1105000204",
                                "1105000004", "1503", "150328", "150331", "15034f", "15042f00"}) {
        REQUIRE(!make_compressor(hex(options)));
        REQUIRE(!make_decompressor(hex(options)));
    }
    REQUIRE(make_decompressor(hex("1105040003")));
    REQUIRE(!make_decompressor(hex("1105040103")));
    REQUIRE(make_compressor(hex("1105ffff03")));
    REQUIRE(!make_compressor(hex("1105000103 03")));
    REQUIRE(make_compressor(hex("1105000103 00 fc 05dc 010203"))); // A later plugin's settings.
}

TEST_CASE("lzs_memory_is_within_its_limits") {
    auto sending = [](const char* options) { return make_compressor(hex(options))->memory(); };
    auto receiving = [](const char* options) { return make_decompressor(hex(options))->memory(); };
    REQUIRE(sending("1105000103") <= 20480);
    REQUIRE(sending("1105000103 02") <= 65536);
    REQUIRE(sending("1105000303") - sending("1105000203") <= 16384);
    REQUIRE(sending("1105ffff03") == sending("1105004803"));
    // A lossy link at the best level, with room for what the module adds to each state.
    REQUIRE(sending("1105004803 02 08") + receiving("1105004803") + 16384 <= 1536 * 1024);
    REQUIRE(receiving("1105000103") <= 8192);
    REQUIRE(receiving("1105000203") - receiving("1105000103") <= 4096);
}

} // namespace pppcomp::testing
