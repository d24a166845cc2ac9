// SPDX-License-Identifier: GPL-2.0-only OR MIT
// What the machine sends, and how often it wakes, when the line is idle or the peer is silent.
#include <algorithm>

#include "unit/calls.hpp"
#include "unit/scripted.hpp"

namespace pppcomp::testing {
namespace promise {

static bool is_echo_reply(const Octets& frame) {
    return protocol_of(frame) == protocol::kLcp && frame[2] == ccp::lcp::kEchoReply;
}

static void require_an_idle_hour(Call& call) {
    call.ways[0].interval = call.ways[1].interval = kNever;
    call.run_for(2 * kMinute);
    const usize octets = call.ways[0].control_octets + call.ways[1].control_octets;
    const usize wakeups = call.ends[0].wakeups;
    call.run_for(60 * kMinute);
    REQUIRE(call.ways[0].control_octets + call.ways[1].control_octets == octets);
    REQUIRE(call.ends[0].wakeups - wakeups <= 60);
}

TEST_CASE("silence_an_idle_line_carries_nothing") {
    const std::function<bool(Octets&)> echoes[] = {
        nullptr, [](Octets& frame) { return !is_echo_reply(frame); },
        [](Octets& frame) {
            if (is_echo_reply(frame))
                frame = Octets(frame.begin(), frame.begin() + 4) + hex("000a 00000000 6869");
            return true;
        }};
    for (const auto& habit : echoes) {
        for (const u8 check : {PPPCOMP_LZS_SEQUENCE, PPPCOMP_LZS_EXTENDED}) {
            for (const Time delay : {25, 5000}) {
                Call call(1);
                INFO("one way ", delay, logs_of(call));
                call.delay = delay;
                call.ways[1].habit = habit;
                call.ways[0].interval = call.ways[1].interval = kNever;
                ask_for(call.ends[1], {1, check});
                call.open();
                call.run_for(kMinute);
                call.send_packet(0);
                require_an_idle_hour(call);
                REQUIRE(call.ways[0].control_octets < 300);
                call.ways[0].interval = call.ways[1].interval = 1000;
                require_compressing(call);
            }
        }
    }
}

TEST_CASE("silence_a_try_waits_until_the_line_is_in_use") {
    Call call(1);
    call.ways[1].habit = [](Octets& frame) {
        if (protocol_of(frame) == protocol::kCompressed)
            frame = hex("00fd ffffffffff");
        return true;
    };
    call.open();
    call.run_for(kMinute);
    REQUIRE(call.ends[0].count_log("falling back to no compression") == 1);
    call.ways[1].habit = nullptr;
    require_an_idle_hour(call);
    call.ways[0].interval = call.ways[1].interval = 1000;
    call.run_for(kMinute + 5 * kSecond);
    require_compressing(call);
}

TEST_CASE("silence_extended_mode_is_not_doubted_for_a_quiet_peer") {
    Call call(1);
    ask_for(call.ends[1], {1, PPPCOMP_LZS_EXTENDED});
    call.ways[1].interval = 30 * kSecond;
    call.open();
    call.run_for(10 * kSecond);
    const usize octets = call.ways[0].control_octets;
    call.run_for(30 * kMinute);
    const Call::Fate fate = call.fate(0, call.now() - 30 * kMinute);
    REQUIRE((fate.compressed == fate.sent && fate.lost == 0));
    REQUIRE(call.ways[0].control_octets == octets);
    REQUIRE(call.ends[0].log.size() == 2);
}

TEST_CASE("silence_a_peer_that_never_answers_costs_under_1000_octets_an_hour") {
    for (const Time ours : {kNever, kSecond}) {
        for (const Time theirs : {kNever, kSecond, 40 * kSecond, 100 * kSecond}) {
            Call call(1);
            call.ways[0].interval = ours;
            call.ways[1].interval = theirs;
            call.ends[0].open();
            call.run_for(2 * kMinute);
            const usize wakeups = call.ends[0].wakeups;
            call.run_for(58 * kMinute);
            REQUIRE(call.ways[0].control_octets < 500);
            REQUIRE((call.ends[0].wakeups - wakeups <= 58 || min(ours, theirs) != kNever));
            REQUIRE(call.ends[0].count_log("timeout sending Config-Requests") == 1);
        }
    }
}

} // namespace promise

namespace scripted {

TEST_CASE("silence_requests_back_off_to_minutes_until_a_frame_comes") {
    for (const char* news : {"0021 00", "c021 09010008 00000000", "00fd 01"}) {
        Opened end;
        end.confirm();
        end.take(hex("00fd")); // A loss, and then nothing more is heard.
        Time longest = 0;
        for (Time last = end.now, until = end.now + 15 * kMinute; end.now < until;) {
            if (!end.wait(kSecond).empty())
                last = end.now;
            longest = max(longest, end.now - last);
        }
        // lcp-echo-adaptive hangs up only in a gap of its interval times its failures.
        REQUIRE(longest >= 5 * kMinute);

        while (end.wait(kSecond).empty()) {
        }
        REQUIRE(end.wait(kMinute).empty());
        end.arrive(hex(news));
        // pppd hears of data only by asking.
        const Frames frames = end.wait(news[2] == '2' && news[0] == '0' ? kMinute : 1);
        REQUIRE(frames.back() == frame(kConfigureRequest, 2, kDefault));
    }
}

// The tenths of a second in which an end sends, through an hour in which it hears nothing.
static std::vector<Time> times_of_requests(u32 magic_number, bool busy) {
    Opened end(kDefault, with_magic_number(magic_number));
    pppcomp_machine_renegotiate(end.machine);
    std::vector<Time> times;
    for (Time tenth = 0; tenth < 36000; tenth++) {
        if (busy && tenth % 10 == 0)
            end.protocol_sent();
        if (!end.wait(kSecond / 10).empty())
            times.push_back(tenth);
    }
    return times;
}

TEST_CASE("silence_two_ends_that_start_together_do_not_retransmit_together") {
    for (const bool busy : {false, true}) {
        const std::vector<Time> ours = times_of_requests(0x1c2f9a55, busy);
        const std::vector<Time> theirs = times_of_requests(0xe80b6413, busy);
        usize together = 0;
        for (usize at = 1; at < ours.size(); at++) {
            together += std::ranges::count(theirs, ours[at]);
            REQUIRE(ours[at] - ours[at - 1] <= 8 * 600);
        }
        REQUIRE(ours.size() > 15);
        REQUIRE(together <= ours.size() / 2);
    }
}

TEST_CASE("silence_requests_keep_their_pace_while_we_have_data_to_send") {
    Opened end(kDefault, with_magic_number(0));
    pppcomp_machine_renegotiate(end.machine);
    end.wait_busy(5 * 60);
    REQUIRE(end.wait_busy(80).size() == 10);
    end.wait_busy(5 * 60);
    REQUIRE(end.wait_busy(8 * 60).size() == 1);
}

} // namespace scripted
} // namespace pppcomp::testing
