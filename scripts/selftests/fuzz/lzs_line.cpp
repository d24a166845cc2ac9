// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "fuzz/fuzz.hpp"
#include "support/unruly_line.hpp"

namespace pppcomp::fuzz {

// Whatever the line does to frames and resets, no wrong packet comes out, and the link recovers.
static void lzs_line(Script& script) {
    UnrulyLine line([&](unsigned bound) { return script.octet() % bound; });
    for (unsigned steps = 0; script.more() && steps < 32; steps++)
        line.step();
    REQUIRE(line.recovers());
    REQUIRE(line.wrong == 0);
}

static const Target kLzsLine("lzs-line", lzs_line);

} // namespace pppcomp::fuzz
