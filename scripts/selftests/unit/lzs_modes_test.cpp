// SPDX-License-Identifier: GPL-2.0-only OR MIT
// No mode sends much more than one history with sequence numbers, beyond its longer header.
#include "support/corpus.hpp"
#include "unit/harness.hpp"

namespace pppcomp::testing {

// As if each frame had the header of the usual mode.
static double octets_sent(lzs::Option option, const std::vector<traffic::Packets>& directions) {
    const usize extra = option.header_size() - lzs::Option().header_size();
    usize total = 0;
    for (const traffic::Packets& packets : directions) {
        const auto sender = make_compressor(lzs_options({option}));
        u8 frame[kProtocolSize + 1500];
        for (const Octets& packet : Span<const Octets>(packets).at_most(scaled(20000))) {
            const usize size = sender->compress(packet, frame);
            total += size ? size - extra : packet.size();
        }
    }
    return static_cast<double>(total);
}

static void require_no_mode_loses(const std::vector<traffic::Packets>& directions) {
    const double usual = octets_sent({}, directions);
    REQUIRE(usual > 0);
    REQUIRE(octets_sent({1, PPPCOMP_LZS_EXTENDED}, directions) <= 1.02 * usual);
    for (const u16 histories : {2, 3, 8, 32, 256}) {
        CAPTURE(histories);
        REQUIRE(octets_sent({histories}, directions) <= 1.01 * usual);
    }
}

TEST_CASE("lzs_no_mode_loses_on_the_corpus" * NeedsShared{"corpus/mqtt.pcap"}) {
    for (const std::string name :
         {"calgary.bin", "dns.pcap", "ftp-control.pcap", "http-dns-mix.pcap", "http-site.pcap",
          "modbus.pcap", "mqtt.pcap", "tls.pcap"}) {
        CAPTURE(name);
        require_no_mode_loses(traffic::corpus_packets(text(shared_file("corpus/" + name))));
    }
}

TEST_CASE("lzs_no_mode_loses_on_built_traffic") {
    Random random(20);
    traffic::Packets short_flows;
    traffic::Packets mixed;
    for (u32 serial = 0; serial < 500; serial++) {
        short_flows.push_back(traffic::segment(serial / 2, serial, traffic::prose(random, 30)));
        mixed.push_back(traffic::any_packet(random, 500));
    }
    require_no_mode_loses({short_flows});
    require_no_mode_loses({mixed});
    require_no_mode_loses({traffic::telemetry(random, 500)});
    require_no_mode_loses({traffic::cut(traffic::prose(random, 60000), 1500)});
    require_no_mode_loses({traffic::interleaved(random, 300, 3, 200)});
    require_no_mode_loses({traffic::interleaved(random, 300, 60, 400)});
}

// Each packet looks like a flow that was crowded out, and no third one comes to profit by the move.
TEST_CASE("lzs_no_mode_loses_on_text_that_is_sent_twice") {
    Random random(21);
    traffic::Packets packets;
    for (unsigned file = 0; file < 8; file++) {
        const traffic::Packets once = traffic::cut(traffic::prose(random, 12000), 600);
        for (unsigned copy = 0; copy < 2; copy++)
            packets.insert(packets.end(), once.begin(), once.end());
    }
    require_no_mode_loses({packets});
}

} // namespace pppcomp::testing
