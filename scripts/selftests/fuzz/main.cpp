// SPDX-License-Identifier: GPL-2.0-only OR MIT
// One libFuzzer program for all targets; $FUZZ_TARGET names one.
#include <cstring>

#include "fuzz/fuzz.hpp"

using namespace pppcomp;

static void (*target)(fuzz::Script&);

extern "C" int LLVMFuzzerInitialize(int* /*argc*/, char*** /*argv*/) {
    const std::pair<const char*, decltype(target)> targets[] = {
        {"lzs-receive", fuzz::lzs_receive},
        {"bsd-receive", fuzz::bsd_receive},
        {"options", fuzz::options},
        {"round-trip", fuzz::round_trip},
        {"bsd-linux", fuzz::bsd_against_linux},
        {"machine", fuzz::machine},
        {"recording", fuzz::recording}};
    const char* const wanted = std::getenv("FUZZ_TARGET");
    for (const auto& [name, function] : targets) {
        if (!wanted)
            std::puts(name);
        else if (std::strcmp(name, wanted) == 0)
            target = function;
    }
    if (!target)
        std::exit(wanted != nullptr);
    return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const u8* data, usize size) {
    fuzz::Script script({data, size});
    target(script);
    return 0;
}
