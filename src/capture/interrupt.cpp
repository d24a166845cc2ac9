// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "capture/interrupt.hpp"

#include <csignal>
#include <poll.h>

namespace pppcomp::capture {
namespace {

volatile std::sig_atomic_t interrupt_seen;

} // namespace

void finish_on_interrupt() {
    struct sigaction action = {};
    if (sigaction(SIGINT, nullptr, &action) != 0 || action.sa_handler == SIG_IGN)
        return;
    action.sa_handler = [](int) { interrupt_seen = 1; };
    action.sa_flags = SA_RESTART;
    sigaction(SIGINT, &action, nullptr);
}

bool interrupted() {
    return interrupt_seen;
}

bool Patience::wait_for(int fd) {
    constexpr int kMilliseconds = 250; // The signal may come just before poll() does.
    while (reads_left_ && time_left_.count() > 0) {
        const bool ending = interrupted();
        const auto start = std::chrono::steady_clock::now();
        pollfd wanted = {fd, POLLIN, 0};
        const bool ready = poll(&wanted, 1, kMilliseconds) > 0;
        if (ending) {
            time_left_ -= std::chrono::steady_clock::now() - start;
            reads_left_--;
        }
        if (ready)
            return true;
    }
    return false;
}

} // namespace pppcomp::capture
