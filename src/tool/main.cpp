// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <cmath>
#include <cstdlib>
#include <getopt.h>
#include <unistd.h>

#include <pppcomp/version.h>

#include "tool/commands.hpp"

namespace pppcomp::tool {
namespace {

constexpr const char* kUsage = R"(Usage: pppcomp estimate [--speed BPS] [--json] CAPTURE
       pppcomp decode RECORDING -o OUT.pcap

estimate  What would Stac LZS and BSD-Compress save on this traffic?
decode    Decompress a pppd recording, or a PPP or PPPoE capture, for Wireshark.

  -s, --speed BPS    also give the time saved at this speed: 2400, 64k, 1.5M
  -j, --json         print JSON
  -o, --output FILE  where decode writes its capture
  -h, --help         print this
  -V, --version      print the version

A file named - is standard input or output.
)";

struct UsageError : Error {
    using Error::Error;
};

double parse_speed(const std::string& text) {
    char* end = nullptr;
    const double number = std::strtod(text.c_str(), &end);
    const std::string unit = end;
    const double scale = unit.empty()                 ? 1
                         : unit == "k" || unit == "K" ? 1e3
                         : unit == "M"                ? 1e6
                                                      : 0;
    if (!std::isfinite(number * scale) || number * scale < 1)
        throw UsageError("--speed takes bits a second, such as 2400, 64k or 1.5M, not '" + text +
                         "'");
    return number * scale;
}

Problems run_command(const std::string& command, const Arguments& arguments) {
    if (arguments.input == "-" && isatty(STDIN_FILENO))
        throw UsageError("standard input is a terminal; pipe a file in, or name one");
    if (command == "estimate") {
        if (!arguments.output.empty())
            throw UsageError("-o is for decode");
        return estimate(arguments);
    }
    if (arguments.json || arguments.speed > 0)
        throw UsageError("--json and --speed are for estimate");
    if (arguments.output.empty() || (arguments.output == "-" && isatty(STDOUT_FILENO)))
        throw UsageError("decode needs -o OUT.pcap");
    return decode(arguments);
}

Problems run(int argc, char** argv) {
    static const option kOptions[] = {
        {"speed", required_argument, nullptr, 's'},  {"json", no_argument, nullptr, 'j'},
        {"output", required_argument, nullptr, 'o'}, {"help", no_argument, nullptr, 'h'},
        {"version", no_argument, nullptr, 'V'},      {}};
    Arguments arguments;
    for (int flag = 0; (flag = getopt_long(argc, argv, ":s:jo:hV", kOptions, nullptr)) != -1;) {
        switch (flag) {
        case 's':
            arguments.speed = parse_speed(optarg);
            break;
        case 'j':
            arguments.json = true;
            break;
        case 'o':
            arguments.output = optarg;
            break;
        case 'h':
        case 'V':
            std::fputs(flag == 'h' ? kUsage : "pppcomp " PPPCOMP_VERSION "\n", stdout);
            return {};
        default:
            throw UsageError(std::string(flag == ':' ? "no value for " : "unknown option ") +
                             argv[optind - 1]);
        }
    }
    const std::string command = optind < argc ? argv[optind] : "";
    if (command != "estimate" && command != "decode")
        throw UsageError("the command must be estimate or decode");
    if (argc - optind != 2)
        throw UsageError(command + " takes one file, or - for standard input");
    arguments.input = argv[optind + 1];
    return run_command(command, arguments);
}

} // namespace
} // namespace pppcomp::tool

int main(int argc, char** argv) try {
    pppcomp::tool::Problems problems = pppcomp::tool::run(argc, argv);
    if (std::fflush(stdout) != 0)
        problems.emplace_back("cannot write to standard output");
    for (const std::string& problem : problems)
        std::fprintf(stderr, "pppcomp: %s\n", problem.c_str());
    return !problems.empty();
} catch (const pppcomp::tool::UsageError& error) {
    std::fprintf(stderr, "pppcomp: %s\nTry 'pppcomp --help'.\n", error.what());
    return 2;
} catch (const std::exception& error) {
    std::fprintf(stderr, "pppcomp: %s\n", error.what());
    return 1;
}
