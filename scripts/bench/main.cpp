// SPDX-License-Identifier: GPL-2.0-only OR MIT
// bench OUT.tsv [CORPUS]: Documentation/performance.rst has the method.
#include <algorithm>
#include <cstdio>
#include <cstdlib>

#include "bench/bench.hpp"
#include "support/linux_bsd.hpp"

namespace pppcomp::bench {
namespace {

constexpr usize kLzsLevels = 3; // The first codecs.
constexpr usize kLinux = 5;     // Ours come before it.

std::vector<Codec> all_codecs() {
    return {our_codec("lzs-fast", lzs_options({{}, PPPCOMP_LZS_FAST})),
            our_codec("lzs", lzs_options()),
            our_codec("lzs-best", lzs_options({{}, PPPCOMP_LZS_BEST})),
            our_codec("bsd-12", bsd_options(12)),
            our_codec("bsd-15", bsd_options(15)),
            {"linux-bsd-15", [] { return reference::linux_bsd_compressor(15); },
             [] { return reference::linux_bsd_decompressor(15); }},
            deflate_codec(1),
            deflate_codec(6)};
}

void report(FILE* tsv, const std::string& file, const std::vector<Codec>& codecs,
            const std::vector<Figures>& figures, double limit) {
    std::printf("\n%s (LZS limit %.3f)\n%-14s %7s %9s %11s %8s %11s %8s\n", file.c_str(), limit,
                "codec", "ratio", "of limit", "comp MB/s", "x linux", "decomp MB/s", "x linux");
    for (usize i = 0; i < codecs.size(); i++) {
        const Figures& row = figures[i];
        std::fprintf(tsv, "%s\t%s\t%.4f\t%.1f\t%.1f\n", file.c_str(), codecs[i].name.c_str(),
                     row.ratio(), row.compress_speed(), row.decompress_speed());
        std::printf("%-14s %7.3f ", codecs[i].name.c_str(), row.ratio());
        if (i < kLzsLevels)
            std::printf("%8.2f%%", 100 * row.ratio() / limit);
        else
            std::printf("%9s", "");
        std::printf(" %11.1f %8.2f %11.1f %8.2f\n", row.compress_speed(),
                    row.compress_speed() / figures[kLinux].compress_speed(), row.decompress_speed(),
                    row.decompress_speed() / figures[kLinux].decompress_speed());
    }
    std::fflush(stdout);
}

void run(FILE* tsv, const std::vector<Workload>& corpus, unsigned passes) {
    std::vector<Codec> codecs = all_codecs();
    std::vector<Figures> totals(codecs.size());
    double least_wire = 0;
    for (const Workload& workload : corpus) {
        const std::vector<Figures> figures = measure(workload, codecs, passes);
        const double limit = lzs_limit(workload);
        report(tsv, workload.name, codecs, figures, limit);
        for (usize i = 0; i < codecs.size(); i++)
            totals[i] += figures[i];
        least_wire += figures[0].plain / limit;
    }
    report(tsv, "all", codecs, totals, totals[0].plain / least_wire);

    const auto calgary = std::find_if(corpus.begin(), corpus.end(), [](const Workload& workload) {
        return workload.name == "calgary.bin";
    });
    const Workload text = calgary != corpus.end() ? *calgary : generate_corpus().front();
    codecs.resize(kLinux + 1);
    print_worst_cases(text, codecs, passes);
    print_memory();
    print_without_history(text);
    print_history_gain();
}

} // namespace
} // namespace pppcomp::bench

int main(int argc, char** argv) try {
    using namespace pppcomp::bench;
    if (argc < 2 || argc > 3)
        throw std::runtime_error("usage: bench OUT.tsv [CORPUS]");
    if (argc == 2)
        std::puts("No CORPUS was given, so the traffic is generated.");
    const std::vector<Workload> corpus = argc == 3 ? read_corpus(argv[2]) : generate_corpus();
    const char* const passes = std::getenv("PASSES");

    FILE* const tsv = std::fopen(argv[1], "w");
    if (!tsv)
        throw std::runtime_error(std::string("cannot write ") + argv[1]);
    std::fputs("file\tcodec\tratio\tcompress_MBps\tdecompress_MBps\n", tsv);
    run(tsv, corpus, passes ? std::max(1UL, std::strtoul(passes, nullptr, 10)) : 9);
    return std::fclose(tsv) != 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "bench: %s\n", error.what());
    return 1;
}
