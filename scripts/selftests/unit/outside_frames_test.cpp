// SPDX-License-Identifier: GPL-2.0-only OR MIT
// Whole sessions that other compressors made: isdn4linux's LZS, and RFC 1977's reference code.
#include <sstream>

#include "support/linux_bsd.hpp"
#include "support/sha256.hpp"
#include "unit/harness.hpp"

namespace pppcomp::testing {

// A line of the file is a packet, and what went on the wire for it.
static void receive_session(const std::string& name, const char* option, usize lines) {
    std::istringstream file(shared_file("vectors/lzs-i4l-" + name + ".hex"));
    Pair pair(hex(option));
    usize line = 0;
    for (std::string packet, frame; file >> packet >> frame;) {
        CAPTURE(name);
        line++;
        CAPTURE(line);
        REQUIRE(pair.receive(hex(frame)) == hex(packet));
    }
    REQUIRE(pair.rx->stats().compressed_packets + pair.rx->stats().native_packets == lines);
    REQUIRE(pair.rx->stats().compressed_packets > lines * 3 / 4);
}

TEST_CASE("lzs_receives_isdn4linux" * NeedsShared{"vectors/lzs-i4l-h1-sequence.hex"}) {
    receive_session("h1-sequence", "1105000103", 380);
    receive_session("h1-extended", "1105000104", 100);
    receive_session("h8-sequence", "1105000803", 39);
    receive_session("h300-sequence", "1105012c03", 39);
}

// Runs of packets from small and large alphabets, which fill and clear every size of dictionary.
static traffic::Packets synthetic_packets() {
    u32 state = 1;
    auto next = [&] { return (state = state * 1103515245 + 12345) >> 16 & 0x7fff; };
    traffic::Packets packets;
    for (unsigned i = 0; i < 6000; i++) {
        Octets payload(1 + next() % 1500);
        const unsigned symbols = i % 10 == 9 ? 256 : std::array{4, 16, 256, 8}[i / 500 % 4];
        for (u8& octet : payload)
            octet = next() % symbols;
        packets.push_back(traffic::packet_of(payload));
    }
    return packets;
}

// The sum of what goes on the wire, each frame behind its length. Our receiver must follow it all.
static std::string bsd_stream_sum(unsigned width, const traffic::Packets& packets) {
    Pair pair(bsd_options(width));
    Octets stream;
    for (const Octets& packet : packets) {
        const Octets frame = pair.send(packet);
        REQUIRE(pair.receive(frame) == packet);
        append(stream, two_octets(frame.size()) + frame);
    }
    return to_hex(reference::sha256(stream));
}

TEST_CASE("bsd_is_the_reference_code_at_every_width") {
    const std::pair<unsigned, std::string> sums[] = {
        {16, "1db0a375ca6f7a1a32c1bf77f4d1f609c8c5060e94cff4ec8d0f6752c13fef8e"},
        {15, "6b27c8ca98e70e687a9e24ea6b8ed86d5059f9e83bb1f6a2a693ce4830f7d581"},
        {12, "3e2caaca301049f8a3b5779ff60fa70f43299ec52099c6abafbebc1dbf25d8fc"},
        {9, "259ddedf44482f39711d7f95e57e9626d7843b8705d601a1db750b53c3333dc1"}};
    const traffic::Packets packets = synthetic_packets();
    // A slow run keeps to 16 bits, which nothing else checks against outside bytes.
    for (usize i = 0; i < max<usize>(scaled(std::size(sums)), 1); i++)
        REQUIRE(bsd_stream_sum(sums[i].first, packets) == sums[i].second);

    // Between those widths the reference is the kernel's port of that code.
    for (const unsigned width : {10, 11, 13, 14}) {
        Pair pair(bsd_options(width));
        const auto theirs = reference::linux_bsd_compressor(width);
        for (usize i = 0; i < scaled(packets.size()); i++) {
            const Octets frame = reference::wire_of(*theirs, packets[i], kProtocolSize + pair.mru);
            REQUIRE(pair.send(packets[i]) == frame);
            REQUIRE(pair.receive(frame) == packets[i]);
        }
    }
}

TEST_CASE("bsd_is_the_reference_code_on_calgary" * NeedsShared{"vectors/bsd-rfc1977.txt"}) {
    const traffic::Packets packets = traffic::cut(text(shared_file("corpus/calgary.bin")), 1500);
    std::istringstream file(shared_file("vectors/bsd-rfc1977.txt"));
    std::vector<std::string> rows;
    for (std::string line; std::getline(file, line);) {
        if (line.starts_with("calgary "))
            rows.push_back(line.substr(line.find(' ')));
    }
    REQUIRE(rows.size() == 4);
    for (usize i = 0; i < scaled(rows.size()); i++)
        REQUIRE(bsd_stream_sum(std::stoi(rows[i]), packets) == rows[i].substr(rows[i].size() - 64));
}

} // namespace pppcomp::testing
