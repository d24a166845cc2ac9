// SPDX-License-Identifier: GPL-2.0-only OR MIT
// pppcomp estimate: what each method would make of a file's IP traffic.
#include "tool/commands.hpp"
#include "tool/report.hpp"

namespace pppcomp::tool {
namespace {

std::string why_no_packets(const LeftOut& left_out) {
    std::string text = "the file holds no IP packets that can be used";
    for (const LeftOut::Reason& reason : left_out.reasons()) {
        if (reason.frames)
            text += "; " + std::to_string(reason.frames) + " " + reason.text;
    }
    return text;
}

} // namespace

Problems estimate(const Arguments& arguments) {
    capture::Files input(arguments.inputs);
    Sample sample(arguments);
    Problems problems = Pipeline(sample, Pipeline::Open::kNoneOnPppInterfaces).read(input);
    sample.finish();

    const LeftOut& left_out = sample.left_out;
    if (problems.empty() && !sample.packets)
        problems.push_back(input.name() + ": " + why_no_packets(left_out));
    if (LeftOut::is_much(left_out.undecoded(), sample.packets))
        problems.push_back(
            input.name() + ": " + std::to_string(left_out.undecoded()) +
            " frames could not be decoded; capture on ppp0, which shows every packet plain");
    if (sample.packets)
        (arguments.json ? print_json : print_table)(sample, advise(sample, arguments), arguments);
    return problems;
}

} // namespace pppcomp::tool
