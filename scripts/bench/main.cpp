// SPDX-License-Identifier: GPL-2.0-only OR MIT
// bench OUT.tsv [CORPUS]: Documentation/performance.rst has the method.
// bench --packets [CORPUS]: writes the packets out, for the program that counts instructions.
#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <ctime>

#include "bench/bench.hpp"
#include "codec/deflate.hpp"

namespace pppcomp::bench {
namespace {

constexpr usize kLzsLevels = 3; // The first codecs.
constexpr usize kLinux = 5;     // Ours come before it.

std::vector<Codec> all_codecs() {
    std::vector<Codec> codecs = kernel_codecs();
    for (const int level : {1, 6})
        codecs.push_back({"deflate-" + std::to_string(level),
                          [level] { return make_deflater(deflate_options(), level); },
                          [] { return make_inflater(deflate_options()); }});
    codecs.push_back(lz4_codec());
    return codecs;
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
    const std::vector<Codec> codecs = all_codecs();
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
    print_worst_cases(text, kernel_codecs(), passes);
    print_memory();
    print_without_history(text);
    print_modes(corpus);
}

} // namespace

double now() {
    timespec time = {};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

} // namespace pppcomp::bench

int main(int argc, char** argv) try {
    using namespace pppcomp::bench;
    if (argc < 2 || argc > 3)
        throw std::runtime_error("usage: bench OUT.tsv|--packets [CORPUS]");
    const std::vector<Workload> corpus = argc == 3 ? read_corpus(argv[2]) : generate_corpus();
    if (argv[1] == std::string("--packets")) {
        write_packets(stdout, corpus);
        return std::fclose(stdout) != 0;
    }
    if (argc == 2)
        std::puts("No CORPUS was given, so the traffic is generated.");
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
