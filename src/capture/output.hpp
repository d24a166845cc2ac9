// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include <cstdio>
#include <string>

#include "capture/frame.hpp"

namespace pppcomp::capture {

// A file to write, or standard output for "-". A regular file is written under another name, and
// takes its own only if it is kept. There may be one at a time. Whatever fails throws Error.
class Output {
public:
    explicit Output(const std::string& path);
    Output(const Output&) = delete;
    Output& operator=(const Output&) = delete;
    ~Output();

    // Under any name, such as /dev/stdout.
    static bool is_standard_output(const std::string& path);

    // Whether keeping it would destroy what is there.
    bool replaces_something() const { return replaces_; }

    void write(Bytes octets);
    void flush();
    void keep();

private:
    int open_draft();
    [[noreturn]] void fail() const;

    std::string name_;
    std::string target_; // With links followed; empty if it is written directly.
    std::string draft_;
    FILE* file_ = nullptr;
    bool replaces_ = false;
};

} // namespace pppcomp::capture
