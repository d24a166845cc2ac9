// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "unit/harness.hpp"

#include <cstdio>
#include <cstdlib>
#include <unistd.h>

namespace pppcomp::testing {

usize scaled(usize count) {
    const char* const divisor = std::getenv("PPPCOMP_DIVISOR");
    return divisor ? count / std::stoul(divisor) : count;
}

static std::string shared_path(const std::string& name) {
    const char* const folder = std::getenv("PPPCOMP_SHARED");
    return folder ? folder + ("/" + name) : "";
}

void NeedsShared::fill(doctest::detail::TestCase& test) const {
    test.m_skip = access(shared_path(name).c_str(), R_OK) != 0;
    test.m_description = name;
}

std::string shared_file(const std::string& name) {
    FILE* const file = std::fopen(shared_path(name).c_str(), "rb");
    REQUIRE_MESSAGE(file, name);
    std::string contents;
    char block[4096];
    while (const usize size = std::fread(block, 1, sizeof(block), file))
        contents.append(block, size);
    std::fclose(file);
    return contents;
}

std::string to_hex(Bytes bytes) {
    std::string digits;
    for (const u8 octet : bytes)
        digits += {"0123456789abcdef"[octet >> 4], "0123456789abcdef"[octet & 15]};
    return digits;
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
