// SPDX-License-Identifier: GPL-2.0-only OR MIT
// The tool's readers: pppd's recording, the link layers, and the follower behind both.
#include <pcap/dlt.h>

#include "capture/link_layer.hpp"
#include "capture/recording.hpp"
#include "fuzz/fuzz.hpp"
#include "tool/follower.hpp"

namespace pppcomp::fuzz {

static void inspect(tool::Follower& follower, const tool::Frame& frame) {
    REQUIRE(tool::find_datagram(frame.packet).packet.size() <= frame.packet.size());
    if (frame.ppp && !frame.packet.empty())
        REQUIRE(!follower.follow(frame).empty());
}

void recording(Script& script) {
    tool::Follower follower([](const tool::Frame&, const std::string&) {});
    // A fuzzer seldom hits on a right FCS, so most frames come by way of a link layer.
    constexpr int kLinks[] = {DLT_EN10MB, DLT_LINUX_SLL,    DLT_LINUX_SLL2, DLT_RAW,      DLT_NULL,
                              DLT_PPP,    DLT_PPP_WITH_DIR, DLT_PPP_PPPD,   DLT_PPP_ETHER};
    for (u8 step = 0; (step = script.octet()) != 0;) {
        tool::Frame frame;
        frame.cut = step >= 0xf0;
        tool::unwrap(kLinks[step % std::size(kLinks)], script.piece(), frame);
        inspect(follower, frame);
    }

    Octets file = script.all();
    if (file.empty())
        return;
    tool::RecordingReader reader(fmemopen(file.data(), file.size(), "r"), "file");
    try {
        for (tool::Frame frame; reader.next(frame);)
            inspect(follower, frame);
    } catch (const tool::Error& error) {
        REQUIRE(std::string(error.what()).starts_with("file: "));
    }
}

} // namespace pppcomp::fuzz
