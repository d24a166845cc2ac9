// SPDX-License-Identifier: GPL-2.0-only OR MIT
// The machine, packet by packet, against a peer that the test plays.
#include "unit/scripted.hpp"

namespace pppcomp::testing {
namespace scripted {

TEST_CASE("machine_opens_with_nothing_but_rfc_1661s_packets") {
    for (const char* option : {kDefault, "1105000001", "1105000104", kBsd}) {
        Local end;
        end.open();
        end.sent();
        const std::unique_ptr<Decompressor> peer = make_decompressor(hex(option));
        const auto carries = [&](u16 expected) {
            const Octets packet = hex("0021") + Octets(80);
            end.write(packet);
            const Octets sent = end.sent().at(0);
            return protocol_of(sent) == expected && take_in(*peer, sent, 1500).is(packet);
        };
        REQUIRE(end.take(frame(kConfigureRequest, 7, option)) ==
                Frames{frame(kConfigureAck, 7, option)});
        REQUIRE(carries(protocol::kIpv4));
        REQUIRE(end.count_log("enabled") == 0);
        REQUIRE(end.take(frame(kConfigureAck, 1, kDefault)).empty());
        REQUIRE(carries(protocol::kCompressed));
        REQUIRE(end.dropped == 0);
    }
}

TEST_CASE("machine_acks_one_method_and_rejects_the_rest") {
    Local end;
    end.open();
    end.sent();
    REQUIRE(end.take(frame(kConfigureRequest, 1, "15032c 0102 0202")) ==
            Frames{frame(kConfigureReject, 1, "0102 0202")});
    REQUIRE(end.take(frame(kConfigureRequest, 2, kBsd)) == Frames{frame(kConfigureAck, 2, kBsd)});
}

TEST_CASE("machine_sends_native_while_half_open") {
    for (const char* option : {kDefault, "1105000001", kBsd}) {
        Local end;
        end.has_channel = false;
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
    Local end;
    end.has_channel = false;
    end.open();
    end.agree();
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
    SUBCASE("through one lost frame, but not for ever") {
        REQUIRE(end.wait(3 * kSecond) == Frames{frame(kConfigureRequest, 4, kDefault)});
        REQUIRE(end.wait(6 * kSecond) ==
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
    end.flags &= ~PPPCOMP_UNIT_DECOMPRESSING;
    end.run();
    REQUIRE(end.sent() == Frames{frame(kConfigureRequest, 2, kDefault)});
    REQUIRE(!end.has(PPPCOMP_UNIT_UP));
    end.take(frame(kConfigureAck, 2, "1105000102"));
    REQUIRE(end.count_log("not for our request") == 1);
    end.take(frame(kConfigureAck, 2, kDefault));
    REQUIRE(end.has(PPPCOMP_UNIT_UP | PPPCOMP_UNIT_DECOMPRESSING));
}

TEST_CASE("machine_does_not_undo_an_ack_that_it_has_yet_to_read") {
    Local end;
    end.open();
    end.take(frame(kConfigureRequest, 1, kDefault));
    end.arrive(frame(kConfigureAck, 1, kDefault));
    end.now += 3 * kSecond;
    pppcomp_machine_timeout(end.machine);
    end.run();
    REQUIRE(end.has(PPPCOMP_UNIT_UP | PPPCOMP_UNIT_DECOMPRESSING));
}

TEST_CASE("machine_acks_again_after_a_terminate_packet_has_stopped_the_compressor") {
    Local end;
    end.open();
    end.take(frame(kConfigureRequest, 1, kDefault));
    end.take(frame(kTerminateAck, 9));
    end.take(frame(kConfigureAck, 1, kDefault));
    REQUIRE(end.count_log("enabled") == 0);
    REQUIRE(end.take(frame(kConfigureRequest, 2, kDefault)) ==
            Frames{frame(kConfigureAck, 2, kDefault)});
    REQUIRE(end.protocol_sent() == protocol::kCompressed);
}

TEST_CASE("machine_backs_off_resets_with_the_round_trip") {
    const std::pair<Time, std::vector<unsigned>> rows[] = {
        {0, {0, 1, 3, 7, 15}}, {2000, {0, 3, 9, 17}}, {10000, {0, 13}}};
    for (const auto& [round_trip, expected] : rows) {
        pppcomp_machine_config config = with_magic_number(0);
        config.restart_seconds = 12;
        Local end(config);
        end.open();
        end.now += round_trip;
        end.agree();
        end.confirm();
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
    end.confirm();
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

TEST_CASE("machine_answers_a_reset_request_as_each_mode_wants") {
    const struct {
        const char* option;
        bool bare;
        const char* data;
        const char* reply;
        bool cleared;
    } rows[] = {
        {kDefault, false, "0001", "80fd 0f070006 0001", true},
        {kDefault, false, "", "80fd 0f070004", true},
        {kDefault, true, "0001", "80fd 0f070004", true},
        {"1105000402", false, "0001ff", "80fd 0f070006 0001", true},
        {"1105000402", false, "0002", "80fd 0f070006 0002", false},
        {"1105000402", true, "ffff", "80fd 0f070004", false},
        {"1105000402", false, "", "80fd 0f070004", true},
        {"1105000104", false, "", "c021 0b070008 01020304", true},
        {kBsd, false, "0001", "80fd 0f070004", true},
    };
    const Octets packet = hex("0021") + text("no two alike") + Octets(50);
    for (const auto& row : rows) {
        pppcomp_machine_config config = End::defaults();
        config.lzs.bare_reset_ack = row.bare;
        Opened end(row.option, config);
        end.write(packet);
        const usize fresh = end.sent().at(0).size();
        REQUIRE(end.take(frame(kResetRequest, 7, row.data)) == Frames{hex(row.reply)});
        end.write(packet);
        REQUIRE((end.sent().at(0).size() == fresh) == row.cleared);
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

        REQUIRE(end.take(frame(kConfigureRequest, 2, kDefault)).empty());
        REQUIRE(end.wait(10 * kSecond) == Frames{frame(kTerminateRequest, 50)});
        REQUIRE(end.take(frame(kConfigureRequest, 3, kDefault)) == Frames{frame(kTerminateAck, 3)});

        // A peer that has not heard is told for as long as it compresses.
        for (unsigned tries = 0; tries < 9; tries++) {
            Frames told = end.take(hex("00fd 01"));
            if (tries)
                told = end.wait(tries == 1 ? 3 * kSecond : tries == 2 ? 6 * kSecond : 8 * kSecond);
            REQUIRE(told == Frames{frame(kTerminateRequest, 51)});
        }
        end.take(frame(kTerminateAck, 51));
        REQUIRE(end.wait_busy(70).at(0) == frame(kConfigureRequest, 52, kDefault));
    }
}

TEST_CASE("machine_retries_with_a_growing_delay") {
    Opened end;
    REQUIRE(end.take(frame(kTerminateRequest, 5, "6f66660a")) == Frames{frame(kTerminateAck, 5)});
    REQUIRE(end.count_log("CCP terminated by peer (off?)") == 1);
    for (const unsigned minutes : {2, 4, 8, 16, 32, 64, 128, 128}) {
        REQUIRE(end.wait_busy(minutes * 60 - 1).empty());
        // The peer is closed, and says so.
        unsigned requests = 0;
        for (unsigned second = 0; !requests || end.has(PPPCOMP_UNIT_OPEN); second++) {
            REQUIRE((requests || second <= 5));
            for (const Octets& request : end.wait_busy(1)) {
                REQUIRE(request[2] == kConfigureRequest);
                end.take(frame(kTerminateAck, request[3]));
                requests++;
            }
        }
        REQUIRE(requests == 4);
    }
    REQUIRE(end.count_log("trying compression again") == 8);
}

TEST_CASE("machine_that_has_backed_off_keeps_asking_once_the_peer_does") {
    Local end;
    end.open();
    end.wait(20 * kMinute);
    end.take(frame(kConfigureRequest, 1, kDefault));
    // The peer's Acks are lost. It would take silence to mean that they had arrived.
    for (unsigned tries = 0; tries < 2; tries++)
        REQUIRE(end.wait(kLongestTimeout).at(0) == frame(kConfigureRequest, 1, kDefault));
    end.wait(kLongestTimeout);
    REQUIRE(end.wait(5 * kMinute).empty());
}

TEST_CASE("machine_greets_only_a_peer_that_invites_it") {
    Local end;
    end.extras.greets = 1;
    end.open();
    REQUIRE(end.sent() == Frames{frame(kConfigureRequest, 0xcc, kDefault)});
    REQUIRE(end.take(frame(kConfigureRequest, 1, kDefault)).size() == 1);
    REQUIRE(end.take(frame(kConfigureRequest, 0xcc, kDefault)) ==
            Frames{hex("c021 0bcc0009 01020304 cc"), frame(kConfigureAck, 0xcc, kDefault)});
}

TEST_CASE("machine_probes_any_peer_that_has_not_greeted_it_on_this_call") {
    const std::pair<const char*, bool> rows[] = {{"c021 0bcc0008 05060708", true},
                                                 {"c021 0bcc0009 05060708 cc", false},
                                                 {"c021 0bcc0009 05060708 00", true},
                                                 {"c021 0b010009 05060708 cc", true}};
    Local end;
    for (const auto& [discard_request, probes] : rows) {
        end.open();
        end.agree();
        end.confirm();
        end.take(hex(discard_request));
        const Frames frames = end.wait_busy(kProbeInterval / kSecond + 10);
        REQUIRE(frames.empty() != probes);
        REQUIRE((!probes || frames[0][2] == kResetRequest));
        pppcomp_machine_close(end.machine);
    }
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
        REQUIRE(frames[frames.size() - 1 - hears] == frame(kTerminateRequest, 2));
        REQUIRE(starts_with(frames.back(), hex("c021 08")) == hears);
        REQUIRE(same(Bytes(frames.back()).from(4), hex("0006 00fd")) == hears);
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
    REQUIRE(id == 10);
    REQUIRE(end.count_log("Compression disabled: the peer compresses unasked") == 1);
}

TEST_CASE("machine_reopens_if_the_line_was_out_as_it_opened") {
    Opened sound;
    REQUIRE(sound.wait_with_echo(60).empty());

    Opened end(kDefault, with_magic_number(0));
    REQUIRE(end.wait(16 * kSecond) == Frames{frame(kConfigureRequest, 2, kDefault)});
    REQUIRE(end.protocol_sent() == protocol::kIpv4);
    REQUIRE(end.wait(3 * kSecond).size() == 1);
    // It was, and may be again. Only a negotiation that goes at once blames the echoes.
    for (const u8 id : {2, 3}) {
        end.take(frame(kConfigureRequest, id, kDefault));
        end.take(frame(kConfigureAck, id, kDefault));
        REQUIRE(end.wait(4 * kSecond).empty());
        REQUIRE(end.protocol_sent() == protocol::kCompressed);
        REQUIRE(end.wait(id == 2 ? 16 * kSecond : 60 * kMinute) ==
                (id == 2 ? Frames{frame(kConfigureRequest, 3, kDefault)} : Frames()));
    }
}

TEST_CASE("machine_negotiates_again_with_a_peer_that_rejects_frames_until_it_is_open") {
    const Octets reject = hex("c021 08010006 00fd");
    Opened end;
    REQUIRE(end.take(reject) == Frames{frame(kConfigureRequest, 2, kDefault)});
    REQUIRE(end.log.back() == "CCP: compression stopped");
    end.take(frame(kConfigureAck, 2, kDefault));
    REQUIRE(end.take(frame(kConfigureRequest, 2, kDefault)) ==
            Frames{frame(kConfigureAck, 2, kDefault)});
    REQUIRE(end.protocol_sent() == protocol::kCompressed);

    end.confirm();
    REQUIRE(end.take(reject) == Frames{frame(kConfigureRequest, 3, kDefault)});
    REQUIRE(end.take(frame(kConfigureRequest, 3, kDefault)) ==
            Frames{frame(kConfigureReject, 3, kDefault)});
    REQUIRE(end.count_log("Compression disabled") == 1);
}

TEST_CASE("machine_puts_back_the_flag_that_a_joining_link_undid") {
    Opened end;
    end.flags &= ~PPPCOMP_UNIT_UP;
    REQUIRE(end.protocol_sent() == 0);
    end.wait(4 * kSecond);
    REQUIRE(end.protocol_sent() == protocol::kCompressed);
}

TEST_CASE("machine_keeps_ccp_off_a_call_after_two_that_it_hung_up") {
    Local end;
    const auto call = [&](Time length) {
        end.open();
        const bool asked = !end.sent().empty();
        if (!asked)
            REQUIRE(end.take(frame(kConfigureRequest, 1, kDefault)).empty());
        end.wait(length);
        pppcomp_machine_close(end.machine);
        return asked;
    };
    REQUIRE((call(kSecond) && call(kMinute) && call(kSecond) && call(kSecond)));
    REQUIRE(!call(60 * kMinute));
    REQUIRE(end.count_log("not starting CCP") == 1);
    REQUIRE(call(kSecond));

    end.open();
    REQUIRE(end.sent().empty());
    pppcomp_machine_renegotiate(end.machine);
    end.agree();
    REQUIRE(end.protocol_sent() == protocol::kCompressed);
    pppcomp_machine_close(end.machine);
    REQUIRE((call(kSecond) && call(kSecond)));
}

TEST_CASE("machine_looks_for_the_module_again_when_the_operator_asks") {
    Local end;
    end.has_lzs = false;
    end.open();
    end.agree(kBsd);
    end.has_lzs = true;
    pppcomp_machine_renegotiate(end.machine);
    REQUIRE(end.sent() == Frames{frame(kConfigureRequest, 2, kDefault)});
}

TEST_CASE("machine_tries_again_if_the_peer_still_answers_a_refusal_that_is_forgotten") {
    for (const unsigned signals : {0, 1, 2}) {
        Opened end;
        end.confirm();
        // The peer asks for nothing, as it would once we have refused every method.
        const auto agree_on_nothing = [&end](Octets request, u8 id) {
            request[2] = kConfigureAck;
            end.take(request);
            end.take(frame(kConfigureRequest, id));
            end.confirm();
        };
        agree_on_nothing(end.take(hex("c021 08010006 00fd")).at(0), 2);
        for (unsigned sent = 0; sent < signals; sent++)
            pppcomp_machine_renegotiate(end.machine);
        Frames frames = end.sent();
        while (frames.empty())
            frames = end.wait_busy(1);
        agree_on_nothing(frames.back(), 3);
        end.wait_busy(5 * 60);
        REQUIRE(end.count_log("trying compression again") == (signals ? 1 : 2));
    }
}

TEST_CASE("machine_announces_only_what_the_kernel_runs") {
    Local end;
    end.has_channel = false;
    end.open();
    end.take(frame(kConfigureRequest, 1, kDefault));
    end.has_memory = false;
    end.take(frame(kConfigureAck, 1, kDefault));
    end.confirm();
    end.wait(kMinute + kSecond);
    REQUIRE(end.log.at(0) == "Stac LZS (histories 1, check sequence) receive compression enabled");
}

TEST_CASE("machine_logs_the_end_of_whatever_it_has_announced") {
    Opened end;
    for (u8 id = 2; id < 60; id++) {
        end.wait(kSecond);
        end.take(frame(kConfigureRequest, id, kDefault));
        REQUIRE(end.count_log("enabled") == end.count_log("compression stopped"));
        end.take(frame(kConfigureAck, id, kDefault));
    }
    REQUIRE(end.count_log("enabled") < 20);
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

} // namespace scripted
} // namespace pppcomp::testing
