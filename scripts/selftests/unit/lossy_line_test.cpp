// SPDX-License-Identifier: GPL-2.0-only OR MIT
// What a lossy line costs with no option set. End 0 sends what is measured, and end 1 receives it.
#include <utility>

#include "unit/calls.hpp"

namespace pppcomp::testing::promise {
namespace {

struct Lossy : Call {
    Lossy(Time round_trip, Time interval) : Call(round_trip + interval) {
        delay = round_trip / 2;
        for (usize side = 0; side < 2; side++) {
            ends[side].follow_loss();
            ends[side].config.restart_seconds = round_trip / kSecond + 2;
            ways[side].interval = interval;
        }
    }

    void start(unsigned loss, unsigned burst = 1) {
        open();
        run_for(10 * kSecond + 8 * delay);
        for (Way& way : ways) {
            way.loss = loss;
            way.burst = burst;
        }
    }

    // In per cent of the packets, and of their octets.
    struct Outcome {
        double lost_on_line, discarded, octets, compressed;
    };
    Outcome carry(usize packets) {
        const Way& way = ways[0];
        const Time since = now();
        const usize lost = way.lost_on_line;
        const usize octets = way.data_octets + way.control_octets;
        run_for(packets * way.interval);
        REQUIRE(way.wrong == 0);
        const Fate sum = fate(0, since);
        const auto share = [&](usize count) {
            return 100 * static_cast<double>(count) / static_cast<double>(sum.sent);
        };
        return {share(way.lost_on_line - lost), share(sum.lost) - share(way.lost_on_line - lost),
                share(way.data_octets + way.control_octets - octets) / kPacketSize,
                share(sum.compressed)};
    }

    void lose_one() {
        ways[0].out = true;
        for (const usize sent = ways[0].packets.size(); ways[0].packets.size() == sent;)
            run_for(1);
        ways[0].out = false;
    }

    unsigned histories() const { return lzs::Option::read(ends[1].rx_settings).histories; }

    // End 0 becomes a peer that does nothing about loss, and Rejects the counts that `takes` does
    // not.
    void face_a_peer_that(bool (*takes)(unsigned histories)) {
        ends[0].extras.fit_histories = ends[0].extras.min_delivery_lzs = 0;
        ends[0].bsd_bits = ends[1].bsd_bits = 0;
        ways[1].habit = [this, takes](Octets& frame) {
            const Bytes options = ccp::parse(Bytes(frame).from(kProtocolSize)).data;
            if (!is_ccp(frame, ccp::kConfigureRequest) || !lzs::Option::heads(options))
                return true;
            const unsigned count = lzs::Option::read(options).histories;
            if (takes(count))
                return true;
            refused.push_back({frame[3], count});
            frame[2] = ccp::kConfigureReject;
            ends[0].outbox.push_back(frame);
            return false;
        };
    }
    std::vector<std::pair<u8, unsigned>> refused; // By identifier.
};

TEST_CASE("lossy_line_a_lost_frame_costs_one_packet") {
    const struct {
        Time round_trip, interval;
        unsigned loss, burst, histories;
    } rows[] = {{2000, 50, 10, 1, 72},  {2000, 50, 80, 1, 72},   {2000, 33, 80, 1, 72},
                {2000, 33, 80, 4, 72},  {2000, 33, 2, 1, 72},    {1400, 125, 80, 1, 32},
                {1400, 125, 80, 4, 32}, {50, 50, 30, 1, 16},     {50, 2, 30, 1, 72},
                {600, 5000, 80, 4, 16}, {600, 40000, 80, 1, 16}, {10000, 1000, 80, 2, 32}};
    for (const auto& row : Span(rows).first(max<usize>(scaled(12), 1))) {
        Lossy call(row.round_trip, row.interval);
        INFO("round trip ", row.round_trip, ", every ", row.interval, ", loss ", row.loss, " by ",
             row.burst, logs_of(call));
        call.start(row.loss, row.burst);
        call.carry(max(20000 / row.loss, 400U));
        const Lossy::Outcome outcome = call.carry(max<usize>(scaled(15000), 1000));
        CHECK(outcome.lost_on_line > row.loss / 20.0);
        CHECK(outcome.discarded < 1);
        CHECK(outcome.octets < 55);
        CHECK(call.histories() >= row.histories);
        CHECK(call.histories() <= 2 * row.histories + 8);
        CHECK(call.ends[1].count_log("falling back") == 0);
    }
}

TEST_CASE("lossy_line_past_60_packets_to_a_round_trip_it_is_the_ratio_that_falls") {
    double octets = 0;
    for (const Time interval : {25, 15, 8}) {
        Lossy call(2000, interval);
        call.start(30);
        call.carry(1500);
        const Lossy::Outcome outcome = call.carry(max<usize>(scaled(10000), 2000));
        CHECK(outcome.discarded < 1);
        CHECK(outcome.octets > octets);
        CHECK(outcome.octets < 75);
        octets = outcome.octets;
    }
}

TEST_CASE("lossy_line_swapped_and_repeated_frames_cost_next_to_nothing") {
    for (const auto& [swaps, repeats] : {std::pair{10U, 0U}, {50, 0}, {0, 10}, {0, 80}, {30, 30}}) {
        Lossy call(2000, 50);
        call.start(0);
        call.ways[0].swaps = swaps;
        call.ways[0].repeats = repeats;
        call.carry(800);
        const Lossy::Outcome outcome = call.carry(max<usize>(scaled(5000), 500));
        CHECK(outcome.discarded < 0.5);
        CHECK(outcome.octets < 55);
        CHECK(call.histories() == 72);
    }
}

TEST_CASE("lossy_line_one_loss_and_back_to_one_history_loses_one_round_trip") {
    Lossy call(600, 100);
    call.start(0);
    const double clean = call.carry(300).octets;
    REQUIRE(call.histories() == 1);
    call.lose_one();
    call.carry(300);
    REQUIRE(call.histories() == 32);
    call.carry(1000);
    REQUIRE(call.histories() == 1);
    REQUIRE(call.carry(300).octets < clean + 0.1);
    REQUIRE(call.fate(0, 0).lost <= 2 + 600 * 4 / 3 / 100);
    REQUIRE(call.fate(1, 0).lost == 0);
}

TEST_CASE("lossy_line_an_outage_costs_two_packets_more_however_many_histories") {
    Lossy call(600, 5000);
    call.start(0);
    call.carry(10);
    call.lose_one();
    call.carry(40);
    REQUIRE(call.histories() == 16);
    call.ways[0].out = true;
    call.carry(40);
    call.ways[0].out = false;
    const Time since = call.now();
    call.carry(40);
    REQUIRE(call.fate(0, since).lost <= 2);
    REQUIRE(call.histories() == 16);
}

TEST_CASE("lossy_line_a_lost_ack_in_the_change_costs_a_round_trip_and_no_timeout") {
    Lossy call(200, 20);
    call.start(0);
    bool lost = false;
    call.ways[0].habit = [&lost](const Octets& frame) {
        return !is_ccp(frame, ccp::kConfigureAck) || std::exchange(lost, true);
    };
    call.lose_one();
    call.carry(400);
    REQUIRE(lost);
    REQUIRE(call.histories() > 1);
    REQUIRE(call.fate(0, 0).lost <= 3 * 200 / 20);
    require_compressing(call);
}

TEST_CASE("lossy_line_one_negotiation_gives_both_directions_their_histories") {
    Lossy call(600, 100);
    call.start(0);
    call.lose_one();
    call.carry(100);
    for (const End& end : call.ends) {
        CHECK(lzs::Option::read(end.rx_settings).histories > 1);
        CHECK(end.count_log("compression stopped") == 1);
    }
}

TEST_CASE("lossy_line_a_loss_among_the_first_packets_gets_the_right_count_at_once") {
    Lossy call(2000, kNever);
    call.start(0);
    call.ways[0].interval = 33;
    call.ways[0].next_packet_at = call.now();
    call.run_for(200);
    call.lose_one();
    call.carry(300);
    REQUIRE(call.histories() == 72);
    REQUIRE(call.ends[1].count_log("compression stopped") == 1);
}

// As collisions do on a radio channel.
TEST_CASE("lossy_line_a_reset_to_every_few_frames_of_a_slow_channel_ends_the_history") {
    for (const auto& [loss, ends] : {std::pair{50U, false}, {200, true}}) {
        Lossy call(200, 400);
        INFO(logs_of(call));
        call.start(loss);
        call.carry(200);
        for (const End& end : call.ends)
            CHECK(!lzs::Option::read(end.rx_settings).histories == ends);
        CHECK(call.carry(50).compressed > 90);
    }
}

TEST_CASE("lossy_line_a_failed_allocation_leaves_the_link_as_it_was") {
    for (usize side = 0; side < 2; side++) {
        Lossy call(2000, 50);
        call.ends[side].largest_state = 100000;
        call.start(0);
        call.lose_one();
        call.carry(400);
        REQUIRE(call.histories() == 1);
        require_compressing(call);
    }
}

// Ten packets a second, a round trip of 1.8 s and 4% loss.
TEST_CASE("lossy_line_uses_what_the_peer_will_take") {
    const struct {
        bool (*takes)(unsigned);
        bool compresses;
    } peers[] = {{[](unsigned count) { return count <= 1; }, true},
                 {[](unsigned count) { return count == 1; }, false}};
    for (const auto& peer : peers) {
        Lossy call(1800, 100);
        INFO(logs_of(call));
        call.face_a_peer_that(peer.takes);
        call.start(40);
        const Lossy::Outcome outcome = call.carry(9000);
        CHECK(outcome.discarded < 3 + 4);
        CHECK((outcome.compressed > 50) == peer.compresses);
        CHECK(call.ends[1].count_log("the line loses too many frames") >= 2);
        CHECK(call.ends[1].count_log("trying compression again") >= 2);
        // Each count was refused once, though the line may have lost the Reject.
        for (const auto& [id, count] : call.refused) {
            for (const auto& [other_id, other_count] : call.refused)
                CHECK((id == other_id || !count != !other_count));
        }
    }
}

TEST_CASE("lossy_line_either_end_stops_bsd_compress_and_tries_again") {
    for (usize judge = 0; judge < 2; judge++) {
        Lossy call(1800, 100);
        INFO("judged at end ", judge, logs_of(call));
        call.ends[0].config.lzs.enabled = false;
        call.ends[1 - judge].extras.min_delivery_others = 0;
        call.ways[1].interval = kNever;
        call.start(40);
        CHECK(call.carry(6000).discarded < 3 + 4);
        CHECK(call.ends[judge].count_log(judge ? "BSD-Compress receive discarded"
                                               : "BSD-Compress transmit discarded") >= 2);
        call.ways[0].loss = call.ways[1].loss = 0;
        call.run_for(10 * kMinute);
        require_compressing(call, {0});
    }
}

TEST_CASE("lossy_line_one_loss_or_an_outage_is_no_reason_to_stop") {
    Lossy call(1800, 50);
    call.ends[0].config.lzs.enabled = false;
    call.start(0);
    for (const unsigned ways_out : {0, 1, 2, 3, 0}) {
        call.lose_one();
        call.ways[0].out = ways_out & 1;
        call.ways[1].out = ways_out & 2;
        call.run_for(70 * kSecond);
        call.ways[0].out = call.ways[1].out = false;
        call.run_for(4 * kMinute);
    }
    REQUIRE(logs_of(call).find("falling back") == std::string::npos);
    require_compressing(call);
}

TEST_CASE("lossy_line_the_operator_may_allow_any_share") {
    for (const auto& [percent, loss, stops] :
         {std::tuple{100U, 300U, false}, {60, 40, false}, {20, 40, true}}) {
        Lossy call(1800, 100);
        INFO(percent, logs_of(call));
        for (End& end : call.ends) {
            end.config.lzs.enabled = false;
            end.extras.min_delivery_others = 100 - percent;
            end.extras.at_any_cost = percent == 100;
        }
        call.start(loss);
        call.carry(3000);
        CHECK((logs_of(call).find("falling back") != std::string::npos) == stops);
    }
}

TEST_CASE("lossy_line_eight_histories_that_were_chosen_deliver_91_percent") {
    Lossy call(2000, 50);
    for (End& end : call.ends) {
        ask_for(end, {8, PPPCOMP_LZS_SEQUENCE});
        end.follow_loss();
    }
    call.start(10);
    const Lossy::Outcome outcome = call.carry(max<usize>(scaled(10000), 3000));
    REQUIRE(outcome.lost_on_line + outcome.discarded < 9);
    REQUIRE(outcome.compressed > 99);
    REQUIRE(call.histories() == 8);
}

} // namespace
} // namespace pppcomp::testing::promise
