// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include <string>

#include "capture/stream.hpp"

namespace pppcomp::capture {

// The file ends in the middle of something.
struct CutOff : Error {
    using Error::Error;
};

// For messages.
std::string name_of_file(const std::string& path);

// A stream, read once from start to end. Reading a large one shows progress if stderr is a
// terminal. Whatever fails throws Error.
class Input {
public:
    explicit Input(const std::string& path) : path_(path), stream_(path) {}
    ~Input() { hide_progress(); }

    const std::string& path() const { return path_; }
    std::string name() const { return name_of_file(path_); }

    // The next `size` octets, or all that are left. They last until the next peek or take.
    Bytes peek(usize size);
    // The same, of those that lie `at` octets ahead.
    Bytes peek_at(usize at, usize size);
    bool at_end() { return peek(1).empty(); }
    // Like peek(), but the file must hold them all.
    Bytes need(usize size);
    // The same, and they are used up.
    Bytes take(usize size);
    void skip(u64 size);
    u64 position() const { return read_ - (buffer_.size() - used_); }

    // If a gzipped file follows a plain one here, reads on inside it.
    void enter_gzip();
    // Throws if something other than its end has stopped the stream.
    void check_stream() const;

    // Messages say after which frame the trouble is.
    void count_frame() { frames_++; }
    // Skips the `size` octets that were written of a record, and returns a frame to stand for it.
    Frame skip_unfinished(usize size);
    Error damaged(const std::string& how) const;

    // Takes the progress line off the terminal, so that something else can be printed.
    void hide_progress();

private:
    bool read_more();
    std::string where() const;
    void show_progress();

    std::string path_;
    Stream stream_;
    Octets buffer_;
    usize used_ = 0;
    u64 frames_ = 0;
    u64 read_ = 0;
    u64 shown_at_ = 0;
    bool showing_ = false;
};

} // namespace pppcomp::capture
