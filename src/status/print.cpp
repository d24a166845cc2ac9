// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "status/print.hpp"

#include <cinttypes>
#include <cstdio>

#include <pppcomp/bsd.h>

#include "hosted/printable.hpp"
#include "lzs/options.hpp"

namespace pppcomp::status {
namespace {

struct Method {
    const char* key; // Null if it is not known.
    const char* name;
    std::string mode;
};

// In the words of pppd's log. Of Deflate, only the type may be known.
Method method_of(Bytes option) {
    const auto bits = [&](unsigned mask, unsigned shift, unsigned least) {
        return option.size() > 2 ? std::to_string(((option[2] & mask) >> shift) + least) + " bits"
                                 : "";
    };
    if (lzs::Option::heads(option) && lzs::check_name(lzs::Option::read(option).check)) {
        const lzs::Option lzs = lzs::Option::read(option);
        return {"lzs", "Stac LZS",
                "histories " + std::to_string(lzs.histories) + ", check " +
                    lzs::check_name(lzs.check)};
    }
    switch (option.empty() ? -1 : option[0]) {
    case 0:
        return {"none", "off", ""};
    case PPPCOMP_BSD_OPTION:
        return {"bsd", "BSD-Compress", bits(0x1f, 0, 0)};
    case ccp::kDraftDeflateOption:
    case ccp::kDeflateOption:
        return {"deflate", "Deflate", bits(0xf0, 4, 8)};
    default:
        return {nullptr, "method not known", ""};
    }
}

std::string figure(Count count, bool is_estimate = false) {
    return count ? (is_estimate ? "~" : "") + std::to_string(*count) : "-";
}

void print_method(const char* label, const Direction& direction) {
    const Method method = method_of(direction.option);
    std::string line = method.name;
    if (!method.mode.empty())
        line += " (" + method.mode + ")";
    if (!direction.reason.empty())
        line += (method.mode.empty() ? ": " : ", a fall-back: ") + printable(direction.reason);
    std::printf("  %-8s  %s\n", label, line.c_str());
}

void print_row(const char* label, const std::vector<std::string>& cells) {
    constexpr int kWidths[] = {13, 13, 5, 9, 6, 9, 6};
    std::printf("  %-8s", label);
    for (usize at = 0; at < cells.size(); at++)
        std::printf(" %*s", kWidths[at], cells[at].c_str());
    std::puts("");
}

void print_totals(const char* label, const Direction& direction) {
    char saved[32] = "-";
    if (direction.after && direction.before.value_or(0))
        std::snprintf(saved, sizeof(saved), "%.0f%%",
                      100 - 100.0 * *direction.after / direction.before.value_or(0));
    print_row(label, {figure(direction.before), figure(direction.after), saved,
                      figure(direction.packets), figure(direction.lost, direction.lost_is_estimate),
                      figure(direction.discarded, direction.discarded_is_estimate),
                      figure(direction.resets)});
}

void print_link(const Link& link) {
    std::printf("%s: ", printable(link.name).c_str());
    if (link.has_plugin)
        std::printf("CCP %s", printable(link.state).c_str());
    else
        std::printf("no record from the plugin; savings are since CCP was last negotiated");
    if (link.round_trip)
        std::printf(", round trip %" PRIu64 " ms", *link.round_trip);
    if (link.next_try > 0U)
        std::printf(", next try in %s s", figure(link.next_try).c_str());
    else if (link.next_try)
        std::printf(", next try when there is traffic");
    std::puts("");
    print_method("sent", link.sent);
    print_method("received", link.received);
    print_row("",
              {"bytes before", "bytes after", "saved", "packets", "lost", "discarded", "resets"});
    print_totals("sent", link.sent);
    print_totals("received", link.received);
}

// An empty string is null.
std::string json_of(const std::string& text) {
    std::string quoted = "\"";
    for (const char each : printable(text))
        quoted += each == '"' || each == '\\' ? std::string{'\\', each} : std::string{each};
    return text.empty() ? "null" : quoted + '"';
}

std::string json_of(Count count) {
    return count ? std::to_string(*count) : "null";
}

std::string json_truth(bool value) {
    return value ? "true" : "false";
}

std::string json_object(std::initializer_list<std::pair<const char*, std::string>> members) {
    std::string text;
    for (const auto& [key, value] : members)
        text += (text.empty() ? "{\"" : ", \"") + std::string(key) + "\": " + value;
    return text + '}';
}

std::string json_of(const Direction& direction) {
    const Method method = method_of(direction.option);
    return json_object({{"method", json_of(method.key ? method.key : "")},
                        {"mode", json_of(method.mode)},
                        {"reason", json_of(direction.reason)},
                        {"bytes_before", json_of(direction.before)},
                        {"bytes_after", json_of(direction.after)},
                        {"packets", json_of(direction.packets)},
                        {"lost", json_of(direction.lost)},
                        {"lost_is_estimate", json_truth(direction.lost_is_estimate)},
                        {"discarded", json_of(direction.discarded)},
                        {"discarded_is_estimate", json_truth(direction.discarded_is_estimate)},
                        {"resets", json_of(direction.resets)}});
}

std::string json_of(const Link& link) {
    return json_object({{"interface", json_of(link.name)},
                        {"plugin", json_truth(link.has_plugin)},
                        {"ccp_state", json_of(link.state)},
                        {"round_trip_ms", json_of(link.round_trip)},
                        {"next_try_seconds", json_of(link.next_try)},
                        {"sent", json_of(link.sent)},
                        {"received", json_of(link.received)}});
}

} // namespace

void print_text(const Links& links) {
    for (const Link& link : links) {
        std::fputs(&link == links.data() ? "" : "\n", stdout);
        print_link(link);
    }
}

void print_json(const Links& links) {
    std::string list;
    for (const Link& link : links)
        list += (list.empty() ? "" : ", ") + json_of(link);
    std::puts(json_object({{"links", '[' + list + ']'}}).c_str());
}

} // namespace pppcomp::status
