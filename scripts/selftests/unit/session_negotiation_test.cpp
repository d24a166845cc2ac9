// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "support/station.hpp"
#include "unit/harness.hpp"

namespace pppcomp::testing {

static pppcomp_ccp_config asking_for(unsigned histories, pppcomp_lzs_check mode) {
    pppcomp_ccp_config config = Station::defaults();
    config.histories = histories;
    config.check = mode;
    return config;
}

static Octets request_after_nak(Station& station, const char* options) {
    const Octets nak = hex(options);
    pppcomp_ccp_nak(station.ccp, nak.data(), nak.size());
    return station.request();
}

TEST_CASE("ccp_asks_for_the_default_and_takes_only_its_echo") {
    Station station;
    REQUIRE(station.request() == hex("1105000103"));
    REQUIRE(pppcomp_ccp_receives(station.ccp));
    for (const char* options : {"1105000103", "1105000102", "1105000103 15032f", "11050001", ""}) {
        const Octets ack = hex(options);
        REQUIRE(pppcomp_ccp_is_ack(station.ccp, ack.data(), ack.size()) ==
                (ack == hex("1105000103")));
    }
}

TEST_CASE("ccp_follows_a_nak_to_anything_that_it_supports") {
    for (const char* hint : {"1105000000", "1105000101", "1105040002", "1105000104"}) {
        Station station;
        REQUIRE(request_after_nak(station, hint) == hex(hint));
    }
    Station station;
    REQUIRE(request_after_nak(station, "120600000001 1105000100 1105000003") == hex("1105000003"));
}

TEST_CASE("ccp_falls_back_to_the_default_once_and_then_to_pppd") {
    for (const char* useless : {"1105000402", "1105000100", "1105040103", "110500010b", "1a047800",
                                "110600010103", "1100", "11", ""}) {
        Station station(asking_for(4, PPPCOMP_LZS_CRC));
        REQUIRE(request_after_nak(station, useless) == hex("1105000103"));
        pppcomp_ccp_reject(station.ccp);
        REQUIRE(station.request().empty());
        REQUIRE(!pppcomp_ccp_receives(station.ccp));
        pppcomp_ccp_restart(station.ccp);
        REQUIRE(station.request() == hex("1105000402"));
    }
}

TEST_CASE("ccp_answers_each_kind_of_request") {
    const struct {
        const char* request;
        unsigned code;
        const char* reply;
    } rows[] = {
        {"1105000103", ccp::kConfigureAck, "1105000103"},
        {"1105000000", ccp::kConfigureAck, "1105000000"},
        {"1105ffff02", ccp::kConfigureAck, "1105ffff02"},
        {"1105000104", ccp::kConfigureAck, "1105000104"},
        {"1105000100", ccp::kConfigureNak, "1105000103"},
        {"1105000207", ccp::kConfigureNak, "1105000203"},
        {"11050001f9", ccp::kConfigureNak, "1105000101"},
        {"1105000804", ccp::kConfigureNak, "1105000104"},
        {"120600000001 1105000104", ccp::kConfigureReject, "120600000001"},
        {"1a047800 1105000103 15032f", ccp::kConfigureReject, "1a047800 15032f"},
        {"1105000100 1105000103", ccp::kConfigureReject, "1105000100"},
        {"1105000100 1105000200", ccp::kConfigureReject, "1105000200"},
        {"1105000103 1509", ccp::kConfigureReject, "1509"},
        {"110600010103", 0, "110600010103"},
        {"1500 1105000103", 0, "1500 1105000103"},
        {"15032f", 0, "15032f"},
        {"", 0, ""},
    };
    Station station;
    for (const auto& row : rows) {
        Octets options = hex(row.request);
        REQUIRE(station.answer(options) == row.code);
        REQUIRE(options == hex(row.reply));
        REQUIRE(pppcomp_ccp_sends(station.ccp) == (row.code == ccp::kConfigureAck));
        REQUIRE(pppcomp_ccp_sends_extended(station.ccp) == (hex(row.request) == hex("1105000104")));
    }
    Octets options = hex("1105000100");
    REQUIRE(station.answer(options, false) == 0);
}

TEST_CASE("ccp_does_not_send_extended_mode_over_multilink") {
    pppcomp_ccp_config config = Station::defaults();
    config.multilink = 1;
    Octets options = hex("1105000104");
    REQUIRE(Station(config).answer(options) == ccp::kConfigureNak);
    REQUIRE(options == hex("1105000103"));
}

TEST_CASE("ccp_hands_the_kernel_its_settings") {
    pppcomp_ccp_config config = Station::defaults();
    config.level = PPPCOMP_LZS_BEST;
    config.delete_zeros = config.short_protocol = 1;
    for (const int pfc : {0, 1}) {
        config.peer_takes_short_protocol = pfc;
        Station station(config);
        station.agree();
        REQUIRE(station.tx_settings ==
                hex(pfc ? "1105000103 02 03 05dc" : "1105000103 02 01 05dc"));
    }
}

TEST_CASE("ccp_leaves_everything_to_pppd_when_it_must") {
    pppcomp_ccp_config disabled = Station::defaults();
    disabled.enabled = 0;
    Station off(disabled);
    Station no_module(Station::defaults(), -1);
    Station no_memory(asking_for(1024, PPPCOMP_LZS_CRC), 0);
    for (Station* station : {&off, &no_module, &no_memory}) {
        Octets options = hex("1105000103");
        REQUIRE(station->request().empty());
        REQUIRE(station->answer(options) == 0);
        pppcomp_ccp_up(station->ccp);
        REQUIRE(!pppcomp_ccp_reset(station->ccp, ccp::kResetRequest, 1, nullptr, 0));
        REQUIRE(!pppcomp_ccp_reset(station->ccp, ccp::kResetAck, 1, nullptr, 0));
        REQUIRE(!pppcomp_ccp_discarded(station->ccp, nullptr, 0));
    }
    REQUIRE(!off.available);
    REQUIRE(off.log.empty());
    REQUIRE(no_module.log.size() == 1);
    REQUIRE(no_module.count_log("modprobe ppp_lzs"));
    REQUIRE(no_memory.count_log("no memory") == 2);
}

TEST_CASE("ccp_negotiation_is_bounded") {
    Station station;
    unsigned admitted = 0;
    for (unsigned i = 0; i < 1000; i++)
        admitted += pppcomp_ccp_admit(station.ccp, "\1\3\4"[i % 3]);
    REQUIRE(admitted == 49);
    REQUIRE(station.closed);
    REQUIRE(station.log.size() == 1);
    REQUIRE(pppcomp_ccp_admit(station.ccp, ccp::kTerminateAck));
}

TEST_CASE("ccp_logs_what_was_agreed_and_what_came_of_it") {
    Station station;
    station.agree();
    station.receive(hex("00fd"));
    station.go_down();
    Octets options = hex("1105000000");
    station.answer(options);
    pppcomp_ccp_up(station.ccp);
    const pppcomp_ccp_totals none = {};
    const pppcomp_ccp_totals idle = {26, 0, 0};
    pppcomp_ccp_down(station.ccp, &none, &idle);
    REQUIRE(station.log == std::vector<std::string>{
                               "Stac LZS (histories 1, check sequence) compression enabled",
                               "Stac LZS receive: ratio 0.67, resets 1",
                               "BSD-Compress transmit: ratio 4.00, resets 0",
                               "Stac LZS (histories 1, check sequence) receive compression enabled",
                               "Stac LZS (histories 0, check none) transmit compression enabled",
                               "Deflate transmit: ratio 1.00, resets 0"});
    REQUIRE(!pppcomp_ccp_check_name(5));
}

TEST_CASE("ccp_logs_a_direction_that_is_alone") {
    Station station;
    pppcomp_ccp_up(station.ccp);
    REQUIRE(station.log.size() == 1);
    REQUIRE(station.count_log("sequence) receive compression enabled"));

    // With another method, pppd does the resets, and its Acks are counted.
    pppcomp_ccp_reject(station.ccp);
    pppcomp_ccp_up(station.ccp);
    pppcomp_ccp_reset(station.ccp, ccp::kResetAck, 1, nullptr, 0);
    const pppcomp_ccp_totals received = {21, 3, 2};
    const pppcomp_ccp_totals none = {};
    pppcomp_ccp_down(station.ccp, &received, &none);
    REQUIRE(station.log.back() == "BSD-Compress receive: ratio 1.50, resets 1");
}

TEST_CASE("ccp_log_cannot_be_flooded") {
    Station station;
    for (unsigned i = 0; i < 200; i++) {
        station.agree();
        station.go_down();
    }
    REQUIRE(station.log.size() == 30);
    station.advance(10);
    station.agree();
    REQUIRE(station.log.size() == 31);
}

} // namespace pppcomp::testing
