// SPDX-License-Identifier: GPL-2.0-only OR MIT
// Trying the frame after a gap departs from section 2.5.3.3. Nothing wrong may come of it, and a
// peer that keeps to that section must not mind how we send.
#include <optional>

#include "support/unruly_line.hpp"
#include "unit/harness.hpp"

namespace pppcomp::testing {

TEST_CASE("lzs_delivers_nothing_wrong_whatever_the_line_does") {
    const usize seeds = max<usize>(scaled(500), 4);
    usize after_gaps = 0;
    for (usize seed = 0; seed < seeds; seed++) {
        CAPTURE(seed);
        Random random(seed);
        UnrulyLine line([&](unsigned bound) { return random.below(bound); });
        for (unsigned steps = 0; steps < 150; steps++)
            line.step();
        REQUIRE(line.recovers());
        REQUIRE(line.wrong == 0);
        after_gaps += line.after_gaps;
    }
    REQUIRE(after_gaps > 5 * seeds);
}

// How many of the hundred packets after an outage come out wrong, with no reset to help.
static unsigned wrong_after_losing(unsigned count, const lzs::Settings& settings) {
    Pair pair(lzs_options(settings));
    const auto packet = [](unsigned serial) {
        return hex("0021") + Octets(40) + text("pay ") + Octets(8, serial < 100 ? '1' : '9');
    };
    unsigned wrong = 0;
    for (unsigned serial = 0; serial < 200 + count; serial++) {
        const Octets frame = pair.send(packet(serial));
        if (serial - 100 >= count) {
            const Received got = pair.receive(frame);
            wrong += !got.fault && got.packet != packet(serial);
        }
    }
    return wrong;
}

TEST_CASE("lzs_in_turn_detects_256_losses_in_a_row") {
    REQUIRE(wrong_after_losing(256, {{1}}) > 0);
    for (const u16 histories : {3, 16, 17, 32, 72}) {
        CAPTURE(histories);
        const lzs::Settings settings{{histories}, 0, PPPCOMP_LZS_IN_TURN};
        for (const unsigned count : {255, 256, 257})
            REQUIRE(wrong_after_losing(count, settings) == 0);
    }
    // It takes 256 laps.
    REQUIRE(wrong_after_losing(256 * 15, {{16}, 0, PPPCOMP_LZS_IN_TURN}) > 0);
}

// RFC 1974 to the letter, for sequence numbers and up to 255 histories. It shares nothing with
// ours.
class StrictReceiver {
public:
    explicit StrictReceiver(unsigned histories) : histories_(histories) {}

    // Each history that wants a reset, and its identifier.
    std::map<unsigned, u8> requests;

    std::optional<Octets> take(const Octets& frame) {
        if (protocol_of(frame) == protocol::kCcp) {
            REQUIRE(frame.size() == 8);
            const auto request = requests.find(frame[7]);
            if (request != requests.end() && request->second == frame[3])
                requests.erase(request);
            histories_.at(frame[7] - 1).text.clear();
        }
        if (protocol_of(frame) != protocol::kCompressed)
            return frame;
        History& history = histories_.at(frame[2] - 1);
        if (std::exchange(history.expected, frame[3] + 1) != frame[3])
            requests.emplace(frame[2], ++last_id_);
        if (requests.contains(frame[2]))
            return std::nullopt;
        return expand(Bytes(frame).from(4), history.text);
    }

private:
    struct History {
        Octets text;
        u8 expected = 1;
    };

    static Octets expand(Bytes block, Octets& text) {
        usize at = 0;
        const auto take = [&](unsigned width) {
            REQUIRE(at + width <= 8 * block.size());
            unsigned value = 0;
            for (; width; width--, at++)
                value = value << 1 | (block[at / 8] >> (7 - at % 8) & 1);
            return value;
        };
        const usize start = text.size();
        for (;;) {
            if (!take(1)) {
                text.push_back(take(8));
                continue;
            }
            const unsigned offset = take(take(1) ? 7 : 11);
            if (!offset)
                return to_octets(Bytes(text).from(start));
            unsigned length = 2 + take(2);
            length += length == 5 ? take(2) : 0;
            for (unsigned nibble = length == 8 ? 15 : 0; nibble == 15; length += nibble)
                nibble = take(4);
            REQUIRE(offset <= text.size());
            while (length--)
                text.push_back(u8{text[text.size() - offset]});
        }
    }

    std::vector<History> histories_;
    u8 last_id_ = 0;
};

// Returns how many frames it discards for each that the line loses.
static double serve_strict_receiver(const lzs::Settings& settings, u8 round_trip) {
    Random random(31);
    Pair pair(lzs_options(settings));
    StrictReceiver receiver(settings.option.histories);
    double lost = 0;
    double discarded = 0;
    for (const Octets& reading : traffic::telemetry(random, max<usize>(scaled(4000), 400))) {
        // The zeros make it shrink even where it rests on no other.
        const Octets packet = random.one_in(40) ? traffic::packet_of(traffic::noise(random, 500))
                                                : reading + Octets(20);
        const Octets frame = pair.send(packet);
        if (random.one_in(30)) {
            lost++;
            continue;
        }
        const std::optional<Octets> got = receiver.take(frame);
        REQUIRE(got.value_or(packet) == packet);
        discarded += !got;
        for (const auto& [history, id] : std::map(receiver.requests))
            receiver.take(pair.send(reset_command(history, id, round_trip)));
    }
    REQUIRE(pair.tx->stats().compressed_packets > 10 * pair.tx->stats().native_packets);
    return discarded / lost;
}

// It sees a loss only at that history's next frame, and that frame is all that it discards.
TEST_CASE("lzs_suits_a_receiver_that_keeps_strictly_to_the_rfc") {
    for (const u16 histories : {2, 16, 72}) {
        for (const u8 flags : {0, PPPCOMP_LZS_IN_TURN}) {
            for (const u8 round_trip : {1, 60}) {
                CAPTURE(histories);
                const double cost = serve_strict_receiver({{histories}, 0, flags}, round_trip);
                REQUIRE((cost > 0.3 && cost <= 1));
            }
        }
    }
}

} // namespace pppcomp::testing
