// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <cstdio>

#include "bench/bench.hpp"
#include "lzs/encoder.hpp"
#include "support/linux_bsd.hpp"

namespace pppcomp::bench {
namespace {

Octets options_for(u16 histories, u8 level = PPPCOMP_LZS_DEFAULT) {
    return lzs_options({{histories, PPPCOMP_LZS_SEQUENCE}, level});
}

} // namespace

void print_worst_cases(const Workload& text, const std::vector<Codec>& codecs, unsigned passes) {
    const std::vector<Figures> usual = measure(text, codecs, passes);
    std::printf("\nTime for each octet as a multiple of that on %s: compress/decompress\n%-22s",
                text.name.c_str(), "input, packet size");
    for (const Codec& codec : codecs)
        std::printf(" %12s", codec.name.c_str());
    std::printf("  lzs ratio\n");
    const std::vector<Workload> sizes[] = {hurtful_workloads(1500), hurtful_workloads(15000)};
    for (usize input = 0; input < sizes[0].size(); input++) {
        for (const std::vector<Workload>& workloads : sizes) {
            const Workload& workload = workloads[input];
            const std::vector<Figures> hurt = measure(workload, codecs, passes);
            std::printf("%-16s %5zu", workload.name.c_str(), workload.mtu);
            for (usize i = 0; i < codecs.size(); i++)
                std::printf("  %5.2f/%5.2f", usual[i].compress_speed() / hurt[i].compress_speed(),
                            usual[i].decompress_speed() / hurt[i].decompress_speed());
            std::printf(" %10.3f\n", hurt[1].ratio());
        }
    }
}

void print_memory() {
    std::printf("\nOctets of memory for one direction\n%-22s %10s %10s\n", "", "send", "receive");
    auto row = [](const std::string& name, usize send, usize receive) {
        std::printf("%-22s %10zu %10zu\n", name.c_str(), send, receive);
    };
    auto ours = [&](const std::string& name, const Octets& options) {
        row(name, make_compressor(options)->memory(), make_decompressor(options)->memory());
    };
    ours("lzs-fast, lzs", options_for(1));
    ours("lzs-best", options_for(1, PPPCOMP_LZS_BEST));
    row("each further history",
        make_compressor(options_for(3))->memory() - make_compressor(options_for(2))->memory(),
        make_decompressor(options_for(3))->memory() - make_decompressor(options_for(2))->memory());
    for (unsigned bits = 9; bits <= 16; bits++) {
        ours("bsd-" + std::to_string(bits), bsd_options(bits));
        if (bits <= 15)
            row("  linux-bsd-" + std::to_string(bits),
                reference::linux_bsd_compressor(bits)->memory(),
                reference::linux_bsd_decompressor(bits)->memory());
    }
}

// As RFC 2395 counts: bare blocks, and a datagram that grows at its own size.
void print_without_history(const Workload& text) {
    Octets file;
    for (const Octets& packet : text.directions[0])
        append(file, Bytes(packet).from(kProtocolSize));
    std::printf("\nRatio with no history on %s\n%8s %9s %9s %9s %18s\n", text.name.c_str(),
                "datagram", "lzs-fast", "lzs", "lzs-best", "RFC 2395, Calgary");
    const auto finder = std::make_unique<lzs::MatchFinder>();
    std::vector<u16> memory(lzs::Encoder::extra_memory(PPPCOMP_LZS_BEST) / sizeof(u16));
    usize size = 64;
    for (const double published : {1.18, 1.28, 1.43, 1.58, 1.74, 1.91}) {
        std::printf("%8zu", size);
        for (const lzs::Level level : {PPPCOMP_LZS_FAST, PPPCOMP_LZS_DEFAULT, PPPCOMP_LZS_BEST}) {
            Arena arena(memory.data());
            lzs::Encoder encoder(level, arena);
            Octets block(size);
            usize wire = 0;
            for (usize at = 0; at < file.size(); at += size) {
                const Bytes datagram = Bytes(file).from(at).at_most(size);
                finder->clear();
                wire += min(encoder.encode(datagram, *finder, block), datagram.size());
            }
            std::printf(" %9.3f", static_cast<double>(file.size()) / static_cast<double>(wire));
        }
        std::printf(" %18.2f\n", published);
        size *= 2;
    }
}

void print_modes(std::vector<Workload> corpus) {
    traffic::Random random(3);
    corpus.push_back({"8 interleaved flows", {traffic::interleaved(random, 2000, 8, 600)}});
    const lzs::Option usual;
    const std::pair<const char*, lzs::Option> modes[] = {{"extended", {1, PPPCOMP_LZS_EXTENDED}},
                                                         {"2 histories", {2}},
                                                         {"8 histories", {8}},
                                                         {"32 histories", {32}}};
    std::printf(
        "\nRatio in each mode, and octets sent against one history's, longer headers aside\n"
        "%-22s %9s",
        "", "1 history");
    for (const auto& mode : modes)
        std::printf(" %15s", mode.first);
    for (const Workload& workload : corpus) {
        auto figures_for = [&](lzs::Option option) {
            return measure(workload, {our_codec("lzs", lzs_options({option}))}, 0)[0];
        };
        const Figures one = figures_for(usual);
        std::printf("\n%-22s %9.3f", workload.name.c_str(), one.ratio());
        for (const auto& mode : modes) {
            const Figures figures = figures_for(mode.second);
            const double longer =
                static_cast<double>(mode.second.header_size() - usual.header_size());
            std::printf("  %6.3f %+6.1f%%", figures.ratio(),
                        100 * ((figures.wire - longer * figures.frames) / one.wire - 1));
        }
    }
    std::printf("\n");
}

} // namespace pppcomp::bench
