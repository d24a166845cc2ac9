// SPDX-License-Identifier: GPL-2.0-only OR MIT
// The machine, packet by packet, against a peer that the test plays.
#include "support/end.hpp"
#include "unit/harness.hpp"

namespace pppcomp::testing {
namespace scripted {

using namespace ccp;
using Frames = std::vector<Octets>;

const char kDefault[] = "1105000103";
const char kBsd[] = "15032c";

static Octets frame(u8 code, u8 id, const char* data = "") {
    return ccp_frame(code, id, hex(data));
}

struct Local : End {
    using End::End;

    // The CCP frames and commands that have gone out since the last call.
    Frames sent() {
        Frames frames;
        for (const Octets& each : outbox) {
            if (protocol_of(each) != protocol::kLcp || each[2] != lcp::kEchoRequest)
                frames.push_back(each);
        }
        outbox.clear();
        return frames;
    }

    Frames take(const Octets& arriving) {
        arrive(arriving);
        run();
        return sent();
    }

    Frames wait(Time duration) {
        run(now + duration);
        return sent();
    }

    // As wait(), on a line that carries LCP at once.
    Frames wait_with_echo(unsigned seconds) {
        Frames frames;
        while (seconds--) {
            run(now + kSecond);
            for (Octets each : outbox) {
                if (protocol_of(each) == protocol::kLcp && each[2]++ == lcp::kEchoRequest)
                    arrive(each);
            }
            for (const Octets& each : sent())
                frames.push_back(each);
            run();
        }
        return frames;
    }

    // Acks the request that is out, and then asks for `option`.
    void agree(const char* option = kDefault) {
        Octets ack = sent().at(0);
        ack[2] = kConfigureAck;
        take(ack);
        REQUIRE(take(frame(kConfigureRequest, 1, option)) ==
                Frames{frame(kConfigureAck, 1, option)});
    }

    u16 protocol_sent() {
        outbox.clear();
        write(hex("0021") + Octets(80));
        const Frames frames = sent();
        return frames.empty() ? 0 : protocol_of(frames[0]);
    }
};

struct Opened : Local {
    explicit Opened(const char* option = kDefault,
                    const pppcomp_machine_config& wanted = defaults())
        : Local(wanted) {
        open();
        agree(option);
    }
};

TEST_CASE("machine_sends_native_while_half_open") {
    for (const char* option : {kDefault, "1105000001", kBsd}) {
        Local end;
        end.open();
        REQUIRE(end.sent() == Frames{frame(kConfigureRequest, 1, kDefault)});
        REQUIRE(end.take(frame(kConfigureRequest, 7, option)) ==
                Frames{frame(kConfigureAck, 7, option)});
        REQUIRE(end.protocol_sent() == protocol::kIpv4);

        Frames expected = {frame(kConfigureAck, 0x87, option)};
        if (option == kBsd)
            expected.push_back(frame(kResetAck, 0x87));
        REQUIRE(end.take(frame(kConfigureAck, 1, kDefault)) == expected);
        REQUIRE(end.protocol_sent() == protocol::kCompressed);
    }
}

TEST_CASE("machine_withholds_its_ack_from_a_peer_that_reopens_on_a_second") {
    Opened end;
    for (u8 id = 2; id < 4; id++) {
        end.wait(id == 2 ? kSecond : 0);
        REQUIRE(end.take(frame(kConfigureRequest, id, kDefault)).size() == 2);
        REQUIRE(end.take(frame(kConfigureAck, id, kDefault)).size() == 1);
    }
    REQUIRE(end.take(frame(kConfigureRequest, 4, kDefault)) ==
            Frames{frame(kConfigureRequest, 4, kDefault)});
    REQUIRE(end.protocol_sent() == protocol::kIpv4);
    SUBCASE("until it has Acked") {
        REQUIRE(end.take(frame(kConfigureAck, 4, kDefault)) ==
                Frames{frame(kConfigureAck, 4, kDefault)});
        REQUIRE(end.protocol_sent() == protocol::kCompressed);
    }
    SUBCASE("but not for ever") {
        REQUIRE(end.wait(3 * kSecond) ==
                Frames{frame(kConfigureRequest, 4, kDefault), frame(kConfigureAck, 4, kDefault)});
        REQUIRE(end.protocol_sent() == protocol::kIpv4);
    }
}

TEST_CASE("machine_waits_for_an_ack_that_is_queued") {
    Local end;
    end.open();
    end.take(frame(kConfigureAck, 1, kDefault));
    end.blocked = true;
    end.take(frame(kConfigureRequest, 1, kDefault));
    end.wait(9 * kSecond);
    end.blocked = false;
    REQUIRE(end.wait(10) == Frames{frame(kConfigureAck, 1, kDefault)});
    REQUIRE(end.protocol_sent() == protocol::kCompressed);
}

TEST_CASE("machine_does_not_reopen_for_requests_that_crossed_its_ack") {
    for (const char* option : {kDefault, kBsd}) {
        pppcomp_machine_config config = End::defaults();
        config.restart_seconds = 12;
        Local end(config);
        end.open();
        end.sent();
        // The round trip is 10 s, and the peer repeats its request every 3.
        REQUIRE(end.wait(5 * kSecond).empty());
        for (unsigned repeat = 0; repeat < 4; repeat++) {
            REQUIRE(end.take(frame(kConfigureRequest, 1, option)).at(0) ==
                    frame(kConfigureAck, 1, option));
            end.wait(2 * kSecond);
            if (repeat == 1)
                end.take(frame(kConfigureAck, 1, kDefault));
            end.wait(kSecond);
            REQUIRE(end.protocol_sent() ==
                    (option == kBsd && repeat ? protocol::kCompressed : protocol::kIpv4));
        }
        end.wait(2 * kSecond);
        REQUIRE(end.protocol_sent() == protocol::kCompressed);
        // Now it can only mean that the peer has started again.
        REQUIRE(end.take(frame(kConfigureRequest, 1, option)).at(0) ==
                frame(kConfigureRequest, 2, kDefault));
    }
}

TEST_CASE("machine_takes_no_ack_that_the_kernel_has_not_acted_on") {
    Local end;
    end.open();
    end.take(frame(kConfigureRequest, 1, kDefault));
    end.arrive(frame(kConfigureAck, 1, kDefault));
    end.now += 3 * kSecond;
    pppcomp_machine_timeout(end.machine);
    end.run();
    REQUIRE(!end.has(PPPCOMP_UNIT_UP));
    end.take(frame(kConfigureAck, 1, "1105000102"));
    REQUIRE(end.count_log("not for our request") == 1);
    end.take(frame(kConfigureAck, 1, kDefault));
    REQUIRE(end.has(PPPCOMP_UNIT_UP | PPPCOMP_UNIT_DECOMPRESSING));
}

TEST_CASE("machine_backs_off_resets_with_the_round_trip") {
    const std::pair<Time, std::vector<unsigned>> rows[] = {
        {0, {0, 1, 3, 7, 15}}, {2000, {0, 3, 9, 17}}, {10000, {0, 13}}};
    for (const auto& [round_trip, expected] : rows) {
        pppcomp_machine_config config = End::defaults();
        config.restart_seconds = 12;
        Local end(config);
        end.open();
        end.now += round_trip;
        end.agree();
        end.wait(20 * kSecond);
        Frames frames = end.take(hex("00fd"));
        std::vector<unsigned> times;
        for (unsigned second = 0; frames.empty() || frames[0][2] == kResetRequest; second++) {
            if (frames == Frames{frame(kResetRequest, 1, "0001")})
                times.push_back(second);
            frames = end.wait(kSecond);
        }
        REQUIRE(times == expected);
        REQUIRE(frames[0][2] == kConfigureRequest);
    }
}

TEST_CASE("machine_resets_each_history_at_once") {
    pppcomp_machine_config config = End::defaults();
    config.lzs.histories = 200;
    Opened end(kDefault, config);
    for (u8 number = 1; number <= 200; number++)
        REQUIRE(end.take({0, 0xfd, number}) ==
                Frames{ccp_frame(kResetRequest, number, {0, number})});
    for (u8 number = 2; number <= 200; number++)
        end.take(ccp_frame(kResetAck, number, number % 2 ? Octets{0, number} : Octets()));
    REQUIRE(end.wait(kSecond) == Frames{frame(kResetRequest, 1, "0001")});
}

TEST_CASE("machine_repeats_in_extended_mode_only_while_frames_are_discarded") {
    pppcomp_machine_config config = End::defaults();
    config.lzs.check = PPPCOMP_LZS_EXTENDED;
    Opened end(kDefault, config);
    REQUIRE(end.take(hex("00fd")) == Frames{frame(kResetRequest, 1)});
    REQUIRE(end.take(hex("00fd")).empty());
    REQUIRE(end.take(frame(kResetAck, 1)).empty());
    REQUIRE(end.wait(500 * kSecond).empty());
    REQUIRE(end.take(hex("00fd")) == Frames{frame(kResetRequest, 1)});
    REQUIRE(end.take(hex("00fd")).empty());
}

TEST_CASE("machine_writes_no_command_once_the_compressor_has_stopped") {
    for (const char* option : {"1105000403", "1105000104"}) {
        Opened end(option);
        REQUIRE(end.take(frame(kResetRequest, 1, "0001")).size() == 1);
        end.arrive(frame(kResetRequest, 2, "0001"));
        for (const Octets& each : end.take(frame(kConfigureRequest, 2, option)))
            REQUIRE(protocol_of(each) == protocol::kCcp);
    }
}

TEST_CASE("machine_tries_a_bare_ack_on_a_peer_that_keeps_asking") {
    Opened end;
    for (const char* data : {"0001", "0001", "0001", ""}) {
        REQUIRE(end.take(frame(kResetRequest, 9, "0001")) == Frames{frame(kResetAck, 9, data)});
        end.wait(kSecond);
    }
    REQUIRE(end.take(frame(kResetRequest, 10, "0001")) == Frames{frame(kResetAck, 10)});
}

TEST_CASE("machine_tries_the_peers_own_option_once") {
    for (const bool early : {true, false}) {
        Local end;
        end.open();
        const Octets theirs = frame(kConfigureRequest, 1, "1105000102");
        if (early)
            end.take(theirs);
        Frames frames = end.take(frame(kConfigureReject, 1, kDefault));
        if (!early)
            frames = end.take(theirs);
        const u8 id = early ? 2 : 3;
        REQUIRE(frames.at(0) == frame(kConfigureRequest, id, "1105000102"));
        REQUIRE(end.take(frame(kConfigureReject, id, "1105000102")) ==
                Frames{frame(kConfigureRequest, id + 1, kBsd)});
        REQUIRE(end.take(theirs).size() == 1);
    }
}

TEST_CASE("machine_comes_to_an_end_with_a_peer_that_refuses_everything") {
    for (const u8 code : {kConfigureReject, kConfigureNak}) {
        Local end;
        end.open();
        end.take(frame(kConfigureRequest, 1, kDefault));
        Frames frames;
        u8 id = 0;
        do {
            frames = end.take(frame(code, ++id, code == kConfigureNak ? kBsd : ""));
            REQUIRE(end.protocol_sent() == protocol::kIpv4);
            REQUIRE((id < 6 || frames.at(0).size() == kProtocolSize + kHeaderSize));
        } while (frames.at(0)[2] == kConfigureRequest);
        REQUIRE(id == 49);
        REQUIRE(end.count_log("does not converge") == 1);

        // It sees that the peer has stopped, however long that takes, and rests.
        REQUIRE(end.wait(600 * kSecond).size() == 75);
        REQUIRE(end.take(frame(kConfigureRequest, 2, kDefault)).empty());
        REQUIRE(end.take(frame(kTerminateAck, 50)).empty());
        REQUIRE(end.take(frame(kConfigureRequest, 3, kDefault)) == Frames{frame(kTerminateAck, 3)});
        REQUIRE(end.wait(10 * kSecond).empty());
        REQUIRE(end.take(hex("00fd 01")) == Frames{frame(kTerminateRequest, 51)});
        end.take(frame(kTerminateAck, 51));
        REQUIRE(end.wait(110 * kSecond) == Frames{frame(kConfigureRequest, 52, kDefault)});
    }
}

TEST_CASE("machine_retries_with_a_growing_delay") {
    Opened end;
    REQUIRE(end.take(frame(kTerminateRequest, 5, "6f66660a")) == Frames{frame(kTerminateAck, 5)});
    REQUIRE(end.count_log("CCP terminated by peer (off?)") == 1);
    for (const unsigned minutes : {2, 4, 8, 16, 32, 64, 128, 128}) {
        REQUIRE(end.wait(minutes * 60 * kSecond - 1).empty());
        // The peer is closed, and says so.
        for (Frames frames = end.wait(1); end.has(PPPCOMP_UNIT_OPEN);
             frames = end.wait(end.timer - end.now)) {
            REQUIRE(frames.at(0)[2] == kConfigureRequest);
            end.take(frame(kTerminateAck, frames[0][3]));
        }
    }
    REQUIRE(end.count_log("trying compression again") == 8);
}

TEST_CASE("machine_stops_asking_only_a_peer_that_hears_it") {
    Local silent;
    Local deaf;
    silent.open();
    deaf.open();
    REQUIRE(silent.wait(3600 * kSecond).size() == 451);
    silent.arrive(hex("00fd 01")); // The line is back.
    REQUIRE(silent.wait(8 * kSecond).at(0)[2] == kConfigureRequest);
    REQUIRE(deaf.wait_with_echo(150).size() == 9);
    REQUIRE(deaf.count_log("timeout sending Config-Requests") == 1);
    REQUIRE(deaf.take(hex("00fd 01")).at(0)[2] == kConfigureRequest);
}

TEST_CASE("machine_does_all_it_can_to_stop_a_peer_that_compresses_on") {
    for (const bool hears : {true, false}) {
        Local end;
        end.open();
        Frames frames;
        for (unsigned second = 0; second < 130; second++) {
            end.arrive(hex("00fd 01"));
            for (const Octets& each : hears ? end.wait_with_echo(1) : end.wait(kSecond))
                frames.push_back(each);
        }
        REQUIRE(frames.back() == frame(kTerminateRequest, 2));
        REQUIRE((frames[frames.size() - 2] == hex("c021 08020006 00fd")) == hears);
        REQUIRE(end.count_log("Compression disabled") == hears);
        REQUIRE(end.take(frame(kTerminateAck, 2)).size() == !hears);
    }
}

TEST_CASE("machine_terminates_if_the_peer_compresses_with_nothing_agreed") {
    Local end;
    end.config.lzs.enabled = end.bsd_bits = 0;
    end.open();
    u8 id = 1;
    for (Frames frames = end.take(hex("00fd 01")); frames.at(0)[2] == kConfigureRequest; id++) {
        end.take(frame(kConfigureAck, id));
        end.take(frame(kConfigureRequest, id));
        end.wait(kSecond);
        frames = end.take(hex("00fd 01"));
    }
    REQUIRE(id == 13);
    REQUIRE(end.count_log("Compression disabled: the peer compresses unasked") == 1);
}

TEST_CASE("machine_reopens_if_the_line_was_out_as_it_opened") {
    for (const unsigned outage : {0, 60}) {
        Opened end;
        end.wait(outage * kSecond);
        const Frames frames = end.wait_with_echo(5);
        REQUIRE(frames == (outage ? Frames{frame(kConfigureRequest, 2, kDefault)} : Frames()));
    }
}

TEST_CASE("machine_notices_what_the_kernel_does_unannounced") {
    const struct {
        bool lzs;
        unsigned clear;
        unsigned set;
        u8 code;
    } rows[] = {{true, PPPCOMP_UNIT_COMPRESSING, 0, kConfigureRequest},
                {true, PPPCOMP_UNIT_DECOMPRESSING, 0, kConfigureRequest},
                {true, 0, PPPCOMP_UNIT_ERROR, kConfigureRequest},
                {false, 0, PPPCOMP_UNIT_FATAL_ERROR, kConfigureRequest},
                {false, 0, PPPCOMP_UNIT_ERROR, kResetRequest}};
    for (const auto& row : rows) {
        pppcomp_machine_config config = End::defaults();
        config.lzs.enabled = row.lzs;
        Opened end(kBsd, config);
        end.flags = (end.flags & ~row.clear) | row.set;
        REQUIRE(end.wait(4 * kSecond).at(0)[2] == row.code);
    }
}

TEST_CASE("machine_makes_room_for_any_packet_that_the_link_would_carry") {
    const unsigned rows[][3] = {
        {576, 0, 1500}, {3000, 0, 3000}, {1000, 3000, 3000}, {2000, 1600, 2000}};
    for (const auto& row : rows) {
        Local end;
        end.config.mru = row[0];
        end.config.mrru = row[1];
        end.open();
        REQUIRE(end.mru == row[2]);
        end.mru = 1;
        pppcomp_machine_link_changed(end.machine);
        REQUIRE(end.mru == row[2]);
    }
}

TEST_CASE("machine_is_not_disturbed_by_a_bundles_link_opening_again") {
    Opened end;
    REQUIRE(end.open());
    REQUIRE(end.sent().empty());
    REQUIRE(end.compresses());
}

TEST_CASE("machine_stands_aside_for_mppe_for_good") {
    Opened end;
    for (const int mppe : {1, 0}) {
        end.config.mppe = mppe;
        REQUIRE(!end.open());
        pppcomp_machine_renegotiate(end.machine);
        REQUIRE(end.take(frame(kConfigureRequest, 2, kDefault)).empty());
        REQUIRE(end.flags == 0);
        REQUIRE(end.timer == kNever);
    }
}

TEST_CASE("machine_with_nothing_to_ask_for_only_listens") {
    Local end;
    end.has_lzs = false;
    end.bsd_bits = 0;
    end.open();
    REQUIRE(end.wait(3600 * kSecond).empty());
    REQUIRE(end.log.size() == 1);
    REQUIRE(end.count_log("dmesg") == 1);
    REQUIRE(end.take(frame(kConfigureRequest, 1, kDefault)) ==
            Frames{frame(kConfigureRequest, 1), frame(kConfigureReject, 1, kDefault)});
}

TEST_CASE("machine_leaves_a_peer_without_ccp_alone") {
    Local end;
    end.open();
    end.take(hex("c021 08010006 80fd"));
    REQUIRE(end.timer == kNever);
    REQUIRE(end.flags == 0);
}

TEST_CASE("machine_rejects_an_unknown_code_and_notes_a_reject") {
    Opened end;
    REQUIRE(end.take(frame(99, 3, "aa")) == Frames{frame(kCodeReject, 3, "63030005aa")});
    end.take(hex("00fd"));
    REQUIRE(end.take(frame(kCodeReject, 4, "0e010006")).empty());
    REQUIRE(end.count_log("Code-Reject for code 14") == 1);
    REQUIRE(end.wait(3 * kSecond).back()[2] == kConfigureRequest);
}

TEST_CASE("machine_keeps_00fd_long_only_while_it_sends_extended_mode") {
    pppcomp_machine_config config = End::defaults();
    config.no_growth = 1;
    Opened end("1105000104", config);
    REQUIRE(!end.short_protocol);
    REQUIRE(end.tx_settings == hex("1105000104 00 04 05dc"));
    pppcomp_machine_close(end.machine);
    REQUIRE(end.short_protocol);
    REQUIRE(end.flags == 0);
    REQUIRE(end.count_log("ratio") == 2);
}

TEST_CASE("machine_is_not_reassured_by_late_replies_to_native_packets") {
    for (const unsigned replying : {12, 40}) {
        Opened end("1105000104");
        for (unsigned second = 0; second < 80; second++) {
            if (end.protocol_sent() == protocol::kIpv4 || second < replying)
                end.arrive(hex("0021 00"));
            end.wait_with_echo(1);
        }
        REQUIRE(end.count_log("nothing comes back") == (replying == 12));
    }
}

TEST_CASE("machine_resumes_extended_mode_when_nothing_comes_back_either_way") {
    Opened end("1105000104");
    unsigned native = 0;
    for (unsigned second = 0; second < 140; second++) {
        native += end.protocol_sent() == protocol::kIpv4;
        end.wait_with_echo(1);
    }
    REQUIRE(native == 8);
    REQUIRE(end.log.size() == 2);
}

} // namespace scripted
} // namespace pppcomp::testing
