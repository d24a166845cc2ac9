// SPDX-License-Identifier: GPL-2.0-only OR MIT
// Documentation/promise.rst, with peers that do not keep to what they agreed. End 1 is the peer.
// Its habits stand in front of it, so that its own machine never learns of them.
#include "unit/calls.hpp"

namespace pppcomp::testing::promise {
namespace {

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

void repeats_one_request(Call& call) {
    call.ways[0].habit = [&call, due = Time{0}](Octets& frame) mutable {
        if (is_compressed(frame) && call.now() >= due) {
            call.ends[1].outbox.push_back(ccp_frame(ccp::kResetRequest, 1, {0, 1}));
            due = call.now() + 2 * call.delay + kSecond;
        }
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

void fails_both_ways(Call& call) {
    sends_garbage_and_ignores_resets(call);
    const auto deaf = call.ways[0].habit;
    repeats_one_request(call);
    call.ways[0].habit = [deaf, blind = call.ways[0].habit](Octets& frame) {
        return deaf(frame) && blind(frame);
    };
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
        HABIT(repeats_one_request, false),
        HABIT(renegotiates_for_every_frame, false),
        HABIT(rejects_the_protocol, false),
        HABIT(sends_garbage, false),
        HABIT(sends_garbage_and_ignores_resets, false),
        HABIT(fails_both_ways, false),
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

} // namespace
} // namespace pppcomp::testing::promise
