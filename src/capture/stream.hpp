// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include <memory>
#include <optional>

#include "capture/frame.hpp"
#include "capture/interrupt.hpp"
#include "hosted/descriptor.hpp"

struct z_stream_s; // NOLINT(readability-identifier-naming): zlib's name.

namespace pppcomp::capture {

// The octets of a file, or of standard input for "-", gunzipped. `cat` may have joined gzipped
// files and plain ones, in any order.
class Stream {
public:
    enum class State { kBetween, kPlain, kGzip, kEnded, kUnreadable, kGzipCut, kGzipCorrupt };

    static bool is_gzip(Bytes head);

    // Throws Error if the file cannot be opened.
    explicit Stream(const std::string& path);
    Stream(const Stream&) = delete;
    Stream& operator=(const Stream&) = delete;
    ~Stream();

    // Appends some octets. Returns false if there are no more, and state() then says why.
    bool read(Octets& to);
    // Takes back the last octets read, to gunzip them. Returns false if that was done once already.
    bool gunzip(Bytes last);

    State state() const { return state_; }
    int error_number() const { return error_number_; }
    // How far a regular file has been read.
    std::optional<unsigned> percent() const;

private:
    bool fill();
    void choose();
    void inflate_some(Octets& to);

    std::unique_ptr<z_stream_s> inflater_;
    Descriptor fd_;
    Patience patience_;
    Octets raw_;
    State state_ = State::kBetween;
    bool after_gzip_ = false;
    u64 plain_ = 0; // Octets passed on since the last that were gunzipped.
    int error_number_ = 0;
};

} // namespace pppcomp::capture
