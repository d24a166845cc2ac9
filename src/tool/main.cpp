// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <cerrno>
#include <cstdio>
#include <cstring>

#include <pppcomp/version.h>

#include "status/status.hpp"
#include "tool/commands.hpp"

namespace pppcomp::tool {
namespace {

Problems run(const Arguments& arguments) {
    if (arguments.command == Command::kEstimate)
        return estimate(arguments);
    if (arguments.command == Command::kDecode)
        return decode(arguments);
    std::fputs(arguments.command == Command::kHelp ? kUsage : "pppcomp " PPPCOMP_VERSION "\n",
               stdout);
    return {};
}

Problems run_status(const status::Request& request) {
    if (!request.error.empty())
        throw UsageError(request.error);
    if (request.help)
        return run({});
    status::show(request);
    return {};
}

} // namespace
} // namespace pppcomp::tool

int main(int argc, char** argv) try {
    using namespace pppcomp::tool;
    const auto request = pppcomp::status::parse_request(argc, argv);
    Problems problems = request ? run_status(*request) : run(parse_arguments(argc, argv));
    if (std::fflush(stdout) != 0)
        problems.push_back(std::string("cannot write to standard output: ") + std::strerror(errno));
    else if (std::ferror(stdout))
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
