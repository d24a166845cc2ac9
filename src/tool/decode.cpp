// SPDX-License-Identifier: GPL-2.0-only OR MIT
// pppcomp decode: a recording or capture in, the same frames as plain packets out.
#include <cinttypes>

#include "capture/pcap.hpp"
#include "tool/commands.hpp"

namespace pppcomp::tool {
namespace {

using capture::Omission;

// The output, and the report on it.
class Transcript {
public:
    Transcript(capture::Files& input, capture::Output& output, FILE* report)
        : input_(input), writer_(output), report_(report) {}

    void write(const Frame& frame, const Treatment& treatment) {
        writer_.write(frame);
        written++;
        decompressed_ += treatment.decompressed;
        after_gaps_ += treatment.after_gap;
        rebuilt_ += treatment.rebuilt;
        joined_ += treatment.joined;
        left_[treatment.left]++;
    }

    void leave_out(const Frame& frame) {
        omitted_[frame.omission]++;
        if (frame.omission == Omission::kDamaged)
            note({frame.number, 0, frame.way}, "wrong FCS");
        if (frame.omission == Omission::kUnfinished)
            note({frame.number, 0, frame.way}, "cut off where another file or call begins");
        if (frame.omission == Omission::kPartial)
            note({frame.number, 0, Way::kUnknown},
                 "a tunnel's IP datagram lacks fragments, or has more than " +
                     std::to_string(capture::IpFragments::kMaxFragments));
    }

    void note(const Place& place, const std::string& event) {
        static const char* const kWays[] = {", received", ", sent", ""};
        input_.hide_progress();
        std::fprintf(report_, "frame %" PRIu64, place.frame);
        if (place.output && place.output != place.frame)
            std::fprintf(report_, " (%" PRIu64 " in the output)", place.output);
        std::fprintf(report_, "%s: %s\n", kWays[static_cast<int>(place.way)], event.c_str());
    }

    void sum_up(const Directions& directions) {
        std::fprintf(report_,
                     "%" PRIu64 " frames written: %" PRIu64 " decompressed, %" PRIu64
                     " left compressed\n",
                     written, decompressed_, left_[Treatment::Left::kCompressed]);
        const std::pair<u64, const char*> lines[] = {
            {after_gaps_, "decompressed after a gap, needing nothing from the missing frames"},
            {rebuilt_, "VJ headers rebuilt"},
            {left_[Treatment::Left::kVj], "VJ headers left as they were"},
            {joined_, "packets taken out of multilink"},
            {left_[Treatment::Left::kFragment], "multilink fragments left as they were"},
            {omitted_[Omission::kDamaged], "left out for a wrong FCS (line noise, or modem chat)"},
            {omitted_[Omission::kCopy],
             "left out as copies from another interface or a mirror port"},
            {omitted_[Omission::kUnknownLink], "left out for a link type that is not supported"},
            {directions.worked_out, "directions worked out, since the file marks none; \"sent\" is "
                                    "only a name for one end"},
            {directions.ambiguous, "of those are ambiguous, and were guessed"}};
        for (const auto& [count, text] : lines) {
            if (count)
                std::fprintf(report_, "%" PRIu64 " %s\n", count, text);
        }
    }

    bool any_damaged() { return omitted_[Omission::kDamaged] != 0; }

    // How many frames needed decoding, if none of them could be.
    u64 all_undecoded() {
        if (decompressed_)
            return 0;
        return left_[Treatment::Left::kCompressed] + (rebuilt_ ? 0 : left_[Treatment::Left::kVj]);
    }

    u64 written = 0;
    u64 too_deep = 0;
    bool overflowed = false;

private:
    capture::Files& input_;
    capture::PcapWriter writer_;
    FILE* report_;
    u64 decompressed_ = 0;
    u64 after_gaps_ = 0;
    u64 rebuilt_ = 0;
    u64 joined_ = 0;
    std::map<Treatment::Left, u64> left_;
    std::map<Omission, u64> omitted_;
};

// The PPP links at one depth. Wireshark opens a tunnel inside a link by itself, so of the links in
// there, only the packets that it could not show are written, each after the one that carried it.
class Level final : public Listener {
public:
    Level(Transcript& transcript, unsigned depth) : transcript_(transcript), depth_(depth) {}

    void take(Frame&& frame, const Treatment& treatment) override {
        if (!frame.is_ppp() || frame.packet.empty()) {
            if (frame.packet.empty())
                transcript_.leave_out(frame);
            return;
        }
        if (depth_ == capture::kMaxNesting) {
            transcript_.too_deep++;
            return;
        }
        if (depth_ == 0 || treatment.changed())
            transcript_.write(frame, treatment);
        if (!capture::Datagram::parse(frame.packet, frame.cut))
            return;
        if (!inner_)
            inner_ = std::make_unique<Level>(transcript_, depth_ + 1);
        frame.carrier = capture::Carrier::kNotPpp;
        inner_->pipeline.add(std::move(frame));
    }

    void note(const Place& place, const std::string& event) override {
        transcript_.note(place, depth_ ? "in a tunnel: " + event : event);
    }

    Place place_of(const Frame& frame) const override {
        return {frame.number, transcript_.written + (depth_ == 0), frame.way};
    }

    void finish_inner_levels() {
        for (Level* level = inner_.get(); level; level = level->inner_.get()) {
            level->pipeline.finish();
            transcript_.overflowed |= level->pipeline.overflowed();
        }
    }

    Pipeline pipeline{*this, Pipeline::Open::kAllTunnels};

private:
    Transcript& transcript_;
    unsigned depth_;
    std::unique_ptr<Level> inner_;
};

} // namespace

Problems decode(const Arguments& arguments) {
    for (const std::string& path : arguments.inputs) {
        if (capture::is_same_file(path, arguments.output))
            throw Error(arguments.output + ": writing there would destroy the input");
    }
    capture::Files input(arguments.inputs);
    capture::Output output(arguments.output);
    Transcript transcript(input, output,
                          capture::Output::is_standard_output(arguments.output) ? stderr : stdout);

    Level links(transcript, 0);
    Problems problems = links.pipeline.read(input);
    links.finish_inner_levels();
    output.flush();

    if (transcript.too_deep)
        problems.push_back(nested_too_deep(input, transcript.too_deep));
    if (transcript.overflowed)
        problems.push_back(too_many_sessions(input));
    if (!transcript.written && problems.empty())
        problems.push_back(
            input.name() +
            (transcript.any_damaged()
                 ? ": no PPP frames with a right FCS"
                 : ": no PPP frames, so nothing to decode; Wireshark and pppcomp estimate "
                   "read the file as it is. To see a link's compression, capture its "
                   "serial, PPPoE or tunnel side, not ppp0"));
    const u64 undecoded = transcript.all_undecoded();
    if (undecoded && problems.empty())
        problems.push_back(input.name() + ": nothing could be decoded of " +
                           std::to_string(undecoded) +
                           " compressed frames; the capture must start before the link comes up, "
                           "and the method be Stac LZS, BSD-Compress or Deflate");
    if (!problems.empty() && output.replaces_something()) {
        problems.push_back(printable(arguments.output) + " is left as it was" +
                           (transcript.written && !undecoded
                                ? "; give -o a new name to keep what could be decoded"
                                : ""));
    } else if (transcript.written) {
        output.keep();
    }
    transcript.sum_up(links.pipeline.directions());
    return problems;
}

} // namespace pppcomp::tool
