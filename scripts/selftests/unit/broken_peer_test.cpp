// SPDX-License-Identifier: GPL-2.0-only OR MIT
// Documentation/promise.rst, with peers that do not keep to what they agreed. End 1 is the peer.
// Its habits stand in front of it, so that its own machine never learns of them.
#include <set>

#include "unit/calls.hpp"

namespace pppcomp::testing::promise {
namespace {

bool is_compressed(const Octets& frame) {
    return protocol_of(frame) == protocol::kCompressed;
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

// Each of the sender's histories waits for its own Ack.
template <u16 Count>
void resets_each_history(Call& call) {
    ask_for(call.ends[1], {Count, PPPCOMP_LZS_SEQUENCE});
    call.ways[0].habit = [&call, id = u8{0}, waiting = std::set<u8>()](Octets& frame) mutable {
        const usize at = kProtocolSize + (Count > 255);
        if (is_compressed(frame) && waiting.insert(frame[at]).second)
            call.ends[1].outbox.push_back(ccp_frame(ccp::kResetRequest, ++id, {0, frame[at]}));
        if (is_ccp(frame, ccp::kResetAck) && frame.size() > kProtocolSize + ccp::kHeaderSize)
            waiting.erase(frame.back());
        else if (protocol_of(frame) == protocol::kCcp)
            waiting.clear();
        return !is_compressed(frame);
    };
}

void spoils_many_histories(Call& call) {
    ask_for(call.ends[0], {300, PPPCOMP_LZS_CRC});
    call.ways[1].habit = [](Octets& frame) {
        if (is_compressed(frame)) {
            frame.resize(kProtocolSize + 2);
            append(frame, hex("ffffffffff"));
        }
        return true;
    };
}

// The limit on later tries: each loses what is sent in 15 s or three round trips, or three packets.
// They are minutes apart, and further each time; a try's first loss may come anywhere within it.
void check_later_tries(const Call& call, usize side, Time since) {
    const Call::Way& way = call.ways[side];
    Time began = 0;
    Time lasted = 0;
    Time pause = kMinute;
    usize lost = 0;
    for (usize index = 1; index < way.packets.size(); index++) {
        const Call::Way::Packet& packet = way.packets[index];
        const Call::Way::Packet& before = way.packets[index - 1];
        if (packet.arrived || packet.sent_at < since || packet.sent_at + call.delay >= call.now())
            continue;
        if (packet.sent_at > began + 2 * pause - allowance(call)) {
            began = packet.sent_at;
            lasted = lost = 0;
            pause *= 2;
        }
        lasted += before.arrived ? 0 : packet.sent_at - before.sent_at;
        lost++;
        INFO("from end ", side, ", in the try at ", began);
        CHECK(packet.sent_at < began + kMinute);
        CHECK((lost <= 3 || (lasted <= allowance(call) &&
                             (lost - 1) * way.interval * 3 / 4 <= allowance(call))));
    }
}

constexpr char kTry[] = "trying compression again";

// Those that enabled nothing to receive, and that another has followed.
usize empty_tries(const End& end) {
    usize count = 0;
    bool empty = false;
    for (const std::string& line : end.log) {
        const auto says = [&line](const char* text) { return line.find(text) != line.npos; };
        count += empty && says(kTry);
        empty = says(kTry) || (empty && (!says("compression enabled") || says("transmit")));
    }
    return count;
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
        HABIT(resets_each_history<8>, false),
        HABIT(resets_each_history<300>, false),
        HABIT(spoils_many_histories, false),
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
                call.ends[0].follow_loss();
                call.open();
                call.run_for(110 * kSecond);
                const Time shown = first_loss(call, 0) + 2 * call.delay;
                REQUIRE(shown < call.now() - kMinute);
                const Time over = max(call.fate(0, 0).last_loss, call.fate(1, 0).last_loss);
                CHECK(over < shown + kMinute);

                const Time then = call.now();
                call.run_for(15 * kMinute);
                // After 2, 4 and 8 minutes, and soon after each of those that agreed on nothing.
                CHECK(call.ends[0].count_log(kTry) <= 3 + empty_tries(call.ends[0]));
                for (usize side = 0; side < 2; side++)
                    check_later_tries(call, side, then);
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

TEST_CASE("promise_a_method_that_is_not_received_is_not_sent") {
    Call call(1);
    sends_garbage(call);
    call.open();
    call.run_for(kMinute);
    const Time since = call.now();
    call.run_for(kMinute);
    for (usize side = 0; side < 2; side++) {
        REQUIRE(call.fate(side, since).lost == 0);
        REQUIRE(call.fate(side, since).compressed == 0);
    }
    REQUIRE(call.ends[0].count_log("Stac LZS receive discarded") == 2);
    REQUIRE(call.ends[0].count_log("falling back to no compression") == 1);
}

TEST_CASE("promise_a_try_of_a_method_that_the_peer_lacks_is_soon_followed_by_the_next") {
    Call call(1);
    call.delay = 5 * kSecond; // Which leaves the steps for later tries.
    call.ends[1].bsd_bits = 0;
    sends_garbage(call);
    call.ways[0].habit = [&call](Octets& frame) {
        if (!is_ccp(frame, ccp::kConfigureRequest) || frame.size() != 9)
            return true;
        frame[2] = ccp::kConfigureReject;
        call.ends[1].outbox.push_back(frame);
        return false;
    };
    call.open();
    while (!call.ends[0].count_log("(try 2)"))
        call.run_for(kSecond);
    INFO(logs_of(call));
    REQUIRE(call.ends[0].count_log("Stac LZS receive discarded") == 2);
    call.run_for(3 * kMinute);
    REQUIRE(call.ends[0].count_log("(try 3)") == 1);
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
