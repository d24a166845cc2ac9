// SPDX-License-Identifier: GPL-2.0-only OR MIT
// One libFuzzer program for all targets; $FUZZ_TARGET names one.
#include <cstring>

#include "fuzz/fuzz.hpp"

using namespace pppcomp;

static void (*target)(fuzz::Script&);

extern "C" int LLVMFuzzerInitialize(int* /*argc*/, char*** /*argv*/) {
    const char* const wanted = std::getenv("FUZZ_TARGET");
    for (const auto* each = fuzz::Target::first; each; each = each->next) {
        if (!wanted)
            std::puts(each->name);
        else if (std::strcmp(each->name, wanted) == 0)
            target = each->run;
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
