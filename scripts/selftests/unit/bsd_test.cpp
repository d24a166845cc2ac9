// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "bsd/dictionary.hpp"
#include "support/linux_bsd.hpp"
#include "unit/harness.hpp"

namespace pppcomp::testing {

// Sends `packet` through Linux's compressor and ours, and Linux's frame through our decompressor.
struct Trio {
    explicit Trio(unsigned width)
        : ours(bsd_options(width)), theirs(reference::linux_bsd_compressor(width)) {}

    Octets pass(const Octets& packet) {
        Octets frame = reference::wire_of(*theirs, packet, kProtocolSize + ours.mru);
        REQUIRE(ours.send(packet) == frame);
        REQUIRE(ours.receive(frame) == packet);
        return frame;
    }

    Pair ours;
    std::unique_ptr<Compressor> theirs;
};

TEST_CASE("bsd_is_linux_byte_for_byte_through_many_clears") {
    for (unsigned width = 9; width <= 15; width++) {
        Random random(width);
        Trio trio(width);
        // A probe shrinks only while the dictionary remembers the one before.
        const Octets probe = traffic::packet_of(Octets(1500, 0xee));
        const usize from_nothing = trio.pass(probe).size();
        unsigned forgotten = 0;
        const usize rounds = 3 + scaled(20);
        for (usize round = 0; round < rounds; round++) {
            for (unsigned i = 0; i < 150; i++)
                trio.pass(traffic::any_packet(random, 1500));
            for (unsigned i = 0; i < 30; i++)
                trio.pass(traffic::packet_of(traffic::noise(random, 1500)));
            forgotten += trio.pass(probe).size() >= from_nothing;
        }
        REQUIRE(forgotten >= rounds / 2);
        trio.theirs->reset();
        trio.ours.reset(0);
        REQUIRE(trio.pass(probe).size() == from_nothing);
    }
}

// The counters age at 8 MiB without a clear. A ratio that keeps rising gets there with the
// dictionary full; what follows then clears it at a point that depends on the aged counters.
TEST_CASE("bsd_is_linux_byte_for_byte_as_the_counters_age") {
    for (unsigned width = 9; width <= (scaled(50) == 50 ? 15 : 9); width++) {
        Random random(width);
        Trio trio(width);
        const Octets easy = traffic::packet_of(Octets(1500));
        const Octets harder = traffic::packet_of(Octets(1500, 1));
        for (unsigned i = 0; i < 12; i++)
            trio.pass(easy);
        for (unsigned i = 0; i < 1U << (width - 9); i++)
            trio.pass(traffic::packet_of(traffic::noise(random, 700)));
        usize last = 0;
        for (unsigned i = 0; i < 7600; i++)
            last = trio.pass(easy).size();
        REQUIRE(last < 60);
        for (unsigned i = 0; i < 300; i++) {
            trio.pass(random.one_in(40) ? harder : easy);
            trio.pass(Octets(easy.begin(), easy.begin() + 700 + i));
        }
    }
}

TEST_CASE("bsd_is_linux_byte_for_byte_on_calgary" * NeedsShared{"corpus/calgary.bin"}) {
    const Octets file = text(shared_file("corpus/calgary.bin"));
    for (unsigned width = 9; width <= 15; width++) {
        Trio trio(width);
        for (const Octets& packet : traffic::cut(Bytes(file).first(scaled(file.size())), 1500))
            trio.pass(packet);
    }
}

TEST_CASE("bsd_takes_no_more_memory_than_linux") {
    for (unsigned width = 9; width <= 15; width++) {
        const Pair ours(bsd_options(width));
        REQUIRE(ours.tx->memory() <= reference::linux_bsd_compressor(width)->memory());
        REQUIRE(ours.rx->memory() <= reference::linux_bsd_decompressor(width)->memory());
    }
}

static Octets bsd_frame(const std::vector<unsigned>& codes, unsigned sequence = 0) {
    std::string digits;
    for (const unsigned code : codes) {
        for (int bit = 8; bit >= 0; bit--)
            digits += static_cast<char>('0' + (code >> bit & 1));
    }
    return hex("00fd") + two_octets(sequence) + bits(digits, true);
}

static Received bsd_alone(const Octets& frame) {
    return Pair(bsd_options(12)).receive(frame);
}

TEST_CASE("bsd_takes_a_code_one_past_the_dictionary_and_no_further") {
    REQUIRE(bsd_alone(bsd_frame({0x21, 'a', 258})) == hex("0021 616161"));
    REQUIRE(bsd_alone(bsd_frame({0x21, 'a', 259})).fault == PPPCOMP_BAD_CODE);
    REQUIRE(bsd_alone(bsd_frame({257})).fault == PPPCOMP_BAD_CODE);
}

TEST_CASE("bsd_refuses_bad_frames_until_reset") {
    const std::pair<Octets, Fault> frames[] = {{hex("00fd 00"), PPPCOMP_TRUNCATED},
                                               {bsd_frame({}), PPPCOMP_TRUNCATED},
                                               {hex("00fd 0000 10"), PPPCOMP_TRUNCATED},
                                               {bsd_frame({256}), PPPCOMP_TRUNCATED},
                                               {bsd_frame({0x21}, 1), PPPCOMP_BAD_SEQUENCE},
                                               {bsd_frame({0x21, 256, 'a'}), PPPCOMP_BAD_CODE},
                                               {bsd_frame({0xfd, 'a'}), PPPCOMP_BAD_PROTOCOL},
                                               {bsd_frame({0x00, 0x21}), PPPCOMP_BAD_PROTOCOL}};
    for (const auto& [frame, fault] : frames) {
        Pair pair(bsd_options(12));
        const Received refused = pair.receive(frame);
        REQUIRE(refused.fault == fault);
        REQUIRE(refused.packet.empty());
        pair.receive(hex("0021 45"));
        REQUIRE(pair.receive(bsd_frame({0x21})).fault == PPPCOMP_AWAITING_RESET);
        pair.reset(0);
        REQUIRE(pair.receive(bsd_frame({0x21})) == hex("0021"));
    }
}

TEST_CASE("bsd_forgets_what_a_failed_frame_defined") {
    Random random(15);
    Pair pair(bsd_options(12));
    for (usize size = 100; size < 1500; size += 100) {
        const Octets packet = traffic::packet_of(traffic::noise(random, size, 4));
        REQUIRE(pair.receive(pair.send(packet + Octets(1500))).fault == PPPCOMP_TOO_LONG);
        pair.reset(0);
        // As a native packet, the same octets look up every key that the failure left behind.
        Octets scrap(kProtocolSize);
        REQUIRE(pair.tx->compress(packet, scrap) == 0);
        REQUIRE(pair.receive(packet) == packet);
        REQUIRE(pair.passes(packet));
        pair.reset(0);
    }
}

TEST_CASE("bsd_clear_code_empties_the_dictionary") {
    Pair pair(bsd_options(12));
    REQUIRE(!pair.receive(bsd_frame({0x21, 'a', 256})).fault);
    REQUIRE(pair.receive(bsd_frame({257}, 1)).fault == PPPCOMP_BAD_CODE);
}

TEST_CASE("bsd_full_9_bit_dictionary_stays_at_9_bits") {
    // Each code after the first defines the same string again, until there is no room.
    Pair pair(bsd_options(9));
    REQUIRE(pair.receive(bsd_frame(std::vector(400, 0x21U))) == hex("00") + Octets(400, 0x21));
    REQUIRE(pair.receive(bsd_frame({511, 257, 'a'}, 1)) == hex("00 2121 2121 61"));
}

// It takes the seed to arrange this: every slot that a search would try is filled first.
TEST_CASE("bsd_search_is_bounded_whatever_collides") {
    std::vector<u32> memory(bsd::Dictionary::memory_for(12) / sizeof(u32));
    Arena arena(memory.data());
    bsd::Dictionary dictionary(12, 1, arena);
    unsigned taken = 0;
    for (const u16* slot = nullptr; !*(slot = dictionary.find(0, 0).slot); taken++) {
        unsigned prefix = 0;
        while (dictionary.find(prefix, 1).slot != slot)
            prefix++;
        dictionary.add(dictionary.find(prefix, 1));
    }
    REQUIRE(taken == 256);
    REQUIRE(!dictionary.find(0, 0).found);
}

TEST_CASE("bsd_16_bits_fills_and_beats_15") {
    Random random(13);
    const traffic::Packets packets = traffic::cut(traffic::prose(random, 600000), 1500);
    Pair wide(bsd_options(16));
    Pair narrow(bsd_options(15));
    for (const Octets& packet : packets) {
        REQUIRE(wide.passes(packet));
        REQUIRE(narrow.passes(packet));
    }
    REQUIRE(wide.tx->stats().compressed_bytes < narrow.tx->stats().compressed_bytes);
}

} // namespace pppcomp::testing
