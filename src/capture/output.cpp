// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "capture/output.hpp"

#include <atomic>
#include <cerrno>
#include <climits>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <utility>

namespace pppcomp::capture {
namespace {

std::atomic<const char*> unkept_draft;

void discard_draft() {
    if (const char* const path = unkept_draft.exchange(nullptr))
        unlink(path);
}

void discard_draft_and_die(int number) {
    discard_draft();
    std::signal(number, SIG_DFL);
    std::raise(number);
}

mode_t default_mode() {
    const mode_t mask = umask(0);
    umask(mask);
    return 0666 & ~mask;
}

} // namespace

bool Output::is_standard_output(const std::string& path) {
    struct stat named = {};
    struct stat standard = {};
    return path == "-" ||
           (stat(path.c_str(), &named) == 0 && fstat(STDOUT_FILENO, &standard) == 0 &&
            named.st_dev == standard.st_dev && named.st_ino == standard.st_ino &&
            (!S_ISCHR(named.st_mode) || isatty(STDOUT_FILENO))); // Anyone may share /dev/null.
}

Output::Output(const std::string& path) : name_(path == "-" ? "standard output" : path) {
    struct stat status = {};
    int fd = -1;
    if (is_standard_output(path))
        fd = dup(STDOUT_FILENO);
    else if (stat(path.c_str(), &status) == 0 && !S_ISREG(status.st_mode))
        fd = open(path.c_str(), O_WRONLY);
    else
        fd = open_draft();
    file_ = fd < 0 ? nullptr : fdopen(fd, "w");
    if (!file_)
        fail();
}

int Output::open_draft() {
    char resolved[PATH_MAX];
    struct stat status = {};
    const bool exists = realpath(name_.c_str(), resolved) && stat(resolved, &status) == 0;
    if (exists && access(resolved, W_OK) != 0)
        return -1;
    replaces_ = exists && status.st_size > 0;
    target_ = exists ? resolved : name_;
    draft_ = target_.substr(0, target_.rfind('/') + 1) + ".pppcomp-XXXXXX";
    const int fd = mkstemp(draft_.data());
    if (fd < 0)
        return -1;
    unkept_draft = draft_.c_str();
    for (const int number : {SIGHUP, SIGINT, SIGPIPE, SIGTERM, SIGXFSZ}) {
        struct sigaction action = {};
        if (sigaction(number, nullptr, &action) == 0 && action.sa_handler == SIG_DFL)
            std::signal(number, discard_draft_and_die);
    }
    fchmod(fd, exists ? status.st_mode & 0777 : default_mode());
    return fd;
}

Output::~Output() {
    if (file_)
        std::fclose(file_);
    discard_draft();
}

void Output::write(Bytes octets) {
    if (std::fwrite(octets.data(), 1, octets.size(), file_) != octets.size())
        fail();
}

void Output::flush() {
    if (std::fflush(file_) != 0)
        fail();
}

void Output::keep() {
    if (std::fclose(std::exchange(file_, nullptr)) != 0 ||
        (!target_.empty() && std::rename(draft_.c_str(), target_.c_str()) != 0))
        fail();
    unkept_draft = nullptr;
}

void Output::fail() const {
    const char* const reason = std::strerror(errno);
    throw Error(name_ + ": " + reason);
}

} // namespace pppcomp::capture
