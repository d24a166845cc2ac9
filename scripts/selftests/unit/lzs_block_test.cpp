// SPDX-License-Identifier: GPL-2.0-only OR MIT
// The bit stream, against outside bytes and against the grammar.
#include "lzs/decoder.hpp"
#include "lzs/encoder.hpp"
#include "support/cheapest.hpp"
#include "unit/harness.hpp"

namespace pppcomp::testing {

static Received decode_block(const Octets& block, lzs::Window& history, usize room = 5000) {
    Octets out(room);
    const Result result = lzs::decode(block, 0, history, out);
    out.resize(result.size);
    return {result.fault, out};
}

static Received decode_block(const Octets& block) {
    lzs::Window history;
    return decode_block(block, history);
}

static void check_vectors(const std::string& name) {
    const std::string file = shared_file("vectors/" + name);
    lzs::Window history;
    usize count = 0;
    for (usize at = 0, end = 0; (end = file.find('\n', at)) != std::string::npos; at = end + 1) {
        const std::string line = file.substr(at, end - at);
        const usize space = line.find(' ');
        if (line.empty()) {
            history.clear();
            continue;
        }
        const Octets plain = hex(line.substr(0, space));
        REQUIRE(decode_block(hex(line.substr(space)), history, plain.size()) == plain);
        count++;
    }
    REQUIRE(count > 100);
}

TEST_CASE("lzs_decodes_openconnect" * NeedsShared{"vectors/lzs-openconnect.hex"}) {
    check_vectors("lzs-openconnect.hex");
}

TEST_CASE("lzs_decodes_cmcqueen" * NeedsShared{"vectors/lzs-cmcqueen.hex"}) {
    check_vectors("lzs-cmcqueen.hex");
}

TEST_CASE("lzs_decodes_the_qic_122_example") {
    REQUIRE(decode_block(hex("20 90 88 38 1c 21 e2 5c 15 80")) == text("ABAAAAAACABABABA"));
}

static const std::string kLiteralA = "0 01000001 ";
static const std::string kEnd = " 110000000";

TEST_CASE("lzs_lengths_are_those_of_the_specification") {
    const std::pair<const char*, usize> lengths[] = {{"00", 2},
                                                     {"01", 3},
                                                     {"10", 4},
                                                     {"1100", 5},
                                                     {"1101", 6},
                                                     {"1110", 7},
                                                     {"1111 0000", 8},
                                                     {"1111 1110", 22},
                                                     {"1111 1111 0000", 23},
                                                     {"1111 1111 1110", 37},
                                                     {"1111 1111 1111 0000", 38}};
    for (const auto& [code, length] : lengths) {
        const Octets plain(1 + length, 'A');
        const Octets block = bits((kLiteralA + "11 0000001 ").append(code).append(kEnd));
        REQUIRE(decode_block(block) == plain);
        REQUIRE(decode_block(bits((kLiteralA + "10 00000000001 ").append(code).append(kEnd))) ==
                plain);
        for (const lzs::Level level : {PPPCOMP_LZS_DEFAULT, PPPCOMP_LZS_BEST}) {
            std::vector<u16> memory(sizeof(lzs::ParseTable) / 2);
            Arena arena(memory.data());
            Octets out(block.size());
            lzs::Encoder(level, arena).encode(plain, *std::make_unique<lzs::MatchFinder>(), out);
            REQUIRE(out == block);
        }
    }
}

TEST_CASE("lzs_refuses_offsets_past_the_history") {
    REQUIRE(decode_block(bits("11 0000001 00" + kEnd)).fault == PPPCOMP_BAD_OFFSET);
    REQUIRE(decode_block(bits(kLiteralA + "11 0000010 00" + kEnd)).fault == PPPCOMP_BAD_OFFSET);
    REQUIRE(decode_block(bits(kLiteralA + "10 00000000000 00" + kEnd)).fault == PPPCOMP_BAD_OFFSET);

    std::string literals;
    for (unsigned i = 0; i < 2046; i++)
        literals += kLiteralA;
    const std::string furthest = "10 11111111111 00" + kEnd;
    REQUIRE(decode_block(bits(literals + furthest)).fault == PPPCOMP_BAD_OFFSET);
    REQUIRE(decode_block(bits(literals + kLiteralA + furthest)) == Octets(2049, 'A'));
}

TEST_CASE("lzs_refuses_a_block_cut_anywhere") {
    const Octets block = hex("20 90 88 38 1c 21 e2 5c 15 80");
    for (usize size = 0; size < block.size(); size++)
        REQUIRE(decode_block(to_octets(Bytes(block).first(size))).fault == PPPCOMP_TRUNCATED);
    REQUIRE(decode_block(bits(kLiteralA + "11 0000001") + Octets(3000, 0xff)).fault);
}

TEST_CASE("lzs_best_is_within_a_hair_of_the_cheapest_parse") {
    Random random(4);
    Pair pair(lzs_options({{}, PPPCOMP_LZS_BEST}));
    Octets history;
    usize cheapest = 0;
    usize ours = 0;
    for (unsigned i = 0; i < 60; i++) {
        const Octets packet = traffic::segment(1, i, traffic::prose(random, 600));
        append(history, packet);
        cheapest += reference::cheapest_block(history, history.size() - packet.size());
        ours += pair.send(packet).size() - 3;
    }
    REQUIRE(ours >= cheapest);
    REQUIRE(ours <= cheapest + cheapest / 200);
}

} // namespace pppcomp::testing
