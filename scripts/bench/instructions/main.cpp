// SPDX-License-Identifier: GPL-2.0-only OR MIT
// count <PACKETS: the benchmark's measurements, under qemu-user, with instructions for a clock.
#include <fcntl.h>
#include <unistd.h>

#include <cstdlib>
#include <stdexcept>

#include "bench/bench.hpp"
#include "bench/instructions/request.h"

namespace pppcomp::bench {
namespace {

int answers[2]; // A pipe from the plugin.

void print_row(const std::string& name, const std::vector<Figures>& figures) {
    std::printf("%-20s", name.c_str());
    for (const Figures& one : figures)
        std::printf("  %5.1f/%5.1f", one.compress_time / one.plain,
                    one.decompress_time / one.plain);
    std::printf("\n");
    std::fflush(stdout);
}

void run(const std::vector<Workload>& corpus) {
    const std::vector<Codec> codecs = kernel_codecs();
    std::printf("%-20s", "");
    for (const Codec& codec : codecs)
        std::printf(" %12s", codec.name.c_str());
    std::printf("\n");

    std::vector<Figures> mean(codecs.size()); // As if each file were one octet.
    for (const Workload& workload : corpus) {
        const std::vector<Figures> figures = measure(workload, codecs, 1);
        print_row(workload.name, figures);
        for (usize i = 0; i < codecs.size(); i++)
            mean[i] += {.plain = 1,
                        .compress_time = figures[i].compress_time / figures[i].plain,
                        .decompress_time = figures[i].decompress_time / figures[i].plain};
    }
    print_row("mean", mean);
}

} // namespace

double now() {
    char digits[COUNT_DIGITS + 1] = {};
    dup2(COUNT_REQUEST, answers[1]);
    if (read(answers[0], digits, COUNT_DIGITS) != COUNT_DIGITS)
        throw std::runtime_error("QEMU's plugin does not answer");
    return std::strtod(digits, nullptr);
}

} // namespace pppcomp::bench

int main() try {
    using namespace pppcomp::bench;
    if (pipe2(answers, O_NONBLOCK) != 0)
        throw std::runtime_error("cannot make a pipe");
    run(read_packets(stdin));
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "count: %s\n", error.what());
    return 1;
}
