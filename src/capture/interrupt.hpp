// SPDX-License-Identifier: GPL-2.0-only OR MIT
// Ctrl-C reaches both ends of `tcpdump -w - | pppcomp`, and means that the capture is complete.
#pragma once

#include <chrono>

namespace pppcomp::capture {

// From now on SIGINT ends the input, and not the program.
void finish_on_interrupt();
bool interrupted();

// Waits for input. After an interrupt the writer has a moment to send what it still holds.
class Patience {
public:
    // Returns false if there is to be no more reading.
    bool wait_for(int fd);

private:
    std::chrono::steady_clock::duration time_left_ = std::chrono::seconds(1);
    unsigned reads_left_ = 256;
};

} // namespace pppcomp::capture
