// SPDX-License-Identifier: GPL-2.0-only OR MIT
// RFC 1974's frames. Those that the receiver gets here are written out by hand.
#include "lzs/check.hpp"
#include "unit/harness.hpp"

namespace pppcomp::testing {

// A block of literals.
static Octets literal_block(const Octets& plain) {
    std::string digits;
    for (const u8 octet : plain) {
        for (int bit = 8; bit >= 0; bit--)
            digits += static_cast<char>('0' + (octet >> bit & 1));
    }
    return bits(digits + "110000000");
}

static Octets lzs_frame(const std::string& header, const Octets& plain = hex("0021 45")) {
    return hex("00fd" + header) + literal_block(plain);
}

static Octets run_packet(usize size = 100) {
    return traffic::packet_of(Octets(size, 'a'));
}

TEST_CASE("lzs_check_values_are_the_published_ones") {
    REQUIRE(lzs::crc(text("123456789")) == 0x906e); // CRC-16/X-25's catalogue value.
    REQUIRE(lzs::lcb(text("123456789")) == 0xce);
    // 31 is taken for a one-octet protocol, and is checked as it was compressed.
    const Octets packet = hex("00") + text("123456789");
    REQUIRE(Pair(hex("1105000102")).receive(lzs_frame("6e90", text("123456789"))) == packet);
    REQUIRE(Pair(hex("1105000101")).receive(lzs_frame("ce", text("123456789"))) == packet);
}

TEST_CASE("lzs_headers_have_the_fields_that_were_agreed") {
    const std::pair<const char*, const char*> headers[] = {
        {"1105000000", ""},       {"1105000003", "01"},     {"1105000103", "01"},
        {"1105000101", "de"},     {"1105000203", "0101"},   {"110500ff03", "0101"},
        {"1105010003", "000101"}, {"1105ffff03", "000101"}, {"1105000104", "a000"}};
    const Octets block =
        bits("0 00000000 0 00100001 0 01100001 11 0000001 1111 1111 1111 0001 110000000");
    for (const auto& [options, header] : headers)
        REQUIRE(Pair(hex(options)).send(run_packet(40)) == hex("00fd") + hex(header) + block);
}

TEST_CASE("lzs_wrong_check_value_delivers_nothing_until_reset") {
    for (const char* options : {"1105000101", "1105000102"}) {
        Pair pair(hex(options));
        Octets frame = pair.send(run_packet());
        frame[2] ^= 1;
        const Received refused = pair.receive(frame);
        REQUIRE(refused.fault == PPPCOMP_BAD_CHECK);
        REQUIRE(refused.packet == hex("00fd 4c5a5321 0001 01 06 01"));
        REQUIRE(pair.receive(pair.send(run_packet())).fault == PPPCOMP_AWAITING_RESET);
        pair.reset(1);
        REQUIRE(pair.passes(run_packet()));
    }
}

// Section 2.5.3.3.1, with identifiers 1 and 2 for 200 and 201.
TEST_CASE("lzs_follows_the_trace_in_the_specification") {
    Pair pair(lzs_options());
    auto receive = [&](u8 sequence) {
        // Those that follow a gap rest on what was lost.
        Octets frame = sequence == 104 || sequence == 107
                           ? hex("00fd 00") + bits("11 0000011 01 110000000")
                           : lzs_frame("00");
        frame[2] = sequence;
        return pair.receive(frame);
    };
    REQUIRE(!receive(101).fault);
    REQUIRE(!receive(102).fault);
    const Received first = receive(104);
    REQUIRE(first.fault == PPPCOMP_BAD_SEQUENCE);
    REQUIRE(first.report().id == 1);
    const Received waiting = receive(105);
    REQUIRE(waiting.fault == PPPCOMP_AWAITING_RESET);
    REQUIRE(waiting.report().id == 1);
    pair.reset(1);
    const Received second = receive(107);
    REQUIRE(second.fault == PPPCOMP_BAD_SEQUENCE);
    REQUIRE(second.report().id == 2);
    REQUIRE(receive(108).fault == PPPCOMP_AWAITING_RESET);
    REQUIRE(receive(109).fault == PPPCOMP_AWAITING_RESET);
    pair.reset(2);
    REQUIRE(!receive(110).fault);
    REQUIRE(!receive(111).fault);
}

TEST_CASE("lzs_takes_a_frame_after_a_gap_only_if_it_rests_on_nothing_before") {
    const Octets match = bits("11 0000011 01 110000000");
    Pair pair(lzs_options());
    REQUIRE(!pair.receive(lzs_frame("01")).fault);
    REQUIRE(!pair.receive(lzs_frame("03")).fault);
    REQUIRE(pair.receive(hex("00fd 04") + match) == hex("0021 45"));
    REQUIRE(!pair.receive(lzs_frame("06")).fault);
    // The history holds that frame alone.
    REQUIRE(pair.receive(hex("00fd 07") + bits("11 0000110 01 110000000")).fault ==
            PPPCOMP_BAD_OFFSET);
}

TEST_CASE("lzs_sequence_runs_on_over_resets_and_native_packets") {
    Random random(5);
    Pair pair(lzs_options());
    const usize from_nothing = Pair(lzs_options()).send(run_packet()).size();
    for (unsigned i = 1; i < 600; i++) {
        const Octets frame = pair.send(run_packet());
        REQUIRE(frame[2] == i % 256);
        REQUIRE(frame.size() == from_nothing);
        REQUIRE(!pair.receive(frame).fault);
        const Octets noise = traffic::packet_of(traffic::noise(random, 1500));
        if (i % 2)
            pair.reset(0);
        else
            REQUIRE(pair.send(noise) == noise);
    }
}

TEST_CASE("lzs_only_the_right_reset_ack_ends_a_failure") {
    Pair pair(hex("1105000303"));
    REQUIRE(pair.receive(hex("00fd 02")).report().history == 2);
    REQUIRE(pair.receive(hex("00fd 03")).report().id == 2);
    unsigned sequence = 0;
    auto stopped = [&](u8 history) {
        Octets frame = lzs_frame("0000");
        frame[2] = history;
        frame[3] = history == 2 ? sequence++ : 0;
        return pair.receive(frame).fault == PPPCOMP_AWAITING_RESET;
    };
    REQUIRE(!stopped(1));
    for (const char* wrong : {"0f020006 0002", "0f010006 0003", "0f010006 0000", "0f010006 0004",
                              "0f090004", "0e010006 0002", "0f010007 0002", "0f010003", "0f01"}) {
        pair.receive(hex("80fd") + hex(wrong));
        REQUIRE(stopped(2));
    }
    pair.receive(hex("80fd 0f010006 0002"));
    REQUIRE(!stopped(2));
    REQUIRE(stopped(3));
    pair.receive(hex("80fd 0f020004"));
    REQUIRE(!stopped(3));
}

TEST_CASE("lzs_a_stale_bare_ack_does_not_end_a_later_failure") {
    Pair pair(lzs_options());
    pair.reset(1, {});
    REQUIRE(pair.receive(hex("00fd")).report().id == 1);
    REQUIRE(pair.receive(lzs_frame("01")).fault == PPPCOMP_AWAITING_RESET);
}

TEST_CASE("lzs_frame_for_no_history_stops_none") {
    Pair pair(hex("1105010003"));
    for (const Octets& frame : {lzs_frame("0000 01"), lzs_frame("0101 01"), hex("00fd 00")}) {
        const Received refused = pair.receive(frame);
        REQUIRE(refused.fault);
        REQUIRE(refused.report().flags == 0);
    }
    REQUIRE(!pair.receive(lzs_frame("0001 01")).fault);
    REQUIRE(!pair.receive(lzs_frame("0100 01")).fault);
}

TEST_CASE("lzs_without_history_needs_no_order_and_no_ack") {
    Pair pair(hex("1105000003"));
    const Octets first = pair.send(run_packet());
    const Octets second = pair.send(run_packet());
    REQUIRE(first.size() == second.size());
    REQUIRE(pair.receive(second) == run_packet());
    REQUIRE(pair.receive(first) == run_packet());
    REQUIRE(pair.receive(hex("00fd 02") + bits("11 0000011 01 110000000")).fault ==
            PPPCOMP_BAD_OFFSET);
    REQUIRE(pair.receive(second) == run_packet());
}

TEST_CASE("lzs_takes_padding_deleted_zeros_and_short_protocols") {
    Pair pair(hex("1105000000"));
    const Octets packet = hex("0021 45");
    REQUIRE(pair.receive(lzs_frame("") + hex("ff 00 c0 12")) == packet);
    REQUIRE(pair.receive(lzs_frame("", hex("21 45"))) == packet);
    Octets frame = lzs_frame("");
    REQUIRE(frame.back() == 0);
    frame.pop_back();
    REQUIRE(pair.receive(frame) == packet);
    frame.pop_back();
    REQUIRE(pair.receive(frame).fault == PPPCOMP_TRUNCATED);
}

TEST_CASE("lzs_deletes_zeros_and_shortens_only_when_asked") {
    const std::string rest = "0 00100001 0 01100001 11 0000001 1111 1111 0000 110000000";
    const Octets whole = hex("00fd") + bits("0 00000000" + rest);
    REQUIRE(whole.back() == 0);
    REQUIRE(Pair(hex("1105000000")).send(run_packet(24)) == whole);
    REQUIRE(Pair(hex("1105000000 00 01")).send(run_packet(24)) + hex("00") == whole);
    REQUIRE(Pair(hex("1105000000 00 02")).send(run_packet(24)) == hex("00fd") + bits(rest));
    REQUIRE(Pair(hex("1105000104 00 03")).send(run_packet(24)) ==
            hex("00fd a000") + bits("0 00000000" + rest));
    REQUIRE(Pair(hex("1105000000 00 03")).passes(hex("0281") + Octets(50)));
}

TEST_CASE("lzs_refuses_control_protocols_inside") {
    Pair pair(hex("1105000000"));
    for (const char* inner : {"c021 01", "8021 01", "80fd 0f", "00fd 4c", "fd 4c", "fb", "0020"})
        REQUIRE(pair.receive(lzs_frame("", hex(inner))).fault == PPPCOMP_BAD_PROTOCOL);
    for (const char* inner : {"", "00"})
        REQUIRE(pair.receive(lzs_frame("", hex(inner))).fault == PPPCOMP_TRUNCATED);
}

TEST_CASE("lzs_extended_counts_flushes_and_wraps") {
    Random random(6);
    Pair pair(hex("1105000104"));
    for (unsigned i = 0; i < 4100; i++) {
        if (i == 7)
            pair.tx->reset();
        const Octets packet =
            i == 9 ? traffic::packet_of(traffic::noise(random, 300)) : run_packet();
        const Octets frame = pair.send(packet);
        const unsigned flags = i == 9 ? 0x8000 : i == 0 || i == 7 ? 0xa000 : 0x2000;
        REQUIRE(load_be<u16>(&frame[2]) == (flags | i % 4096));
        REQUIRE(pair.receive(frame) == packet);
        REQUIRE((i != 9 || frame == hex("00fd 8009") + packet));
    }
}

TEST_CASE("lzs_extended_recovers_on_bit_a_and_on_nothing_else") {
    Pair pair(hex("1105000104"));
    REQUIRE(!pair.receive(lzs_frame("a001")).fault);
    REQUIRE(pair.receive(hex("00fd 0002 0057 60")) == hex("0057 60"));
    // That frame did not enter the history.
    REQUIRE(pair.receive(hex("00fd 2003") + bits("11 0000011 01 110000000")) == hex("0021 45"));
    REQUIRE(pair.receive(lzs_frame("2005")).fault == PPPCOMP_BAD_SEQUENCE);
    pair.reset(1);
    REQUIRE(pair.receive(lzs_frame("2006")).fault == PPPCOMP_AWAITING_RESET);
    REQUIRE(!pair.receive(lzs_frame("a123")).fault);
    REQUIRE(!pair.receive(lzs_frame("2124")).fault);

    REQUIRE(pair.receive(hex("00fd a125") + bits("11 0000011 01 110000000")).fault ==
            PPPCOMP_BAD_OFFSET); // Bit A emptied the history.
    Octets frame = lzs_frame("a000");
    frame.pop_back();
    REQUIRE(pair.receive(frame).fault == PPPCOMP_TRUNCATED); // No zero is inserted.
    REQUIRE(pair.receive(hex("00fd 8000 0021") + Octets(1501)).fault == PPPCOMP_TOO_LONG);
}

TEST_CASE("lzs_never_passes_the_peers_mru") {
    Random random(7);
    for (const char* options :
         {"1105000103 00 00 0080", "1105000104 00 00 0080", "1105000803 00 00 0080"}) {
        for (usize size = 100; size <= 128; size++) {
            const Octets packet = traffic::packet_of(traffic::noise(random, size));
            REQUIRE(Pair(hex(options)).send(packet).size() <= 130);
        }
    }
}

TEST_CASE("lzs_tosses_vj_headers_that_follow_a_loss") {
    Pair pair(hex("1105000003"));
    u8 sequence = 0;
    auto fault = [&](const char* packet) {
        Octets frame = lzs_frame("00", hex(packet));
        frame[2] = sequence++;
        return pair.receive(frame).fault;
    };
    for (const char* cure : {"002d 4001", "002f 45"}) {
        REQUIRE(!fault("002d 0f11"));
        sequence++;
        REQUIRE(fault("002d 0f11") == PPPCOMP_VJ_TOSSED);
        REQUIRE(!fault("0021 45"));
        REQUIRE(fault("002d 40") == PPPCOMP_VJ_TOSSED);
        REQUIRE(!fault(cure));
    }
    pair.receive(hex("00fd"));
    REQUIRE(fault("002d 0f11") == PPPCOMP_VJ_TOSSED);
    pair.receive(hex("002f 45"));
    REQUIRE(!fault("002d 0f11"));
}

TEST_CASE("lzs_command_clears_one_history_and_sends_what_it_encloses") {
    Pair pair(hex("1105000203"));
    const Octets packet = traffic::segment(1, 0, Octets(99));
    auto size_in = [&](u8 history) {
        Octets frame = pair.send(packet);
        for (unsigned tries = 0; frame[2] != history && tries < 300; tries++)
            frame = pair.send(packet);
        REQUIRE(frame[2] == history);
        return frame.size();
    };
    const usize fresh = size_in(1);
    REQUIRE(pair.send(hex("80fb 0001 c021 0b")) == hex("c021 0b"));
    REQUIRE(size_in(1) == fresh);
    REQUIRE(size_in(2) == fresh);
    REQUIRE(pair.send(hex("80fb 0002 c021 0b")) == hex("c021 0b"));
    REQUIRE(pair.send(hex("80fb 0000 c021")) == hex("c021"));
    REQUIRE(size_in(2) == fresh);
    REQUIRE(size_in(1) < fresh);
    for (const Octets& bad : {hex("80fb 0001 c0"), hex("80fb 0001") + Octets(1503)})
        REQUIRE(pair.send(bad) == bad);
}

} // namespace pppcomp::testing
