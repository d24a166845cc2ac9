// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "capture/files.hpp"

#include <algorithm>
#include <map>
#include <sys/stat.h>
#include <unistd.h>

#include "capture/formats.hpp"

namespace pppcomp::capture {
namespace {

// All zeros if there is no such file.
struct stat status_of(const std::string& path) {
    struct stat status = {};
    if ((path == "-" ? fstat(STDIN_FILENO, &status) : stat(path.c_str(), &status)) != 0)
        return {};
    return status;
}

bool is_pipe(const std::string& path) {
    const mode_t mode = status_of(path).st_mode;
    return S_ISFIFO(mode) || S_ISSOCK(mode) || S_ISCHR(mode);
}

// What is wrong with a file is said when its turn comes.
u64 first_time_of(const std::string& path) try {
    Input input(path);
    Frame frame;
    return open_source(input)->next(frame) ? frame.time : 0;
} catch (const Error&) {
    return 0;
}

// A shell puts link.pcap10 before link.pcap2, and a ring of files starts anywhere.
void sort_by_time(std::deque<std::string>& paths) {
    std::multimap<u64, std::string> sorted;
    for (const std::string& path : paths)
        sorted.emplace(first_time_of(path), path);
    paths.clear();
    for (const auto& [time, path] : sorted)
        paths.push_back(path);
}

} // namespace

Files::Files(const std::vector<std::string>& paths)
    : name_(name_of_file(paths.at(0))), several_(paths.size() > 1),
      waiting_(paths.begin(), paths.end()) {
    if (several_)
        name_ += " and " + std::to_string(paths.size() - 1) + " more";
    if (std::ranges::any_of(paths, is_pipe))
        finish_on_interrupt();
    else if (several_ && !std::ranges::count(paths, "-"))
        sort_by_time(waiting_);
    open_next();
    if (!source_ && !problems_.empty())
        throw Error(problems_[0]);
}

// The last of a rotation is empty until tcpdump has filled a buffer.
void Files::open_next() {
    source_ = nullptr;
    for (; !source_ && !waiting_.empty() && !interrupted(); waiting_.pop_front()) {
        try {
            input_.emplace(waiting_.front());
            if (several_ && input_->at_end())
                input_->check_stream();
            else
                source_ = open_source(*input_);
        } catch (const Error& error) {
            problems_.emplace_back(error.what());
        }
    }
}

bool Files::next(Frame& frame) {
    for (; source_; open_next()) {
        try {
            if (source_->next(frame)) {
                frame.number = ++frames_;
                return true;
            }
        } catch (const CutOff& error) {
            if (!interrupted())
                problems_.emplace_back(error.what());
        } catch (const Error& error) {
            problems_.emplace_back(error.what());
        }
    }
    return false;
}

void Files::hide_progress() {
    if (input_)
        input_->hide_progress();
}

bool is_same_file(const std::string& input, const std::string& output) {
    const struct stat read = status_of(input);
    struct stat written = {};
    return S_ISREG(read.st_mode) && stat(output.c_str(), &written) == 0 &&
           read.st_dev == written.st_dev && read.st_ino == written.st_ino;
}

} // namespace pppcomp::capture
