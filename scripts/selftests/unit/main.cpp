// SPDX-License-Identifier: GPL-2.0-only OR MIT
// tests [WORD] [DOCTEST-OPTION...]: run the tests whose names hold WORD.
// tests --frames: print a digest of the frames of every mode, which must be the same on every
// architecture.
#define DOCTEST_CONFIG_IMPLEMENT
#include "unit/harness.hpp"

namespace pppcomp::testing {
namespace {

// doctest's own report of what failed, and the line for each test that scripts/test counts.
class Verdicts final : public doctest::ConsoleReporter {
public:
    using ConsoleReporter::ConsoleReporter;

    void test_run_start() override {}
    void test_run_end(const doctest::TestRunStats& /*totals*/) override {}

    void test_case_end(const doctest::CurrentTestCaseStats& result) override {
        ConsoleReporter::test_case_end(result);
        s << (result.testCaseSuccess ? "ok - " : "not ok - ") << tc->m_name << '\n' << std::flush;
    }

    void test_case_skipped(const doctest::TestCaseData& test) override {
        if (test.m_skip)
            s << "ok - " << test.m_name << " # SKIP no " << test.m_description
              << " under $PPPCOMP_SHARED\n";
    }
};

REGISTER_REPORTER("verdicts", 0, Verdicts);

void print_frame_digests() {
    for (const Octets& options : every_mode()) {
        Random random(1);
        Pair pair(options, 5000);
        u32 digest = 2166136261;
        for (unsigned i = 0; i < 600; i++) {
            for (const u8 octet : pair.send(traffic::any_packet(random, i % 50 ? 1500 : 5000)))
                digest = (digest ^ octet) * 16777619;
        }
        std::printf("%08x\n", digest);
    }
}

} // namespace
} // namespace pppcomp::testing

int main(int argc, char** argv) {
    const std::string word = argc > 1 ? argv[1] : "";
    if (word == "--frames") {
        pppcomp::testing::print_frame_digests();
        return 0;
    }
    doctest::Context context(argc, argv);
    context.addFilter("reporters", "verdicts");
    if (!word.empty() && word[0] != '-')
        context.addFilter("test-case", ("*" + word + "*").c_str());
    return context.run();
}
