// SPDX-License-Identifier: GPL-2.0-only OR MIT
// Documentation/promise.rst, on a model of two ends and a line that fails and heals.
// $PPPCOMP_SEEDS=FIRST-LAST chooses the lines.
#include <map>

#include "unit/calls.hpp"

namespace pppcomp::testing::promise {
namespace {

template <typename T, usize Count>
T draw(Random& random, const T (&choices)[Count]) {
    return choices[random.below(Count)];
}

void draw_ends(Call& call) {
    Random& random = call.random;
    const lzs::Option modes[] = {{}, {}, {0, 0}, {0, 3}, {1, 1}, {1, 2}, {1, 4}, {8, 3}, {300, 2}};
    call.delay = draw<Time>(random, {1, 25, 300, 1000, 2700, 5000});
    const bool bundle = random.one_in(5);
    const bool told = random.one_in(2);
    for (usize side = 0; side < 2; side++) {
        End& end = call.ends[side];
        ask_for(end, draw(random, modes));
        end.config.lzs.enabled = !random.one_in(6);
        end.config.lzs.multilink = bundle;
        end.config.restart_seconds = told ? 2 * call.delay / kSecond + 2 : 3;
        end.has_counts = !random.one_in(10);
        end.has_channel = !random.one_in(4);
        if (!random.one_in(5))
            end.follow_loss();
        end.has_idle = !random.one_in(10);
        if (random.one_in(6)) { // The peer ignores echoes.
            call.ways[side].habit = [](Octets& frame) {
                return protocol_of(frame) != protocol::kLcp;
            };
        }
        call.ways[side].interval = draw<Time>(random, {200, 1000, 2000});
    }
}

void spoil(Call& call) {
    Random& random = call.random;
    for (Call::Way& way : call.ways) {
        way.out = random.one_in(4);
        way.data_loss = draw(random, {0U, 0U, 3U, 10U, 30U});
        way.control_loss = draw(random, {0U, 10U, 30U});
    }
    if (random.one_in(4))
        pppcomp_machine_renegotiate(call.ends[random.below(2)].machine);
    if (random.one_in(12)) { // LCP starts again.
        for (usize side = 0; side < 2; side++) {
            call.ends[side].arrive(hex("c021 01010004"));
            call.ends[side].run();
            pppcomp_machine_close(call.ends[side].machine);
            call.ends[side].outbox.clear();
            call.ways[side].in_flight.clear();
        }
        call.open();
    }
    call.run_for(random.below(draw(random, {3, 10, 30, 90, 300}) * kSecond));
}

// The packets that are lost too late. The one limit that excuses any is that a loss shows only with
// a later frame: the next in its history or, with no sequence number, the next that fails the
// check. That frame is lost, with those of its history in the round trip that follows.
usize lost_too_late(const Call& call, usize side, Time healed) {
    const pppcomp_lzs_check check = call.ends[1 - side].config.lzs.check;
    const bool numbered = check != PPPCOMP_LZS_LCB && check != PPPCOMP_LZS_CRC;
    std::map<unsigned, Time> shown_at;
    usize lost = 0;
    for (const Call::Way::Packet& packet : call.ways[side].packets) {
        if (packet.sent_at <= healed || packet.sent_at + call.delay >= call.now())
            continue;
        if (numbered || !packet.arrived)
            shown_at.emplace(packet.history, packet.sent_at);
        if (!packet.arrived && packet.sent_at >= healed + allowance(call))
            lost += !packet.history || packet.sent_at > shown_at[packet.history] + 2 * call.delay;
    }
    return lost;
}

void run_seed(u64 seed) {
    Call call(seed);
    INFO("seed ", seed, ", one way ", call.delay, " ms", logs_of(call));
    draw_ends(call);
    call.open();
    for (unsigned spells = 1 + call.random.below(6); spells; spells--)
        spoil(call);

    for (Call::Way& way : call.ways) {
        way.out = false;
        way.data_loss = way.control_loss = 0;
    }
    const Time healed = call.now();
    call.run_for(2 * kMinute);
    // Heavy loss may have been taken for a broken peer, even twice.
    Time since = 0;
    const auto compressed = [&](usize side) {
        return call.fate(side, since).compressed == call.fate(side, since).sent;
    };
    do {
        since = call.now();
        call.run_for(kMinute);
    } while (since < healed + 15 * kMinute && !(compressed(0) && compressed(1)));
    for (usize side = 0; side < 2; side++) {
        INFO("from end ", side);
        CHECK(lost_too_late(call, side, healed) == 0);
        CHECK(compressed(side));
        REQUIRE(call.ends[side].dropped == 0);
        REQUIRE(call.ways[side].commands == 0);
    }
}

TEST_CASE("promise_holds_when_the_line_heals") {
    u64 first = 1;
    u64 last = max<usize>(scaled(150), 3);
    if (const char* const range = std::getenv("PPPCOMP_SEEDS")) {
        char* rest = nullptr;
        first = last = std::strtoul(range, &rest, 10);
        if (*rest)
            last = std::strtoul(rest + 1, nullptr, 10);
    }
    for (u64 seed = first; seed <= last; seed++)
        run_seed(seed);
}

TEST_CASE("promise_an_outage_is_no_reason_to_give_up") {
    for (const bool lzs : {true, false}) {
        for (const unsigned ways_out : {1, 2, 3}) {
            Call call(ways_out);
            INFO(logs_of(call));
            call.ends[0].config.lzs.enabled = lzs;
            call.ends[0].follow_loss();
            call.ends[1].follow_loss();
            call.open();
            call.run_for(10 * kSecond);
            call.ways[1].data_loss = 100;
            call.run_for(1300);
            call.ways[1].data_loss = 0;
            call.ways[0].out = ways_out & 1;
            call.ways[1].out = ways_out & 2;
            call.run_for(ways_out == 1 ? kMinute : 30 * kMinute);
            // Documentation/safety.rst: sequence numbers cannot show 256 losses, or a multiple.
            while (call.fate(0, 0).lost % 256 >= 254 || call.fate(1, 0).lost % 256 >= 254 ||
                   (ways_out & 1 && call.fate(0, 0).lost % 256 == 0) ||
                   call.fate(1, 0).lost % 256 == 0)
                call.run_for(kSecond);
            call.ways[0].out = call.ways[1].out = false;
            call.run_for(15 * kSecond);
            require_compressing(call);
            REQUIRE(call.ways[0].terminates + call.ways[1].terminates == 0);
            REQUIRE(logs_of(call).find("disabled") == std::string::npos);
        }
    }
}

TEST_CASE("promise_a_lossy_line_keeps_its_mode") {
    const struct {
        lzs::Option option;
        Time delay;
        Time interval;
        unsigned loss;
    } rows[] = {{{}, 1000, 50, 3},     {{8, 3}, 1000, 50, 3}, {{8, 3}, 1000, 50, 10},
                {{1, 4}, 1000, 50, 3}, {{}, 1, 20, 10},       {{}, 300, 2000, 5},
                {{1, 2}, 2700, 500, 3}};
    for (const auto& row : rows) {
        Call call(row.loss);
        INFO("histories ", row.option.histories, ", one way ", row.delay, logs_of(call));
        ask_for(call.ends[1], row.option);
        call.delay = row.delay;
        call.ways[0].interval = row.interval;
        call.open();
        call.run_for(20 * kSecond);
        call.ways[0].data_loss = row.loss;
        const Time since = call.now();
        call.run_for(max<usize>(scaled(10000), 400) * row.interval);
        const Call::Fate fate = call.fate(0, since);
        REQUIRE(fate.lost > 0);
        REQUIRE(fate.compressed == fate.sent);
        REQUIRE(row.option.is_first_of(call.ends[0].tx_settings));
        REQUIRE(logs_of(call).find("CCP:") == std::string::npos);
        REQUIRE(logs_of(call).find("disabled") == std::string::npos);
    }
}

TEST_CASE("promise_repeats_that_cross_our_ack_are_not_held_against_the_peer") {
    // As from pppd, which asks again every second whatever the round trip.
    Call call(1);
    call.delay = 2700;
    call.ways[0].interval = 100;
    call.ways[1].habit = [&call, last = Octets(), until = Time{0}](Octets& frame) mutable {
        if (protocol_of(frame) == protocol::kCcp && frame[2] == ccp::kResetRequest) {
            last = frame;
            until = call.now() + 2 * call.delay;
        } else if (call.now() < until) {
            call.ends[0].arrive(last);
        }
        return true;
    };
    call.open();
    call.run_for(20 * kSecond);
    call.ways[0].data_loss = 3;
    call.run_for(5 * kMinute);
    REQUIRE(call.fate(0, 0).lost > 0);
    REQUIRE(call.ends[0].compresses());
    REQUIRE(call.ends[0].log.size() == 1);
}

TEST_CASE("promise_the_operators_restart_loses_nothing") {
    for (const bool lzs : {true, false}) {
        Call call(1);
        call.ends[0].config.lzs.enabled = lzs;
        call.delay = 1000;
        call.ways[0].interval = call.ways[1].interval = 100;
        call.open();
        call.run_for(10 * kSecond);
        pppcomp_machine_renegotiate(call.ends[0].machine);
        require_compressing(call);
        REQUIRE(call.ends[1].count_log("compression enabled") == 2);
        REQUIRE(call.fate(0, 0).lost + call.fate(1, 0).lost == 0);
    }
}

TEST_CASE("promise_a_peer_that_has_closed_without_a_word_is_found_out") {
    Call call(1);
    call.ways[1].interval = kNever;
    call.open();
    call.run_for(kMinute);
    pppcomp_machine_close(call.ends[1].machine);
    // It answers again only what a pppd in Stopped would: a Configure-Request.
    call.ways[0].habit = [&call](const Octets& frame) {
        if (is_ccp(frame, ccp::kConfigureRequest))
            call.ends[1].open();
        return true;
    };
    call.run_for(ccp::kProbeInterval);
    require_compressing(call, {0});
}

TEST_CASE("promise_our_plugin_needs_no_probe_when_it_has_given_up_unheard") {
    Call call(1);
    call.ways[1].interval = kNever;
    for (End& end : call.ends)
        end.follow_loss();
    call.open();
    call.run_for(kMinute);
    const usize settled = call.ways[0].control_octets + call.ways[1].control_octets;
    call.run_for(60 * kMinute);
    REQUIRE(call.ways[0].control_octets + call.ways[1].control_octets == settled);

    call.ways[0].out = call.ways[1].out = true;
    call.ends[1].arrive(ccp_frame(ccp::kTerminateRequest, 1));
    call.run_for(kMinute);
    REQUIRE(!call.ends[1].has(PPPCOMP_UNIT_OPEN));
    call.ways[0].out = call.ways[1].out = false;
    call.run_for(allowance(call));
    require_compressing(call, {0});
}

TEST_CASE("promise_a_request_repeated_through_an_outage_is_no_fault_of_the_peers") {
    Call call(1);
    call.open();
    call.run_for(kMinute);
    call.ways[0].habit = [](const Octets& frame) { return !is_ccp(frame, ccp::kConfigureAck); };
    pppcomp_machine_renegotiate(call.ends[1].machine);
    call.run_for(2 * kMinute);
    call.ways[0].habit = nullptr;
    call.run_for(allowance(call));
    INFO(logs_of(call));
    REQUIRE(call.ends[0].count_log("falling back") == 0);
    require_compressing(call);
}

} // namespace
} // namespace pppcomp::testing::promise
