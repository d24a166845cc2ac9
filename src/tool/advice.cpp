// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "tool/advice.hpp"

#include <algorithm>

#include "tool/forecast.hpp"

namespace pppcomp::tool {
namespace {

// By how much a method must beat no compression.
constexpr double kMargin = 1.02;
constexpr u64 kFewestPackets = 20;
constexpr u64 kFewestOctets = 2000;

// Of the packets. Less than the one point that is meant, since a forecast may be out.
constexpr double kMostGivenUp = 0.007;
// Fewer datagrams than this share are strays among TCP's packets.
constexpr double kFewDatagrams = 0.05;

constexpr const char* kLossyLzsPeer =
    "pppcomp's plugin too; with another Stac LZS (RFC 1974) peer, loss may stop compression";

struct Candidate {
    const Method* method; // Null for no compression.
    double delivered;
    double cost;
};

// TCP delivers everything in the end, so only its cost counts. With no loss the ratio says it all.
Candidate weigh(const Method* method, const Forecaster& line) {
    const Forecast forecast = method ? line.with(*method) : line.without_ccp();
    const bool all_arrives = forecast.delivered == 1 || line.datagram_share() < kFewDatagrams;
    return {method, all_arrives ? 1 : line.datagrams_delivered(forecast),
            forecast.cost / (method ? 1 : kMargin)};
}

// Delivery comes first: these give up next to nothing against the best.
std::vector<Candidate> short_list(const Sample& sample, const Forecaster& line, bool only_lzs) {
    std::vector<Candidate> list{weigh(nullptr, line)};
    for (const Method& method : sample.methods) {
        if (!only_lzs || method.family == Method::Family::kLzs)
            list.push_back(weigh(&method, line));
    }
    double most = 0;
    for (const Candidate& each : list)
        most = max(most, each.delivered);
    std::erase_if(list,
                  [&](const Candidate& each) { return each.delivered < most - kMostGivenUp; });
    return list;
}

Candidate cheapest(const std::vector<Candidate>& list) {
    return *std::min_element(list.begin(), list.end(), [](const auto& one, const auto& other) {
        return one.cost < other.cost;
    });
}

Choice choose(const Method* method, const Forecaster& line) {
    if (!method)
        return {false, "none", "noccp", "nothing"};
    const bool adapts =
        method->family == Method::Family::kLzs && method->has_history && line.histories() != 1;
    return {true, method->name, method->options, adapts ? kLossyLzsPeer : method->far_end,
            line.without_ccp().octets / line.with(*method).octets};
}

bool is_deflate(const Candidate& candidate) {
    return candidate.method && candidate.method->family == Method::Family::kDeflate;
}

bool deflate_will_do(const std::vector<Candidate>& list) {
    const Candidate best = cheapest(list);
    const auto deflate = std::find_if(list.begin(), list.end(), is_deflate);
    return best.method && !is_deflate(best) && deflate != list.end() &&
           deflate->cost < kMargin * best.cost;
}

std::string why_withheld(const Sample& sample) {
    if (sample.left_out.is_much_beside(sample.packets, sample.ip_octets))
        return "more than a quarter of the traffic was left out";
    if (sample.packets < kFewestPackets || sample.ip_octets < kFewestOctets)
        return "the sample is too small; it takes " + std::to_string(kFewestPackets) +
               " packets and " + std::to_string(kFewestOctets) + " bytes";
    return {};
}

// These hold with a verdict or without.
std::vector<std::string> notes_on(const Sample& sample, const Arguments& arguments) {
    std::vector<std::string> notes = arguments.doubts;
    if (sample.decompressed)
        notes.push_back("This link is compressed already: " + std::to_string(sample.decompressed) +
                        " frames were decompressed first. The savings are against no compression, "
                        "and not on top of what it has.");
    if (sample.compressed_inside)
        notes.push_back(std::to_string(sample.compressed_inside) +
                        " packets carry a tunnel that is compressed already, or encrypted. Little "
                        "but their headers can shrink.");
    if (sample.has_only_lzs())
        notes.emplace_back("Over PPPoE and L2TP pppd turns off VJ, Deflate and BSD-Compress. So "
                           "this is counted without VJ, and only LZS can be advised.");
    return notes;
}

} // namespace

double ratio_of(const Sample& sample, const Method& method) {
    return static_cast<double>(sample.uncompressed.octets) /
           static_cast<double>(method.sent.octets);
}

Advice advise(const Sample& sample, const Arguments& arguments) {
    Advice advice;
    advice.notes = notes_on(sample, arguments);
    advice.withheld = why_withheld(sample);
    if (!advice.withheld.empty())
        return advice;

    const Forecaster line(sample, arguments);
    const auto list = short_list(sample, line, sample.has_only_lzs());
    advice.best = choose(cheapest(list).method, line);
    advice.lzs_only = choose(cheapest(short_list(sample, line, true)).method, line);
    if (arguments.loss)
        advice.loss = {line.in_flight(), line.without_ccp().delivered,
                       line.with(sample.methods.back()).delivered,
                       line.with(sample.methods.front()).delivered, line.histories()};

    if (sample.on_pppoe_or_l2tp && !sample.has_only_lzs())
        advice.notes.emplace_back(
            "Some of this traffic crossed PPPoE or L2TP, where pppd has only LZS. To ask about "
            "that link, capture it alone.");
    if (deflate_will_do(list))
        advice.notes.emplace_back(
            "Deflate, which needs nothing installed, is within 2% of the best.");
    if (arguments.speed > 0 &&
        line.datagrams_delivered(line.without_ccp()) < line.without_ccp().delivered - kMostGivenUp)
        advice.notes.emplace_back(
            "Without compression the datagrams come faster than this line can carry them.");
    return advice;
}

} // namespace pppcomp::tool
