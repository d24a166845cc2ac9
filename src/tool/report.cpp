// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "tool/report.hpp"

#include <cinttypes>
#include <cstdio>
#include <utility>

#include "tool/forecast.hpp"

namespace pppcomp::tool {
namespace {

double bytes_saved(const Sample& sample, const Method& method) {
    return static_cast<double>(sample.uncompressed.octets) -
           static_cast<double>(method.sent.octets);
}

double seconds_saved(const Forecaster& line, const Method& method) {
    return line.without_ccp().seconds - line.with(method).seconds;
}

void print_sample(const Sample& sample, const Arguments& arguments) {
    std::printf("%" PRIu64 " IP packets, %" PRIu64 " bytes", sample.packets, sample.ip_octets);
    if (sample.uncompressed.octets != sample.ip_octets)
        std::printf(", or %" PRIu64 " after VJ header compression", sample.uncompressed.octets);
    std::printf("; %" PRIu64 " other frames left out\n", sample.left_out.frames());
    for (const LeftOut::Reason& reason : sample.left_out.reasons()) {
        if (reason.frames)
            std::printf("%8" PRIu64 " %s\n", reason.frames, reason.text);
    }
    if (arguments.speed > 0)
        std::printf("%.1f s at %.0f bit/s (framing %s, %u bits an octet)\n",
                    Forecaster(sample, arguments).without_ccp().seconds, arguments.speed,
                    name_of(arguments.framing), bits_per_octet(arguments.framing));
    if (arguments.loss && arguments.rtt)
        std::printf("The line loses %s of its frames, and a round trip takes %s\n",
                    as_percent(*arguments.loss).c_str(), as_time(*arguments.rtt).c_str());
}

void print_methods(const Sample& sample, const Arguments& arguments) {
    const Forecaster line(sample, arguments);
    std::printf("\n%-9s %6s %13s%s%s  pppd options\n", "method", "ratio", "bytes saved",
                arguments.speed > 0 ? "    time saved" : "", arguments.loss ? "  arrive" : "");
    for (const Method& method : sample.methods) {
        std::printf("%-9s %6.3f %13.0f", method.name, ratio_of(sample, method),
                    bytes_saved(sample, method));
        if (arguments.speed > 0)
            std::printf(" %11.1f s", seconds_saved(line, method));
        if (arguments.loss)
            std::printf(" %6.1f%%", 100 * line.with(method).delivered);
        const bool available = !sample.has_only_lzs() || method.family == Method::Family::kLzs;
        std::printf("  %s\n", available ? method.options.c_str() : "(not over PPPoE or L2TP)");
    }
}

void print_choice(const char* heading, const Choice& choice) {
    std::printf("%s: %s saves %.0f%%. Give pppd: %s\n", heading, choice.method.c_str(),
                100 - 100 / choice.ratio, choice.options.c_str());
}

void print_far_end(const Choice& choice) {
    std::printf("  The far end needs %s.\n", choice.far_end.c_str());
}

void print_lzs_only(const Advice& advice) {
    constexpr const char* kHeading = "With a peer that has only LZS";
    if (!advice.lzs_only.worthwhile) {
        std::printf("%s: not worth it. Give pppd: %s\n", kHeading, advice.lzs_only.options.c_str());
        return;
    }
    print_choice(kHeading, advice.lzs_only);
    if (advice.lzs_only.far_end != advice.best.far_end)
        print_far_end(advice.lzs_only);
}

void print_loss(const LossAdvice& loss) {
    std::printf("\nOn this line %.1f%% of the packets arrive with no compression, and %.1f%% with "
                "LZS.\n",
                100 * loss.delivered_plain, 100 * loss.delivered_by_lzs);
    std::printf("Deflate and BSD-Compress deliver %.1f%%: after a loss they discard what is on its "
                "way.\n",
                100 * loss.delivered_by_one);
    std::puts(
        "TCP sends again what is missing, which takes time; other packets are gone.\n"
        "The ratios and bytes above are a clean line's; the rest allows for loss.\n"
        "The plugin adapts to loss by itself, unless it is given lzs-histories or lzs-check.");
}

void print_advice(const Sample& sample, const Advice& advice) {
    if (advice.loss)
        print_loss(*advice.loss);
    if (!advice.withheld.empty()) {
        std::printf("\nNo verdict: %s.\n", advice.withheld.c_str());
    } else if (!advice.best.worthwhile) {
        std::printf("\nNot worth turning on: no method saves 2%%%s. Give pppd: %s\n",
                    advice.loss ? " and delivers as well" : "", advice.best.options.c_str());
    } else {
        print_choice("\nWorth turning on", advice.best);
        print_far_end(advice.best);
        if (!sample.has_only_lzs())
            print_lzs_only(advice);
    }
    for (const std::string& note : advice.notes)
        std::puts(note.c_str());
}

// Every string in the JSON is our own, and needs no escape.

const char* truth(bool value) {
    return value ? "true" : "false";
}

void print_json_line(const Tally& tally, const Forecast& forecast, const Arguments& arguments) {
    std::printf("\"line_bytes\": %" PRIu64 ", \"seconds\": %.3f, ",
                tally.line_bits / bits_per_octet(arguments.framing), forecast.seconds);
}

void print_json_sample(const Sample& sample, const Arguments& arguments) {
    std::printf("  \"packets\": %" PRIu64 ",\n  \"bytes\": %" PRIu64 ",\n  \"ip_bytes\": %" PRIu64
                ",\n  \"vj\": %s,\n  ",
                sample.packets, sample.uncompressed.octets, sample.ip_octets,
                truth(sample.has_vj()));
    if (arguments.loss && arguments.rtt)
        std::printf("\"loss_percent\": %g,\n  \"rtt_seconds\": %g,\n  ", 100 * *arguments.loss,
                    *arguments.rtt);
    if (arguments.speed > 0) {
        print_json_line(sample.uncompressed, Forecaster(sample, arguments).without_ccp(),
                        arguments);
        std::printf("\"framing\": \"%s\",\n  ", name_of(arguments.framing));
    }
    std::printf("\"frames_left_out\": %" PRIu64 ",\n  \"left_out\": {", sample.left_out.frames());
    const char* comma = "";
    for (const LeftOut::Reason& reason : sample.left_out.reasons()) {
        if (reason.frames)
            std::printf("%s\"%s\": %" PRIu64, std::exchange(comma, ", "), reason.key,
                        reason.frames);
    }
    std::puts("},");
}

void print_json_methods(const Sample& sample, const Arguments& arguments) {
    const Forecaster line(sample, arguments);
    std::printf("  \"methods\": [");
    for (const Method& method : sample.methods) {
        std::printf("%s\n    {\"name\": \"%s\", \"ratio\": %.4f, \"wire_bytes\": %" PRIu64
                    ", \"bytes_saved\": %.0f, ",
                    &method == sample.methods.data() ? "" : ",", method.name,
                    ratio_of(sample, method), method.sent.octets, bytes_saved(sample, method));
        if (arguments.speed > 0) {
            print_json_line(method.sent, line.with(method), arguments);
            std::printf("\"seconds_saved\": %.3f, ", seconds_saved(line, method));
        }
        if (arguments.loss)
            std::printf("\"delivered\": %.3f, ", line.with(method).delivered);
        std::printf("\"pppd_options\": \"%s\"}", method.options.c_str());
    }
    std::puts("\n  ],");
}

void print_json_choice(const char* key, const Choice& choice) {
    std::printf("  \"%s\": {\"worthwhile\": %s, \"method\": \"%s\", \"pppd_options\": \"%s\", "
                "\"far_end\": \"%s\"},\n",
                key, truth(choice.worthwhile), choice.method.c_str(), choice.options.c_str(),
                choice.far_end.c_str());
}

void print_json_advice(const Advice& advice) {
    print_json_choice("advice", advice.best);
    print_json_choice("lzs_advice", advice.lzs_only);
    if (const auto& loss = advice.loss)
        std::printf(
            "  \"loss\": {\"packets_per_round_trip\": %.1f, \"delivered_with_one_history\": "
            "%.3f, \"lzs_histories\": %u, \"delivered\": %.3f},\n",
            loss->in_flight, loss->delivered_by_one, loss->histories, loss->delivered_by_lzs);
    if (!advice.withheld.empty())
        std::printf("  \"no_verdict\": \"%s\",\n", advice.withheld.c_str());
    std::printf("  \"notes\": [");
    for (const std::string& note : advice.notes)
        std::printf("%s\"%s\"", &note == advice.notes.data() ? "" : ", ", note.c_str());
    std::puts("]");
}

} // namespace

void print_table(const Sample& sample, const Advice& advice, const Arguments& arguments) {
    print_sample(sample, arguments);
    print_methods(sample, arguments);
    print_advice(sample, advice);
}

void print_json(const Sample& sample, const Advice& advice, const Arguments& arguments) {
    std::puts("{");
    print_json_sample(sample, arguments);
    print_json_methods(sample, arguments);
    print_json_advice(advice);
    std::puts("}");
}

} // namespace pppcomp::tool
