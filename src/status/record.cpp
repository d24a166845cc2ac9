// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "status/record.hpp"

#include <fcntl.h>
#include <unistd.h>

#include "hosted/descriptor.hpp"

namespace pppcomp::status {
namespace {

// pppd may be in the middle of a write.
constexpr unsigned kTries = 5;
constexpr useconds_t kPause = 10'000;

// Only one who may write to the file can lock it so.
bool is_live(int fd) {
    struct flock lock = {};
    lock.l_type = F_RDLCK;
    return fcntl(fd, F_OFD_GETLK, &lock) == 0 && lock.l_type == F_WRLCK;
}

} // namespace

std::optional<ledger> read_record(int ifindex) {
    char path[LEDGER_PATH_SIZE];
    if (!ledger_path(path, ifindex))
        return {};
    const Descriptor file(open(path, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY | O_CLOEXEC));
    for (unsigned tries = 0; tries < kTries && is_live(file); tries++) {
        ledger record;
        if (pread(file, &record, sizeof(record), 0) == sizeof(record) &&
            record.seal == ledger_seal(&record))
            return record;
        usleep(kPause);
    }
    return {};
}

} // namespace pppcomp::status
