// SPDX-License-Identifier: GPL-2.0-only OR MIT
// Documentation/promise.rst, on a model of two ends: first on lines that fail and heal, and then
// with peers that do not keep to what they agreed. $PPPCOMP_SEEDS=FIRST-LAST chooses the lines.
#include <cstdlib>

#include "support/call.hpp"
#include "unit/harness.hpp"

namespace pppcomp::testing {
namespace promise {

using ccp::kNever;
using ccp::kSecond;

constexpr Time kMinute = 60 * kSecond;

template <typename T, usize Count>
T draw(Random& random, const T (&choices)[Count]) {
    return choices[random.below(Count)];
}

void ask_for(End& end, lzs::Option option) {
    end.config.lzs.histories = option.histories;
    end.config.lzs.check = static_cast<pppcomp_lzs_check>(option.check);
}

std::string logs_of(const Call& call) {
    std::string lines;
    for (const End& end : call.ends) {
        lines += "\n--";
        for (const std::string& line : end.log)
            lines += "\n" + line;
    }
    return lines;
}

void require_compressing(Call& call, std::initializer_list<usize> sides = {0, 1}) {
    const Time since = call.now();
    call.run_for(20 * kSecond + call.delay);
    for (const usize side : sides) {
        const Call::Fate fate = call.fate(side, since);
        INFO("from end ", side);
        REQUIRE(fate.lost == 0);
        REQUIRE(fate.compressed > fate.sent / 2);
    }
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
            pppcomp_machine_close(call.ends[side].machine);
            call.ends[side].outbox.clear();
            call.ways[side].in_flight.clear();
        }
        call.open();
    }
    call.run_for(random.below(draw(random, {3, 10, 30, 90, 300}) * kSecond));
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
    for (unsigned minutes = 0;
         minutes < 13 && !(call.ends[0].compresses() && call.ends[1].compresses()); minutes++)
        call.run_for(kMinute);
    const Time since = call.now();
    call.run_for(kMinute);
    for (usize side = 0; side < 2; side++) {
        INFO("from end ", side);
        const Call::Fate fate = call.fate(side, healed + max(15 * kSecond, 6 * call.delay));
        // A loss shows only with a frame in the same history, or with one that refers to what was
        // lost if there is no sequence number. Each then costs a round trip.
        const pppcomp_ccp_config& mode = call.ends[1 - side].config.lzs;
        const bool late =
            mode.histories > 1 || mode.check == PPPCOMP_LZS_LCB || mode.check == PPPCOMP_LZS_CRC;
        CHECK(fate.lost <= (late ? 4 * (3 * call.delay / call.ways[side].interval + 2) : 0));
        CHECK(call.fate(side, since).compressed > call.fate(side, since).sent / 2);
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
            call.open();
            call.run_for(10 * kSecond);
            call.ways[1].data_loss = 100;
            call.run_for(1300);
            call.ways[1].data_loss = 0;
            call.ways[0].out = ways_out & 1;
            call.ways[1].out = ways_out & 2;
            call.run_for(ways_out == 1 ? kMinute : 30 * kMinute);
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
        call.run_for(scaled(10000) * row.interval);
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

// End 1 is the peer. Its habits stand in front of it, so that its own machine never learns of them.

bool is_compressed(const Octets& frame) {
    return protocol_of(frame) == protocol::kCompressed;
}

bool is_ccp(const Octets& frame, u8 code) {
    return protocol_of(frame) == protocol::kCcp && frame[2] == code;
}

bool runs(const Octets& settings, lzs::Option option) {
    return option.is_first_of(settings);
}

void resets_for_every_frame(Call& call) {
    call.ways[0].habit = [&call, id = u8{0}](Octets& frame) mutable {
        if (is_compressed(frame))
            call.ends[1].outbox.push_back(ccp_frame(ccp::kResetRequest, ++id, {0, 1}));
        return !is_compressed(frame);
    };
}

void resets_after_every_ack(Call& call) {
    call.ways[0].habit = [&call, id = u8{0}, waiting = false](Octets& frame) mutable {
        if (is_compressed(frame) && !waiting)
            call.ends[1].outbox.push_back(ccp_frame(ccp::kResetRequest, ++id, {0, 1}));
        waiting = is_compressed(frame) || (waiting && protocol_of(frame) != protocol::kCcp);
        return !is_compressed(frame);
    };
}

void renegotiates_for_every_frame(Call& call) {
    call.ways[0].habit = [&call](Octets& frame) {
        if (is_compressed(frame) && call.ends[1].has(PPPCOMP_UNIT_UP))
            pppcomp_machine_renegotiate(call.ends[1].machine);
        return !is_compressed(frame);
    };
}

void rejects_the_protocol(Call& call) {
    call.ways[0].habit = [&call](Octets& frame) {
        if (is_compressed(frame))
            call.ends[1].outbox.push_back(hex("c021 08010006 00fd"));
        return !is_compressed(frame);
    };
}

void sends_garbage(Call& call) {
    call.ways[1].habit = [](Octets& frame) {
        if (is_compressed(frame))
            frame = hex("00fd ffffffffff");
        return true;
    };
}

void sends_garbage_and_ignores_resets(Call& call) {
    sends_garbage(call);
    call.ways[0].habit = [](Octets& frame) { return !is_ccp(frame, ccp::kResetRequest); };
}

void keeps_a_history_at_count_0(Call& call) {
    ask_for(call.ends[0], {0, PPPCOMP_LZS_NONE});
    call.ends[1].alter_compressor = [](Octets& settings) {
        if (runs(settings, {0, PPPCOMP_LZS_NONE}))
            lzs::Option{1, PPPCOMP_LZS_LCB}.write(settings);
    };
    call.ways[1].habit = [&call](Octets& frame) {
        if (is_compressed(frame) && runs(call.ends[0].rx_settings, {0, PPPCOMP_LZS_NONE}))
            frame.erase(frame.begin() + kProtocolSize);
        return true;
    };
}

void has_another_crc(Call& call) {
    for (usize side = 0; side < 2; side++) {
        ask_for(call.ends[side], {1, PPPCOMP_LZS_CRC});
        call.ways[side].habit = [&call, side](Octets& frame) {
            if (is_compressed(frame) && runs(call.ends[1 - side].rx_settings, {1, PPPCOMP_LZS_CRC}))
                frame[kProtocolSize] ^= 0xff;
            return true;
        };
    }
}

// It only ever replies.
void discards_extended_mode(Call& call) {
    ask_for(call.ends[1], {1, PPPCOMP_LZS_EXTENDED});
    call.ways[1].interval = kNever;
    call.ways[0].habit = [&call](Octets& frame) {
        if (is_compressed(frame) && runs(call.ends[1].rx_settings, {1, PPPCOMP_LZS_EXTENDED}))
            return false;
        if (protocol_of(frame) < protocol::kFirstControl)
            call.send_packet(1);
        return true;
    };
}

Time first_loss(const Call& call, Time since) {
    Time first = kNever;
    for (const Call::Way& way : call.ways) {
        for (const Call::Way::Packet& packet : way.packets) {
            if (!packet.arrived && packet.sent_at >= since &&
                packet.sent_at + call.delay < call.now())
                first = min(first, packet.sent_at);
        }
    }
    return first;
}

TEST_CASE("promise_holds_with_a_peer_that_breaks_its_word") {
    const struct {
        const char* name;
        void (*acquire)(Call&);
        bool has_a_safer_mode;
    } habits[] = {
#define HABIT(name, safer) {#name, name, safer}
        HABIT(resets_for_every_frame, false),
        HABIT(resets_after_every_ack, false),
        HABIT(renegotiates_for_every_frame, false),
        HABIT(rejects_the_protocol, false),
        HABIT(sends_garbage, false),
        HABIT(sends_garbage_and_ignores_resets, false),
        HABIT(keeps_a_history_at_count_0, true),
        HABIT(has_another_crc, true),
        HABIT(discards_extended_mode, true),
#undef HABIT
    };
    const std::pair<Time, Time> lines[] = {{25, 1000},  {1, 200},     {25, 2500},
                                           {1000, 200}, {2700, 1000}, {5000, 2000}};
    for (const auto& habit : habits) {
        for (const auto& line : Span(lines).first(max<usize>(scaled(6), 1))) {
            for (const bool lzs : {true, false}) {
                if (!lzs && habit.has_a_safer_mode)
                    continue;
                Call call(line.first);
                INFO(std::string(habit.name), ", LZS ", lzs, ", one way ", line.first,
                     " ms, every ", line.second, logs_of(call));
                call.delay = line.first;
                call.ways[0].interval = call.ways[1].interval = line.second;
                call.ends[0].config.lzs.enabled = lzs;
                habit.acquire(call);
                call.open();
                call.run_for(110 * kSecond);
                const Time shown = first_loss(call, 0) + 2 * call.delay;
                REQUIRE(shown < call.now() - kMinute);
                const Time over = max(call.fate(0, 0).last_loss, call.fate(1, 0).last_loss);
                // It takes four failures to tell, and each negotiation adds a round trip.
                const bool slow = habit.acquire == renegotiates_for_every_frame;
                CHECK(over < shown + max(kMinute, slow ? 16 * call.delay : 0));

                // Retries grow rarer, and cost little.
                const Time then = call.now();
                call.run_for(15 * kMinute);
                CHECK(call.ends[0].count_log("trying compression again") <= 3);
                for (usize side = 0; side < 2; side++)
                    CHECK(call.fate(side, then).lost < call.fate(side, then).sent / 7);
                if (!habit.has_a_safer_mode) {
                    call.ways[0].habit = call.ways[1].habit = nullptr;
                    call.run_for(20 * kMinute);
                }
                require_compressing(call);
                CHECK(call.ways[0].commands == 0);
            }
        }
    }
}

TEST_CASE("promise_the_good_direction_stays_compressed") {
    Call call(1);
    resets_for_every_frame(call);
    call.open();
    call.run_for(kMinute);
    REQUIRE(!call.ends[0].compresses());
    require_compressing(call, {1});
    REQUIRE(call.fate(1, 0).lost == 0);
}

TEST_CASE("promise_a_peer_that_is_deaf_to_resets_is_renegotiated") {
    Call call(1);
    call.ways[0].habit = [](Octets& frame) { return !is_ccp(frame, ccp::kResetRequest); };
    call.open();
    for (const Time allowed : {28 * kSecond, 8 * kSecond, 8 * kSecond}) {
        call.run_for(10 * kSecond);
        call.ways[1].data_loss = 100;
        call.run_for(1300);
        call.ways[1].data_loss = 0;
        call.run_for(allowed);
        require_compressing(call);
    }
    REQUIRE(call.ends[0].count_log("does not answer Reset-Requests; negotiating again") == 3);
}

} // namespace promise
} // namespace pppcomp::testing
