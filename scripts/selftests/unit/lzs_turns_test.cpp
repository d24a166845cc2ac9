// SPDX-License-Identifier: GPL-2.0-only OR MIT
// Histories in turn: which the sender takes, and which the receiver names.
#include <set>

#include "lzs/rotation.hpp"
#include "support/unruly_line.hpp"
#include "unit/harness.hpp"

namespace pppcomp::testing {

using Numbers = std::vector<unsigned>;

static Octets in_turn(u16 histories) {
    return lzs_options({{histories}, 0, PPPCOMP_LZS_IN_TURN});
}

static Numbers named_by(const Decompressor& receiver) {
    const Octets list = receiver.missed();
    Numbers numbers;
    for (usize at = 0; at < list.size(); at += 2)
        numbers.push_back(list[at]);
    return numbers;
}

// Eight histories in turn and one set aside, at the start of their fourth lap.
struct Laps : Pair {
    Laps() : Pair(in_turn(9)) { pass(3 * 8); }

    const Octets packet = hex("0021") + text("each frame rests on the one a lap before");

    void pass(unsigned count) {
        while (count--)
            REQUIRE(passes(packet));
    }
    void lose(unsigned count) {
        while (count--)
            send(packet);
    }
    Numbers named() const { return named_by(*rx); }
    void answer(bool bare = false) {
        const Octets list = rx->missed();
        for (usize at = 0; at < list.size(); at += 2)
            receive(send(reset_command(list[at], list[at + 1], 0, bare)));
    }
};

TEST_CASE("lzs_a_skip_names_exactly_the_skipped_histories") {
    for (unsigned first = 0; first < 8; first++) {
        for (unsigned burst = 1; burst < 7; burst++) {
            CAPTURE(first);
            CAPTURE(burst);
            Laps laps;
            laps.pass(first);
            laps.lose(burst);
            REQUIRE(laps.named().empty());
            laps.pass(1);
            std::set<unsigned> lost;
            while (lost.size() < burst)
                lost.insert((first + lost.size()) % 8 + 1);
            REQUIRE(laps.named() == Numbers(lost.begin(), lost.end()));
        }
    }
}

TEST_CASE("lzs_an_early_reset_makes_a_loss_cost_one_packet") {
    for (const bool bare : {false, true}) {
        Laps laps;
        laps.lose(2);
        laps.pass(3);
        laps.answer(bare);
        REQUIRE(laps.named().empty());
        laps.pass(30);
        REQUIRE(laps.named().empty());
    }
}

TEST_CASE("lzs_a_reset_that_comes_too_late_keeps_its_identifier") {
    Laps laps;
    laps.lose(1);
    laps.pass(7);
    const u8 id = laps.rx->missed().at(1);
    laps.receive(ccp_frame(ccp::kResetAck, id + 1, hex("0001")));
    REQUIRE(laps.named() == Numbers{1});

    const Received got = laps.receive(laps.send(laps.packet));
    REQUIRE(got.fault == PPPCOMP_BAD_SEQUENCE);
    REQUIRE(got.report().id == id);
    REQUIRE(laps.named().empty()); // The report tells of it now.
    laps.receive(laps.send(reset_command(1, id, 0)));
    laps.pass(30);
}

TEST_CASE("lzs_a_late_frame_takes_its_name_off_the_list") {
    Laps laps;
    laps.pass(2);
    const Octets late = laps.send(laps.packet);
    laps.lose(1);
    laps.pass(1);
    REQUIRE(laps.named() == Numbers{3, 4});
    REQUIRE(laps.receive(late) == laps.packet);
    REQUIRE(laps.named() == Numbers{4});
    laps.pass(6);
    REQUIRE(laps.named() == Numbers{4});
}

TEST_CASE("lzs_an_outage_names_every_history") {
    for (const unsigned length : {8, 16, 19, 256}) {
        CAPTURE(length);
        Laps laps;
        laps.lose(length);
        std::set<unsigned> told;
        for (unsigned count = 0; count < 2; count++) {
            const lzs::Report report = laps.receive(laps.send(laps.packet)).report();
            told.insert(report.history);
            laps.receive(laps.send(reset_command(report.history, report.id, 0)));
        }
        for (const unsigned number : laps.named())
            told.insert(number);
        REQUIRE(told.size() == 8);
        laps.answer();
        laps.pass(30);
    }
}

TEST_CASE("lzs_names_nothing_before_it_is_started_or_after_a_restart") {
    const Octets options = in_turn(72);
    Octets memory(pppcomp_lzs_rx_size(options.data(), options.size()), 1);
    pppcomp_lzs_rx* const rx = pppcomp_lzs_rx_create(memory.data(), options.data(), options.size());
    u8 list[PPPCOMP_LZS_MISSED_SIZE];
    REQUIRE(pppcomp_lzs_rx_missed(rx, list) == 0);

    Octets space(pppcomp_lzs_tx_size(options.data(), options.size()));
    pppcomp_lzs_tx* const tx = pppcomp_lzs_tx_create(space.data(), options.data(), options.size());
    const Octets packet = hex("0021") + Octets(40);
    const auto send = [&](bool arrives) {
        u8 frame[64];
        u8 out[64];
        const unsigned size = pppcomp_lzs_compress(tx, packet.data(), packet.size(), frame, 64);
        REQUIRE(!(arrives && pppcomp_lzs_decompress(rx, frame, size, out, 64).fault));
        return pppcomp_lzs_rx_missed(rx, list);
    };
    for (unsigned session = 0; session < 2; session++) {
        REQUIRE(pppcomp_lzs_tx_start(tx, options.data(), options.size()));
        REQUIRE(pppcomp_lzs_rx_start(rx, options.data(), options.size()));
        REQUIRE(send(true) == 0);
        send(false);
        REQUIRE(send(true) == 2);
    }
}

TEST_CASE("lzs_a_native_packet_uses_up_no_turn") {
    Random random(27);
    Laps laps;
    for (unsigned count = 0; count < 20; count++) {
        const Octets noise = traffic::packet_of(traffic::noise(random, 1400));
        REQUIRE(laps.send(noise) == noise);
        const Octets frame = laps.send(laps.packet);
        REQUIRE(frame[2] == count % 8 + 1);
        REQUIRE(laps.receive(frame) == laps.packet);
        REQUIRE(laps.named().empty());
    }
}

TEST_CASE("lzs_frames_of_the_history_set_aside_rest_on_no_other") {
    for (const u16 histories : {9, 72, 200}) {
        CAPTURE(histories);
        const unsigned aside = min<unsigned>(histories, PPPCOMP_LZS_MAX_TX_HISTORIES);
        const Octets packet = hex("0021") + Octets(20) + text("the same each time");
        Pair pair(in_turn(histories));
        pair.send(reset_command(1, 1, 120));
        unsigned alone = 0;
        for (unsigned count = 0; count < 3 * lzs::safe_lap(120); count++) {
            const Octets frame = pair.send(packet);
            if (frame[2] == aside)
                REQUIRE(Pair(in_turn(histories)).receive(frame) == packet);
            // Nor does it matter if they are lost.
            if (frame[2] != aside || ++alone % 2)
                REQUIRE(pair.receive(frame) == packet);
            REQUIRE(named_by(*pair.rx).empty());
        }
        REQUIRE(alone == 3 * (lzs::safe_lap(120) - (aside - 1)));
    }
}

// Another sender, which has a history for each flow.
class ByFlow {
public:
    explicit ByFlow(const Octets& options) : rx_(make_decompressor(options)) {}

    unsigned needless = 0;

    // A lost frame is followed by another of its flow, so whatever is named was not lost.
    void send(u8 history, bool after_a_loss = false) {
        sequences_[history] += 1 + after_a_loss;
        const Octets block = bits("0 00000000 0 00100001 110000000");
        REQUIRE(
            !take_in(*rx_, hex("00fd") + Octets{history, sequences_[history]} + block, 9).fault);
        const Octets list = rx_->missed();
        for (usize at = 0; at < list.size(); at += 2) {
            needless += list[at] != history;
            rx_->observe(ccp_frame(ccp::kResetAck, list[at + 1], two_octets(list[at])));
        }
    }

private:
    std::unique_ptr<Decompressor> rx_;
    u8 sequences_[256] = {};
};

TEST_CASE("lzs_a_sender_that_goes_by_flow_draws_next_to_no_needless_resets") {
    for (const u16 flows : {3, 8, 72}) {
        CAPTURE(flows);
        Random random(flows);
        ByFlow sender(lzs_options({{flows}}));
        for (unsigned count = 0; count < 2000; count++)
            sender.send(1 + random.below(flows));
        REQUIRE(sender.needless == 0);
        sender.send(flows, true);
        REQUIRE(sender.needless == 0);

        ByFlow warned(in_turn(flows));
        for (unsigned count = 0; count < 5000; count++) {
            if (count == 10) // Told that the line is lossy, it takes the first frames on trust.
                REQUIRE(std::exchange(warned.needless, 0) <= 2 * flows);
            const u8 flow = 1 + random.below(flows);
            sender.send(flow, random.one_in(30));
            warned.send(flow, random.one_in(30));
        }
        REQUIRE(sender.needless <= 10);
        REQUIRE(warned.needless <= 10);
    }
}

// It polls its stations in order, but now and then one has nothing to say.
TEST_CASE("lzs_needless_resets_end_when_the_line_is_clean") {
    Random random(28);
    ByFlow sender(lzs_options({{8}}));
    const auto poll = [&](unsigned turns) {
        for (unsigned turn = 0; turn < turns; turn++) {
            if (!random.one_in(20))
                sender.send(turn % 8 + 1);
        }
        return std::exchange(sender.needless, 0);
    };
    REQUIRE(poll(2000) == 0);
    sender.send(8, true);
    REQUIRE(poll(1200) > 0);
    REQUIRE(poll(2000) == 0);
}

TEST_CASE("lzs_our_choice_by_content_draws_next_to_no_needless_resets") {
    Random random(29);
    const traffic::Packets packets = traffic::interleaved(random, 2000, 12, 600);
    for (const bool lossy : {false, true}) {
        Pair pair(lzs_options({{16}}));
        std::set<unsigned> used;
        std::set<unsigned> spoilt;
        unsigned needless = 0;
        const auto reset = [&](unsigned history, u8 id) {
            needless += !spoilt.erase(history);
            pair.receive(pair.send(reset_command(history, id, 4)));
        };
        for (unsigned count = 0; count < 2000; count++) {
            const Octets frame = pair.send(packets[count / 12 * 12 + random.below(8)]);
            used.insert(frame[2]);
            if (lossy && random.one_in(50)) {
                spoilt.insert(frame[2]);
            } else if (const Received got = pair.receive(frame); got.fault) {
                spoilt.insert(frame[2]);
                reset(got.report().history, got.report().id);
            }
            const Octets list = pair.rx->missed();
            for (usize at = 0; at < list.size(); at += 2)
                reset(list[at], list[at + 1]);
        }
        REQUIRE(used.size() > 2);
        REQUIRE(needless <= (lossy ? 20 : 0));
    }
}

// VJ must toss headers that imply their slot after a frame that is known to be missing from just
// before them, as after a bad FCS. A skipped turn is a silent loss, as on a link without CCP, and
// there TCP's checksum is the guard. When its gap shows, a lap later, tossing would cure nothing.
static Octets vj_header(bool names_slot) {
    return hex(names_slot ? "002d 4f 03" : "002d 0f") + text("rests on the frame a lap before it");
}

TEST_CASE("lzs_a_skipped_turn_tosses_no_vj_header") {
    Laps laps;
    laps.send(vj_header(true));
    REQUIRE(laps.passes(vj_header(false)));
    laps.answer();
    for (unsigned count = 0; count < 20; count++)
        REQUIRE(laps.passes(vj_header(false)));
}

TEST_CASE("lzs_a_discarded_frame_tosses_vj_headers_in_every_history") {
    Laps laps;
    laps.lose(1);
    laps.pass(7);
    const Received got = laps.receive(laps.send(laps.packet));
    REQUIRE(got.fault == PPPCOMP_BAD_SEQUENCE);
    for (unsigned count = 0; count < 3; count++)
        REQUIRE(laps.receive(laps.send(vj_header(false))).fault == PPPCOMP_VJ_TOSSED);
    REQUIRE(laps.passes(vj_header(true)));

    // What was tossed is in its history all the same.
    laps.receive(laps.send(reset_command(1, got.report().id, 0)));
    for (unsigned count = 0; count < 20; count++)
        REQUIRE(laps.passes(vj_header(false)));
}

TEST_CASE("lzs_a_gap_in_a_lone_history_tosses_vj_headers_even_if_they_decode") {
    Pair pair(lzs_options());
    REQUIRE(pair.passes(vj_header(true)));
    pair.send(vj_header(true));
    pair.tx->reset();
    REQUIRE(pair.receive(pair.send(vj_header(false))).fault == PPPCOMP_VJ_TOSSED);
    REQUIRE(pair.passes(vj_header(true)));
}

TEST_CASE("lzs_a_lossy_link_takes_at_most_one_and_a_half_mib") {
    const Pair most(lzs_options({{72}, PPPCOMP_LZS_BEST, PPPCOMP_LZS_IN_TURN}));
    constexpr usize kModulesOwn = 8192; // A state's head, and the rest of its last page.
    REQUIRE(most.tx->memory() + most.rx->memory() + 2 * kModulesOwn <= 3 << 19);
}

} // namespace pppcomp::testing
