// SPDX-License-Identifier: GPL-2.0-only OR MIT
// The bit stream, against outside bytes and against the grammar.
#include <array>
#include <bitset>

#include "lzs/decoder.hpp"
#include "lzs/encoder.hpp"
#include "support/cheapest.hpp"
#include "support/corpus.hpp"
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

static Octets encode_block(lzs::Level level, Bytes plain, lzs::MatchFinder& history) {
    std::vector<u16> memory(lzs::Encoder::extra_memory(level) / sizeof(u16));
    Arena arena(memory.data());
    Octets block(2 * plain.size() + 2);
    block.resize(lzs::Encoder(level, arena).encode(plain, history, block));
    return block;
}

static Octets encode_block(lzs::Level level, const Octets& plain) {
    return encode_block(level, plain, *std::make_unique<lzs::MatchFinder>());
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

static const lzs::Level kLevels[] = {PPPCOMP_LZS_FAST, PPPCOMP_LZS_DEFAULT, PPPCOMP_LZS_BEST};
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
        for (const lzs::Level level : kLevels)
            REQUIRE(encode_block(level, plain) == block);
    }
}

// Reads the tokens with none of the decoder's code.
static usize longest_match_in(const Octets& block) {
    usize at = 0;
    auto take = [&](unsigned width) {
        unsigned value = 0;
        for (; width; width--, at++)
            value = value << 1 | (block.at(at / 8) >> (7 - at % 8) & 1);
        return value;
    };
    for (usize longest = 0;;) {
        if (!take(1)) {
            take(8);
            continue;
        }
        if (!take(take(1) ? 7 : 11))
            return longest;
        usize length = 2 + take(2);
        if (length == 5)
            length += take(2);
        for (unsigned nibble = length == 8 ? 15 : 0; nibble == 15; length += nibble)
            nibble = take(4);
        longest = max(longest, length);
    }
}

TEST_CASE("lzs_makes_no_match_longer_than_isdn4linux_takes") {
    for (const lzs::Level level : kLevels) {
        const usize longest = longest_match_in(encode_block(level, Octets(20000, 'A')));
        REQUIRE(longest > 1500);
        REQUIRE(longest <= 2048);
    }
}

TEST_CASE("lzs_default_lets_a_match_take_over_from_the_token_before") {
    const Octets start = text("ab.bcdef,");
    std::string literals;
    for (const u8 octet : start)
        literals += "0" + std::bitset<8>(octet).to_string();
    // Greed would take "ab" and then "cdef".
    REQUIRE(encode_block(PPPCOMP_LZS_DEFAULT, start + text("abcdef")) ==
            bits(literals + "0 01100001  11 0000111 1100" + kEnd));
}

// A cleared window still has its old octets, and here they are just what a match would want.
TEST_CASE("lzs_matches_stay_within_a_cleared_history") {
    Random random(5);
    for (const lzs::Level level : kLevels) {
        const auto finder = std::make_unique<lzs::MatchFinder>();
        lzs::Window history;
        for (usize i = 0; i < scaled(20000); i++) {
            if (random.one_in(3)) {
                finder->clear();
                history.clear();
            }
            const Octets plain = traffic::noise(random, 1 + random.below(60), 2 + i % 3);
            REQUIRE(decode_block(encode_block(level, plain, *finder), history, 60) == plain);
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

// The cheapest blocks for the packets, as a share of those that `level` makes.
static double share_of_the_limit(lzs::Level level, const traffic::Packets& packets) {
    Pair pair(lzs_options({{}, static_cast<u8>(level)}));
    Octets history;
    usize cheapest = 0;
    usize ours = 0;
    for (const Octets& packet : packets) {
        append(history, packet);
        cheapest += reference::cheapest_block(history, history.size() - packet.size());
        ours += pair.send(packet).size() - 3;
    }
    REQUIRE(ours >= cheapest);
    return static_cast<double>(cheapest) / static_cast<double>(ours);
}

TEST_CASE("lzs_is_near_the_cheapest_parse_of_text") {
    Random random(4);
    traffic::Packets packets;
    for (unsigned i = 0; i < 60; i++)
        packets.push_back(traffic::segment(1, i, traffic::prose(random, 600)));
    REQUIRE(share_of_the_limit(PPPCOMP_LZS_BEST, packets) >= 0.998);
    REQUIRE(share_of_the_limit(PPPCOMP_LZS_DEFAULT, packets) >= 0.96);
}

TEST_CASE("lzs_best_is_near_the_cheapest_parse_of_records_full_of_zeros") {
    Octets file(15000);
    for (usize at = 0; at < file.size(); at += 64)
        file[at] = 1 + at / 64;
    REQUIRE(share_of_the_limit(PPPCOMP_LZS_BEST, traffic::cut(file, 1500)) >= 0.998);
}

TEST_CASE("lzs_keeps_its_ratio_on_the_corpus" * NeedsShared{"corpus/mqtt.pcap"}) {
    // The floors are what version 1.0.0 reached, for each of kLevels.
    const std::pair<std::string, std::array<double, 3>> files[] = {
        {"dns.pcap", {1.755, 1.816, 1.841}},
        {"http-dns-mix.pcap", {2.785, 3.125, 3.167}},
        {"http-site.pcap", {1.321, 1.359, 1.369}},
        {"mqtt.pcap", {2.896, 3.185, 3.246}}};
    for (const auto& file : files) {
        const auto directions = traffic::corpus_packets(text(shared_file("corpus/" + file.first)));
        for (usize i = 0; i < file.second.size(); i++) {
            usize plain = 0;
            usize wire = 0;
            for (const traffic::Packets& packets : directions) {
                Pair pair(lzs_options({{}, static_cast<u8>(kLevels[i])}));
                for (const Octets& packet : packets) {
                    plain += packet.size();
                    wire += pair.send(packet).size();
                }
            }
            CAPTURE(file.first);
            REQUIRE(static_cast<double>(plain) / static_cast<double>(wire) >= file.second[i]);
        }
    }
}

} // namespace pppcomp::testing
