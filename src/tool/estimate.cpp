// SPDX-License-Identifier: GPL-2.0-only OR MIT
// pppcomp estimate: what each method would make of a capture's IP traffic.
#include <algorithm>
#include <cinttypes>

#include "capture/capture.hpp"
#include "capture/link_layer.hpp"
#include "tool/commands.hpp"

namespace pppcomp::tool {
namespace {

constexpr usize kMtu = 1500;
// By how much a method must beat an earlier one, or no compression, to be advised.
constexpr double kMargin = 1.02;

struct Method {
    Method(const char* title, const char* pppd, const Octets& option)
        : name(title),
          options(pppd), compressors{make_compressor(option), make_compressor(option)} {}

    const char* name;
    const char* options;
    std::unique_ptr<Compressor> compressors[2];
    u64 wire = 0;
};

class Estimate {
public:
    // In order of preference.
    Estimate() {
        methods_.emplace_back("lzs", "plugin lzs.so", lzs_options());
        methods_.emplace_back("lzs-fast", "plugin lzs.so lzs-level fast",
                              lzs_options({{}, PPPCOMP_LZS_FAST}));
        methods_.emplace_back("lzs-best", "plugin lzs.so lzs-level best",
                              lzs_options({{}, PPPCOMP_LZS_BEST}));
        methods_.emplace_back("bsd-12", "nodeflate bsdcomp 12", bsd_options(12));
        methods_.emplace_back("bsd-15", "nodeflate bsdcomp 15", bsd_options(15));
        methods_.emplace_back("bsd-16", "plugin lzs.so nolzs nodeflate bsdcomp16", bsd_options(16));
    }

    void add(const Frame& frame) {
        const Datagram datagram = find_datagram(frame.packet);
        compressed_ += protocol_of(frame.packet) == protocol::kCompressed;
        if (datagram.packet.empty())
            skipped_++;
        else
            add_pieces(datagram.packet,
                       frame.way == Way::kUnknown ? datagram.upward : frame.way == Way::kSent);
    }

    u64 packets() const { return packets_; }
    u64 compressed() const { return compressed_; }

    void print_table(double speed) const {
        std::printf("%" PRIu64 " IP packets, %" PRIu64 " bytes; %" PRIu64 " other frames left out",
                    packets_, plain_, skipped_);
        if (speed > 0)
            std::printf("; %.1f s at %.0f bit/s", 8 * static_cast<double>(plain_) / speed, speed);
        std::printf("\n\n%-9s %6s %13s%s  pppd options\n", "method", "ratio", "bytes saved",
                    speed > 0 ? "    time saved" : "");
        for (const Method& method : methods_) {
            std::printf("%-9s %6.3f %13.0f", method.name, ratio(method), saved(method));
            if (speed > 0)
                std::printf(" %11.1f s", 8 * saved(method) / speed);
            std::printf("  %s\n", method.options);
        }
        if (const Method* const best = advice())
            std::printf("\nWorth turning on: %s saves %.0f%%. Give pppd: %s\n", best->name,
                        100 - 100 / ratio(*best), best->options);
        else
            std::puts("\nNot worth turning on: no method saves 2%. Give pppd: noccp");
    }

    void print_json(double speed) const {
        std::printf("{\n  \"packets\": %" PRIu64 ",\n  \"bytes\": %" PRIu64
                    ",\n  \"frames_left_out\": %" PRIu64 ",\n  \"methods\": [",
                    packets_, plain_, skipped_);
        for (const Method& method : methods_) {
            std::printf("%s\n    {\"name\": \"%s\", \"ratio\": %.4f, \"wire_bytes\": %" PRIu64
                        ", \"bytes_saved\": %.0f, ",
                        &method == methods_.data() ? "" : ",", method.name, ratio(method),
                        method.wire, saved(method));
            if (speed > 0)
                std::printf("\"seconds_saved\": %.3f, ", 8 * saved(method) / speed);
            std::printf("\"pppd_options\": \"%s\"}", method.options);
        }
        const Method* const best = advice();
        std::printf("\n  ],\n  \"advice\": {\"worthwhile\": %s, \"method\": \"%s\", "
                    "\"pppd_options\": \"%s\"}\n}\n",
                    best ? "true" : "false", best ? best->name : "none",
                    best ? best->options : "noccp");
    }

private:
    // Offloading leaves datagrams in a capture that no PPP link would carry whole. They are cut to
    // the MTU, with the IP header, and TCP's, repeated in each piece.
    void add_pieces(Bytes packet, bool way) {
        if (packet.size() <= kProtocolSize + kMtu)
            return add_packet(packet, way);
        const Bytes ip = packet.from(kProtocolSize);
        const bool v4 = protocol_of(packet) == protocol::kIpv4;
        usize header = v4 ? 4 * (ip[0] & 15) : 40;
        if (ip[v4 ? 9 : 6] == 6)
            header += usize{4} * (ip[header + 12] >> 4);
        for (Bytes rest = ip.from(header); !rest.empty();) {
            Octets piece = to_octets(packet.first(kProtocolSize + header));
            append(piece, rest.at_most(kMtu - header));
            add_packet(piece, way);
            rest = rest.from(min(kMtu - header, rest.size()));
        }
    }

    void add_packet(Bytes packet, bool way) {
        u8 frame[kProtocolSize + kMtu];
        packets_++;
        plain_ += packet.size();
        for (Method& method : methods_) {
            const usize size = method.compressors[way]->compress(packet, frame);
            method.wire += size ? size : packet.size();
        }
    }

    double ratio(const Method& method) const {
        return static_cast<double>(plain_) / static_cast<double>(method.wire);
    }

    double saved(const Method& method) const {
        return static_cast<double>(plain_) - static_cast<double>(method.wire);
    }

    const Method* advice() const {
        const Method* best = nullptr;
        for (const Method& method : methods_) {
            if (ratio(method) > kMargin * (best ? ratio(*best) : 1))
                best = &method;
        }
        return best;
    }

    std::vector<Method> methods_;
    u64 packets_ = 0;
    u64 plain_ = 0;
    u64 skipped_ = 0;
    u64 compressed_ = 0;
};

} // namespace

Problems estimate(const Arguments& arguments) {
    Input input(arguments.input);
    if (input.kind() == Input::Kind::kRecording)
        throw Error(input.name() + ": this is a pppd recording; use pppcomp decode on it first");
    if (input.kind() != Input::Kind::kCapture)
        throw input.foreign("a pcap or pcapng capture");
    CaptureReader reader(input);
    Estimate totals;
    Problems problems = read_frames(reader, input, [&](const Frame& frame) { totals.add(frame); });

    if (totals.compressed())
        problems.push_back(input.name() + ": " + std::to_string(totals.compressed()) +
                           " frames are compressed already; use pppcomp decode on it first");
    if (!totals.packets() && problems.empty())
        problems.push_back(input.name() + ": the file holds no IP packets");
    if (totals.packets() && arguments.json)
        totals.print_json(arguments.speed);
    else if (totals.packets())
        totals.print_table(arguments.speed);
    return problems;
}

} // namespace pppcomp::tool
