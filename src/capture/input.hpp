// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include <cstdio>
#include <stdexcept>
#include <string>

#include "core/ppp.hpp"
#include "hosted/octets.hpp"

namespace pppcomp::tool {

// Something wrong with the user's file or arguments, in words for the user.
using Error = std::runtime_error;

// A file, or standard input for "-", read once from start to end. Its first octets can be looked
// at beforehand, even on a pipe. Reading a large one shows progress if stderr is a terminal.
class Input {
public:
    enum class Kind { kCapture, kRecording, kForeign };

    explicit Input(const std::string& path);
    Input(const Input&) = delete;
    Input& operator=(const Input&) = delete;
    ~Input();

    const std::string& name() const { return name_; }
    Kind kind() const;
    // Why this is none of the kinds that `wanted` describes.
    Error foreign(const std::string& wanted) const;
    bool is_same_file(const std::string& path) const;

    // The contents, from the first octet. Call it once, and close it before this is destroyed.
    FILE* open_stream();

    // Takes the progress line off the terminal, so that something else can be printed.
    void hide_progress();

private:
    static ssize_t read_stream(void* cookie, char* to, size_t size);
    void show_progress();

    std::string name_;
    int fd_;
    Octets head_;
    u64 position_ = 0;
    u64 size_ = 0; // 0 if not known.
    u64 shown_at_ = 0;
    bool showing_ = false;
};

} // namespace pppcomp::tool
