// SPDX-License-Identifier: GPL-2.0-only OR MIT
// What a loss costs when the sender has several histories.
#include <map>
#include <set>

#include "support/corpus.hpp"
#include "unit/harness.hpp"

namespace pppcomp::testing {

// A line that loses frames in both directions, and the least of a plugin at each end: it uses only
// the reports and commands of version 1.0.0. Time is counted in packets.
class LossyLink {
public:
    LossyLink(u16 histories, usize trip)
        : round_trip(trip), patience(trip + trip / 2), pair_(lzs_options({{histories}})) {}

    usize round_trip;
    usize patience;     // Before a Reset-Request is repeated.
    bool tells = false; // The round trip, with each command, as later versions do.
    u32 per_mille = 0;  // Of frames lost.

    struct Outcome {
        double delivered, ratio;
        std::set<u8> histories;
    };

    // Sends `count` of `packets`, going round them.
    Outcome carry(const traffic::Packets& packets, usize count) {
        Outcome outcome = {};
        usize plain = 0;
        usize wire = 0;
        for (usize left = count; left; left--, now_++) {
            exchange_resets();
            const Octets& packet = packets[now_ % packets.size()];
            const Octets frame = pair_.send(packet);
            plain += packet.size();
            wire += frame.size();
            if (protocol_of(frame) == protocol::kCompressed)
                outcome.histories.insert(frame[kProtocolSize]);
            outcome.delivered += !is_lost() && arrives(frame, packet);
        }
        outcome.delivered /= static_cast<double>(count);
        outcome.ratio = static_cast<double>(plain) / static_cast<double>(wire);
        return outcome;
    }

private:
    struct Failure {
        u8 id;
        usize next_request;
    };

    bool is_lost() { return random_.below(1000) < per_mille; }

    bool arrives(const Octets& frame, const Octets& packet) {
        const Received got = pair_.receive(frame);
        if (!got.fault)
            REQUIRE(got == packet);
        else if (got.fault != PPPCOMP_VJ_TOSSED)
            failures_.insert({got.report().history, {got.report().id, now_ + 1}});
        return !got.fault;
    }

    void exchange_resets() {
        for (auto& [history, failure] : failures_) {
            if (now_ < failure.next_request)
                continue;
            failure.next_request = now_ + patience;
            if (!is_lost())
                requests_.insert({now_ + round_trip, {history, failure.id}});
        }
        while (!requests_.empty() && requests_.begin()->first <= now_) {
            const auto [history, id] = requests_.extract(requests_.begin()).mapped();
            const Octets ack = pair_.send(hex("80fb") + two_octets(history) +
                                          ccp_frame(ccp::kResetAck, id, two_octets(history)) +
                                          Octets(tells, round_trip));
            if (is_lost())
                continue;
            pair_.receive(ack);
            if (failures_.contains(history) && failures_[history].id == id)
                failures_.erase(history);
        }
    }

    Pair pair_;
    Random random_{22};
    usize now_ = 0;
    std::map<u16, Failure> failures_;
    std::multimap<usize, std::pair<u16, u8>> requests_;
};

// Twenty packets a second, and a round trip of two seconds.
constexpr usize kLongTrip = 40;

static traffic::Packets readings() {
    Random random(23);
    return traffic::telemetry(random, 2000);
}

static LossyLink::Outcome lose(u32 per_mille, LossyLink link,
                               const traffic::Packets& packets = readings()) {
    link.per_mille = per_mille;
    return link.carry(packets, 20000);
}

static void require_a_loss_costs_little(const traffic::Packets& packets) {
    const LossyLink::Outcome one = lose(10, {1, kLongTrip}, packets);
    const LossyLink::Outcome eight = lose(10, {8, kLongTrip}, packets);
    REQUIRE(one.delivered < 0.75);
    REQUIRE(eight.delivered > 0.94);
    REQUIRE(eight.delivered * eight.ratio > 1.15 * one.delivered * one.ratio);
    REQUIRE(lose(30, {8, kLongTrip}, packets).delivered > 0.83);
}

TEST_CASE("lzs_a_loss_costs_little") {
    require_a_loss_costs_little(readings());
}

TEST_CASE("lzs_a_loss_costs_little_on_mqtt" * NeedsShared{"corpus/mqtt.pcap"}) {
    require_a_loss_costs_little(traffic::corpus_packets(text(shared_file("corpus/mqtt.pcap")))[0]);
}

static LossyLink told(u16 histories, usize round_trip) {
    LossyLink link(histories, round_trip);
    link.tells = true;
    return link;
}

TEST_CASE("lzs_bursts_follow_the_round_trip") {
    REQUIRE(lose(10, told(8, 8)).delivered > 0.965);
    REQUIRE(lose(10, told(8, 70)).delivered > 0.915);
    REQUIRE(lose(10, told(32, kLongTrip)).delivered > 0.965);

    LossyLink link = told(32, 1);
    link.per_mille = 10;
    link.carry(readings(), 1000);
    REQUIRE(link.carry(readings(), 1000).histories.size() == 11);
    link.round_trip = link.patience = kLongTrip;
    link.carry(readings(), 2000);
    REQUIRE(link.carry(readings(), 3000).delivered > 0.96);
}

// Version 1.0.0 of the plugin asks again after a second, whatever the round trip.
TEST_CASE("lzs_repeated_requests_do_not_pass_for_a_longer_round_trip") {
    LossyLink link(8, kLongTrip);
    link.patience = 25;
    REQUIRE(lose(10, std::move(link)).delivered > 0.94);
}

TEST_CASE("lzs_gathers_in_one_history_when_the_line_is_clean") {
    Random random(24);
    const traffic::Packets packets = traffic::interleaved(random, 2000, 5, 30);
    LossyLink link(8, kLongTrip);
    const LossyLink::Outcome before = link.carry(packets, 500);
    REQUIRE(before.histories.size() == 1);
    link.per_mille = 10;
    REQUIRE(link.carry(packets, 1000).histories.size() == 8);
    link.per_mille = 0;
    link.carry(packets, 1200);
    const LossyLink::Outcome after = link.carry(packets, 500);
    REQUIRE(after.histories.size() == 1);
    REQUIRE(after.delivered == 1);
    REQUIRE(after.ratio > 0.97 * before.ratio);
}

// Every history in the rotation has a gap then, which only a frame in it can bring to light.
TEST_CASE("lzs_an_outage_costs_one_lap_of_the_histories") {
    const traffic::Packets packets = readings();
    for (const u16 histories : {2, 8, 32}) {
        for (const usize trip : {1, 3, 10, 40}) {
            CAPTURE(histories);
            CAPTURE(trip);
            LossyLink link = told(histories, trip);
            for (const u32 per_mille : {20, 0, 1000}) {
                link.per_mille = per_mille;
                link.carry(packets, 200);
            }
            link.per_mille = 0;
            link.carry(packets, max<usize>(3 * trip, 25));
            REQUIRE(link.carry(packets, 200).delivered == 1);
        }
    }
}

TEST_CASE("lzs_a_reset_of_an_unused_history_is_no_sign_of_loss") {
    Pair pair(hex("1105000803"));
    pair.send(hex("80fb 0002 80fd 0f010006 0002"));
    for (const Octets& packet : readings())
        REQUIRE(pair.send(packet)[2] == 1);
}

TEST_CASE("lzs_interleaved_flows_keep_their_gain_on_a_lossy_line") {
    Random random(25);
    LossyLink link(8, kLongTrip);
    link.per_mille = 10;
    const LossyLink::Outcome outcome = link.carry(traffic::interleaved(random, 2000, 8, 600), 2000);
    REQUIRE(outcome.ratio > 4.5);
    REQUIRE(outcome.delivered > 0.85);
}

TEST_CASE("lzs_vj_packets_take_their_turn_on_a_lossy_line") {
    Random random(26);
    for (const char* settings : {"1105000803", "1105000903 00 08"}) {
        Pair pair(hex(settings));
        pair.send(readings()[0]);
        pair.send(hex("80fb 0001 80fd 0f010006 0001 01"));
        unsigned last = pair.send(readings()[0])[2];
        for (unsigned count = 0; count < 500; count++) {
            const Octets full =
                hex("002f") + Octets(9) + traffic::noise(random, 1, 16) + Octets(30);
            const Octets named = hex("002d 4f") + traffic::noise(random, 1, 16) + Octets(20);
            const Octets kinds[] = {full, named, hex("002d 0f") + Octets(20)};
            const unsigned history = pair.send(kinds[random.below(3)])[2];
            if (history != 9) { // The one that is set aside.
                REQUIRE(history == last % 8 + 1);
                last = history;
            }
        }
    }
}

TEST_CASE("lzs_takes_histories_in_any_order") {
    Pair pair(hex("1105000803"));
    const traffic::Packets packets = readings();
    REQUIRE(pair.passes(packets[0]));
    pair.send(hex("80fb 0001 80fd 0f010006 0001"));
    std::multimap<int, std::pair<Octets, Octets>> held_back;
    for (const Octets& packet : Span<const Octets>(packets).first(300)) {
        const Octets frame = pair.send(packet);
        held_back.insert({-frame[kProtocolSize], {frame, packet}});
    }
    REQUIRE(held_back.begin()->first == -8);
    for (const auto& [order, sent] : held_back)
        REQUIRE(pair.receive(sent.first) == sent.second);
}

} // namespace pppcomp::testing
