// SPDX-License-Identifier: GPL-2.0-only OR MIT
// pppcomp decode: a recording or capture in, the same frames decompressed out.
#include <cinttypes>

#include "capture/capture.hpp"
#include "capture/recording.hpp"
#include "tool/commands.hpp"
#include "tool/follower.hpp"

namespace pppcomp::tool {
namespace {

std::unique_ptr<FrameSource> open_source(Input& input) {
    if (input.kind() == Input::Kind::kCapture)
        return std::make_unique<CaptureReader>(input);
    if (input.kind() == Input::Kind::kRecording)
        return std::make_unique<RecordingReader>(input.open_stream(), input.name());
    throw input.foreign("a pppd recording, or a pcap or pcapng capture");
}

} // namespace

Problems decode(const Arguments& arguments) {
    Input input(arguments.input);
    if (input.is_same_file(arguments.output))
        throw Error(arguments.output + ": writing there would destroy the input");
    const std::unique_ptr<FrameSource> source = open_source(input);
    CaptureWriter writer(arguments.output);
    FILE* const report = arguments.output == "-" ? stderr : stdout;
    u64 written = 0;
    u64 damaged = 0;

    Follower follower([&](const Frame& frame, const std::string& event) {
        input.hide_progress();
        std::fprintf(report, "frame %" PRIu64, frame.number);
        if (frame.number != written + 1)
            std::fprintf(report, " (%" PRIu64 " in the output)", written + 1);
        static const char* const kWays[] = {", received", ", sent", ""};
        std::fprintf(report, "%s: %s\n", kWays[static_cast<int>(frame.way)], event.c_str());
    });
    Problems problems = read_frames(*source, input, [&](const Frame& frame) {
        damaged += frame.damaged;
        if (frame.ppp && !frame.packet.empty()) {
            writer.write(frame, follower.follow(frame));
            written++;
        }
    });
    writer.finish();

    std::fprintf(report,
                 "%" PRIu64 " frames written: %" PRIu64 " decompressed, %" PRIu64
                 " left compressed\n",
                 written, follower.decompressed, follower.left_compressed);
    if (damaged)
        std::fprintf(report, "%" PRIu64 " left out for a wrong FCS (line noise, or modem chat)\n",
                     damaged);
    if (!written && problems.empty())
        problems.push_back(input.name() + ": no PPP frames; capture the PPPoE or serial side of " +
                           "the link, since ppp0 itself shows packets already decompressed");
    return problems;
}

} // namespace pppcomp::tool
