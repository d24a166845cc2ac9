// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include <deque>

#include "capture/input.hpp"

namespace pppcomp::capture {

// The files that were named, as one capture: in the order of their first frames, or if one is a
// pipe, as they were given. Ctrl-C ends a pipe. One file is open at a time.
class Files {
public:
    // Throws Error if none is a capture or a recording.
    explicit Files(const std::vector<std::string>& paths);

    // Frames are numbered through all the files.
    bool next(Frame& frame);

    const std::string& name() const { return name_; }
    u64 frames() const { return frames_; }
    // What was wrong with those that could not be read to their end.
    const std::vector<std::string>& problems() const { return problems_; }
    void hide_progress();

private:
    void open_next();

    std::string name_;
    bool several_;
    std::deque<std::string> waiting_;
    std::optional<Input> input_;
    std::unique_ptr<FrameSource> source_;
    u64 frames_ = 0;
    std::vector<std::string> problems_;
};

// Whether writing to `output` would destroy what is read from `input`.
bool is_same_file(const std::string& input, const std::string& output);

} // namespace pppcomp::capture
