// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "tool/advice.hpp"

#include <algorithm>

namespace pppcomp::tool {
namespace {

// By how much a method must beat no compression.
constexpr double kMargin = 1.02;
constexpr u64 kFewestPackets = 20;
constexpr u64 kFewestOctets = 2000;

// A lost frame stops its history for the round trip that a reset takes. With several histories the
// sender moves on to another, and so fewer frames are caught. The constants are fitted to a
// simulation of the real sender and receiver.
double delivered_share(unsigned histories, double loss, double in_flight) {
    if (histories == 0)
        return 1 - loss;
    const double cost = histories == 1 || in_flight > 255
                            ? in_flight / histories + 2
                            : (max(1.0, in_flight / (histories - 1)) + 3) / 2;
    return min(1 - loss, 1 / (1 + 1.2 * loss * cost));
}

double goodput(const Choice& choice) {
    return choice.ratio * choice.delivered;
}

Choice choose(const Sample& sample, const Method& method, double delivered) {
    return {true, method.name, method.options, method.far_end, ratio_of(sample, method), delivered};
}

template <typename Predicate>
Choice best_of(const Sample& sample, double delivered, Predicate admits) {
    const Method* best = &sample.methods[0];
    for (const Method& method : sample.methods) {
        if (admits(method) && method.sent.octets < best->sent.octets)
            best = &method;
    }
    return choose(sample, *best, delivered);
}

Choice best_lzs(const Sample& sample, double delivered) {
    return best_of(sample, delivered,
                   [](const Method& method) { return method.family == Method::Family::kLzs; });
}

// The plugin finds its own count of histories, unless it is given one, so none is advised. VJ loses
// packets of its own after a loss.
Choice lossy_choice(const Sample& sample, unsigned histories, double loss, double in_flight) {
    const Method& method = sample.lossy_lzs[histories > 0];
    Choice choice = choose(sample, method, delivered_share(histories, loss, in_flight));
    if (sample.vj_packets)
        choice.options += " novj";
    if (histories > 1) { // Each frame names its history, and spreading them costs about a tenth.
        choice.ratio = 0.9 * static_cast<double>(sample.uncompressed.octets) /
                       static_cast<double>(method.sent.octets + sample.packets);
    }
    return choice;
}

LossAdvice advise_on_loss(const Sample& sample, double loss) {
    const double in_flight = sample.in_flight();
    const auto delivered = [&](unsigned histories) {
        return delivered_share(histories, loss, in_flight);
    };
    LossAdvice advice{in_flight, delivered(1), 1, best_lzs(sample, delivered(1))};
    const auto consider = [&](unsigned histories) {
        const Choice choice = lossy_choice(sample, histories, loss, in_flight);
        if (goodput(choice) > goodput(advice.choice)) {
            advice.histories = histories;
            advice.choice = choice;
        }
    };
    if (delivered(1) >= 0.97)
        return advice;
    if (in_flight >= 2) {
        unsigned histories = 8;
        while (delivered(histories) < delivered(PPPCOMP_LZS_MAX_TX_HISTORIES) - 0.02)
            histories = min<unsigned>(2 * histories, PPPCOMP_LZS_MAX_TX_HISTORIES);
        consider(histories);
    }
    consider(0);
    return advice;
}

// After a loss VJ spoils the rest of a connection's round trip, much as a single history does.
Choice without_ccp(const Sample& sample, double loss, double delivered_by_one) {
    const double vj_share =
        static_cast<double>(sample.vj_packets) / static_cast<double>(sample.packets);
    const double vj_ratio =
        static_cast<double>(sample.ip_octets) / static_cast<double>(sample.uncompressed.octets);
    const Choice with_vj{false,   "none",
                         "noccp", "nothing",
                         1,       vj_share * delivered_by_one + (1 - vj_share) * (1 - loss)};
    const Choice without{false, "none", "noccp novj", "nothing", 1 / vj_ratio, 1 - loss};
    return goodput(without) > kMargin * goodput(with_vj) ? without : with_vj;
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

void add_notes(const Sample& sample, Advice& advice) {
    const Method& deflate =
        *std::find_if(sample.methods.begin(), sample.methods.end(), [](const Method& method) {
            return method.family == Method::Family::kDeflate;
        });
    const Choice plain_linux =
        choose(sample, deflate, advice.loss ? advice.loss->delivered_by_one : 1);
    if (sample.has_only_lzs())
        return;
    if (sample.on_pppoe_or_l2tp)
        advice.notes.emplace_back(
            "Some of this traffic crossed PPPoE or L2TP, where pppd has only LZS. To ask about "
            "that link, capture it alone.");
    if (advice.best.worthwhile && advice.best.method != deflate.name &&
        kMargin * goodput(plain_linux) > goodput(advice.best))
        advice.notes.emplace_back(
            "Deflate, which needs nothing installed, is within 2% of the best.");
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

    if (arguments.loss)
        advice.loss = advise_on_loss(sample, *arguments.loss);
    const double delivered = advice.loss ? advice.loss->delivered_by_one : 1;
    advice.lzs_only = advice.loss ? advice.loss->choice : best_lzs(sample, delivered);
    advice.best = best_of(sample, delivered, [](const Method&) { return true; });
    if (sample.has_only_lzs() || goodput(advice.lzs_only) > goodput(advice.best))
        advice.best = advice.lzs_only;

    const Choice none = without_ccp(sample, arguments.loss.value_or(0), delivered);
    for (Choice* const choice : {&advice.best, &advice.lzs_only}) {
        if (goodput(*choice) <= kMargin * goodput(none))
            *choice = none;
    }
    add_notes(sample, advice);
    return advice;
}

} // namespace pppcomp::tool
