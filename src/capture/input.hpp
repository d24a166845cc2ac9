// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include <string>

#include "capture/frame.hpp"

struct gzFile_s;

namespace pppcomp::capture {

// A file, or standard input for "-", read once from start to end and gunzipped on the way. Reading
// a large one shows progress if stderr is a terminal. Whatever fails throws Error.
class Input {
public:
    explicit Input(const std::string& path);
    // Takes over `fd`.
    Input(std::string name, int fd);
    Input(const Input&) = delete;
    Input& operator=(const Input&) = delete;
    ~Input();

    const std::string& name() const { return name_; }
    bool is_same_file(const std::string& path) const;

    // The next `size` octets, or all that are left. They last until the next peek or take.
    Bytes peek(usize size);
    bool at_end() { return peek(1).empty(); }
    // The same, but the file must hold them all, and they are used up.
    Bytes take(usize size);
    void skip(u64 size);

    // Returns the number of a frame that has just been read.
    u64 count_frame() { return ++frames_; }
    u64 frames() const { return frames_; }
    Error damaged(const std::string& how) const;

    // Takes the progress line off the terminal, so that something else can be printed.
    void hide_progress();

private:
    bool read_more();
    std::string where() const;
    void show_progress();

    std::string name_;
    int fd_;
    gzFile_s* file_;
    Octets buffer_;
    usize used_ = 0;
    u64 frames_ = 0;
    u64 position_ = 0;
    u64 size_ = 0; // 0 if not known.
    u64 shown_at_ = 0;
    bool showing_ = false;
};

} // namespace pppcomp::capture
