// SPDX-License-Identifier: GPL-2.0-only OR MIT
// tests [WORD]: run the tests whose names hold WORD.  tests --frames: print a digest of the frames
// of every mode, which must be the same on every architecture.
#include "unit/harness.hpp"

#include <cstdio>
#include <cstdlib>
#include <cstring>

namespace pppcomp::testing {
namespace {

std::vector<std::pair<const char*, void (*)()>>& all_tests() {
    static std::vector<std::pair<const char*, void (*)()>> tests;
    return tests;
}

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

bool run(const char* name, void (*body)()) {
    try {
        body();
        std::printf("ok - %s\n", name);
    } catch (const Skip& skip) {
        std::printf("ok - %s # SKIP %s\n", name, skip.what());
    } catch (const Failure& failure) {
        std::printf("not ok - %s: %s\n", name, failure.what());
        return false;
    }
    std::fflush(stdout);
    return true;
}

} // namespace

bool add_test(const char* name, void (*body)()) {
    all_tests().emplace_back(name, body);
    return true;
}

void check(bool holds, const char* text, const char* file, int line) {
    if (!holds)
        throw Failure(std::string(file) + ":" + std::to_string(line) + ": " + text);
}

usize scaled(usize count) {
    const char* const divisor = std::getenv("PPPCOMP_DIVISOR");
    return divisor ? count / std::stoul(divisor) : count;
}

std::string shared_file(const std::string& name) {
    const char* const folder = std::getenv("PPPCOMP_SHARED");
    FILE* const file = folder ? std::fopen((folder + ("/" + name)).c_str(), "rb") : nullptr;
    if (!file)
        throw Skip("no " + name + " under $PPPCOMP_SHARED");
    std::string contents;
    char block[4096];
    while (const usize size = std::fread(block, 1, sizeof(block), file))
        contents.append(block, size);
    std::fclose(file);
    return contents;
}

Octets hex(const std::string& digits) {
    Octets octets;
    for (usize at = 0; (at = digits.find_first_not_of(' ', at)) != std::string::npos; at += 2)
        octets.push_back(std::stoi(digits.substr(at, 2), nullptr, 16));
    return octets;
}

Octets text(const std::string& characters) {
    return {characters.begin(), characters.end()};
}

Octets bits(const std::string& digits, bool padding) {
    Octets octets;
    usize count = 0;
    for (const char digit : digits) {
        if (digit != '0' && digit != '1')
            continue;
        if (count % 8 == 0)
            octets.push_back(padding ? 0xff : 0);
        if ((digit == '1') != padding)
            octets.back() ^= 0x80 >> count % 8;
        count++;
    }
    return octets;
}

Octets operator+(Octets first, const Octets& second) {
    append(first, second);
    return first;
}

} // namespace pppcomp::testing

int main(int argc, char** argv) {
    using namespace pppcomp::testing;
    const char* const word = argc > 1 ? argv[1] : "";
    if (std::strcmp(word, "--frames") == 0) {
        print_frame_digests();
        return 0;
    }
    bool passed = true;
    for (const auto& [name, body] : all_tests()) {
        if (std::strstr(name, word))
            passed &= run(name, body);
    }
    return !passed;
}
