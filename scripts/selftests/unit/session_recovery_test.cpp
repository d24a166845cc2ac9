// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <utility>

#include "support/station.hpp"
#include "unit/harness.hpp"

namespace pppcomp::testing {

struct Agreed : Station {
    explicit Agreed(unsigned histories = 1, pppcomp_lzs_check mode = PPPCOMP_LZS_SEQUENCE,
                    bool bare_acks = false)
        : Station(config(histories, mode, bare_acks)) {
        agree();
    }

    static pppcomp_ccp_config config(unsigned histories, pppcomp_lzs_check mode, bool bare_acks) {
        pppcomp_ccp_config wanted = defaults();
        wanted.histories = histories;
        wanted.check = mode;
        wanted.bare_reset_ack = bare_acks;
        return wanted;
    }

    traffic::Packets sent() { return std::exchange(outbox, {}); }
};

static Octets reset_request(u8 id, unsigned history) {
    return ccp_frame(ccp::kResetRequest, id, two_octets(history));
}

TEST_CASE("reset_requests_back_off_until_answered") {
    Agreed station;
    station.receive(hex("00fd"));
    std::vector<unsigned> times;
    for (unsigned second = 0; second <= 24; second++, station.advance(1)) {
        if (station.sent() == traffic::Packets{reset_request(1, 1)})
            times.push_back(second);
        station.receive(hex("00fd"));
        station.receive(ccp_frame(ccp::kResetAck, 2, {0, 1}));
        station.receive(ccp_frame(ccp::kResetAck, 1, {0, 2}));
    }
    REQUIRE(times == std::vector<unsigned>{0, 1, 3, 7, 15, 23});
    station.receive(ccp_frame(ccp::kResetAck, 1, {0, 1}));
    REQUIRE(station.timers.empty());
    REQUIRE(!station.closed);
}

TEST_CASE("each_history_has_its_own_reset") {
    Agreed station(300);
    station.receive(hex("00fd 012c"));
    station.receive(hex("00fd 0002"));
    REQUIRE(station.sent() == traffic::Packets{reset_request(1, 300), reset_request(2, 2)});
    station.receive(ccp_frame(ccp::kResetAck, 1));
    station.advance(1);
    REQUIRE(station.sent() == traffic::Packets{reset_request(2, 2)});
    station.go_down();
    REQUIRE(station.timers.empty());
}

TEST_CASE("recovery_gives_up_on_a_peer_that_never_answers") {
    for (const auto& [sending, expected] : {std::pair{true, 47U}, {false, 231U}}) {
        Agreed station;
        station.receive(hex("00fd"));
        while (!station.closed && station.now < 2000) {
            if (sending)
                station.receive(hex("00fd"));
            station.advance(1);
        }
        REQUIRE(station.now - 1000 == (sending ? expected - 8 : expected));
        REQUIRE(station.count_log("does not answer Reset-Requests") == 1);
        REQUIRE(station.timers.empty());
    }
}

TEST_CASE("recovery_gives_up_only_if_no_reset_ever_helps") {
    for (const bool helps : {true, false}) {
        Agreed station;
        for (unsigned round = 0; round < 400 && !station.closed; round++) {
            station.receive(ccp_frame(ccp::kResetAck, station.receive(hex("00fd")).report().id));
            station.advance(round % 4 == 0);
            if (helps && round % 30 == 0)
                REQUIRE(
                    !station.receive(transmit(*station.tx, hex("0021") + Octets(50), 99)).fault);
            station.tx->reset();
        }
        REQUIRE(station.closed == !helps);
        REQUIRE(
            (helps || (station.now >= 1030 && station.count_log("fail after every reset") == 1)));
    }
}

TEST_CASE("extended_mode_repeats_a_request_only_while_frames_are_discarded") {
    Agreed station(1, PPPCOMP_LZS_EXTENDED);
    const Octets request = ccp_frame(ccp::kResetRequest, 1);
    station.receive(hex("00fd"));
    station.receive(hex("00fd"));
    station.receive(ccp_frame(ccp::kResetAck, 1));
    station.advance(500);
    REQUIRE(station.sent() == traffic::Packets{request});
    REQUIRE(!station.closed);
    station.receive(hex("00fd"));
    station.receive(hex("00fd"));
    REQUIRE(station.sent() == traffic::Packets{request});
}

TEST_CASE("stray_frames_cause_one_request_a_second_and_no_retry") {
    Agreed station(0);
    for (unsigned i = 0; i < 9; i++)
        station.receive(hex("00fd"));
    station.advance(5);
    station.receive(hex("00fd"));
    REQUIRE(station.sent() == traffic::Packets{reset_request(1, 1), reset_request(10, 1)});
}

TEST_CASE("reset_requests_are_answered_as_each_mode_wants") {
    const struct {
        unsigned histories;
        pppcomp_lzs_check mode;
        bool bare;
        const char* data;
        const char* reply;
        bool cleared;
    } rows[] = {
        {1, PPPCOMP_LZS_SEQUENCE, false, "0001", "80fd 0f070006 0001", true},
        {1, PPPCOMP_LZS_SEQUENCE, false, "", "80fd 0f070004", true},
        {1, PPPCOMP_LZS_SEQUENCE, true, "0001", "80fd 0f070004", true},
        {4, PPPCOMP_LZS_CRC, false, "0001ff", "80fd 0f070006 0001", true},
        {4, PPPCOMP_LZS_CRC, false, "0002", "80fd 0f070006 0002", false},
        {4, PPPCOMP_LZS_CRC, true, "ffff", "80fd 0f070004", false},
        {4, PPPCOMP_LZS_CRC, false, "", "80fd 0f070004", true},
        {1, PPPCOMP_LZS_EXTENDED, false, "", "c021 0b070008 01020304", true},
    };
    const Octets packet = hex("0021") + text("no two alike") + Octets(50);
    for (const auto& row : rows) {
        Agreed station(row.histories, row.mode, row.bare);
        const usize fresh = transmit(*station.tx, packet, 99).size();
        station.receive(ccp_frame(ccp::kResetRequest, 7, hex(row.data)));
        REQUIRE(station.sent() == traffic::Packets{hex(row.reply)});
        REQUIRE((transmit(*station.tx, packet, 99).size() == fresh) == row.cleared);
    }
}

TEST_CASE("nothing_is_sent_for_what_needs_no_reset") {
    Agreed station;
    for (const char* report : {"4c5a5321 0001 00 0a 00", "4c5a5321 0002 01 01 01"})
        REQUIRE(pppcomp_ccp_discarded(station.ccp, hex(report).data(), 9));
    REQUIRE(!pppcomp_ccp_reset(station.ccp, 99, 1, nullptr, 0));
    station.go_down();
    station.receive(reset_request(1, 1));
    station.receive(hex("00fd"));
    REQUIRE(station.sent() == traffic::Packets{});
}

TEST_CASE("a_stopped_decompressor_is_restarted_a_few_times") {
    Agreed station;
    for (unsigned i = 0; i < 6; i++, station.agree())
        REQUIRE(pppcomp_ccp_discarded(station.ccp, hex("0123456789abcdef01").data(), 4 + i));
    REQUIRE(station.renegotiations == 5);
    REQUIRE(station.closed);
}

} // namespace pppcomp::testing
