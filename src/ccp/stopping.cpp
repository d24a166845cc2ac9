// SPDX-License-Identifier: GPL-2.0-only OR MIT
// The machine's actions for giving up, and for trying again.
#include "ccp/journal.hpp"
#include "ccp/machine.hpp"

namespace pppcomp::ccp {
namespace {

constexpr Time kFirstRetry = 2 * 60 * kSecond;
constexpr unsigned kMaxDoublings = 6;
// A peer that answers so many other packets has heard a Terminate-Request too.
constexpr unsigned kEnoughSignsOfLife = 3;

} // namespace

void Machine::forget_experience() {
    inbound_.open();
    outbound_.open();
    silence_.open();
    offers_.lzs().terms() = {};
    offers_.lzs().terms().no_growth = config_.no_growth;
    offers_.shun(0, 0);
    rounds_ = flaps_ = retries_ = 0;
    may_restore_ = false;
}

void Machine::give_up(const char* reason) {
    log_gave_up(host_, reason);
    stop(true);
}

void Machine::stop(bool for_a_while) {
    go_down();
    unit_.close();
    giving_up_ = for_a_while;
    request_ = {.id = static_cast<u8>(request_.id + 1), .first_at = host_.now()};
    signs_before_ += signs_of_life();
    transmit_terminate();
}

void Machine::transmit_terminate() {
    send({kTerminateRequest, request_.id, {}});
    request_.last_at = host_.now();
    request_.strays = false;
    enter(kStopping, line_.timeout(++request_.tries, kLeastTimeout));
}

// A peer that has not heard goes on compressing, and we discard it all.
void Machine::terminate_again() {
    if (signs_of_life() >= kEnoughSignsOfLife) {
        if (!request_.strays)
            return finish_stopping();
        u8 rejected[kProtocolSize];
        store_be(rejected, protocol::kCompressed);
        send_message(host_, protocol::kLcp, {lcp::kProtocolReject, request_.id, rejected});
    }
    transmit_terminate();
    line_.probe();
}

void Machine::finish_stopping() {
    if (giving_up_)
        wait_in(kResting);
    else
        reopen(kAfresh);
}

void Machine::take_terminate(const Message& request) {
    if (state_ == kOpen) {
        char reason[64] = {};
        for (usize i = 0; i < min(request.data.size(), sizeof(reason) - 1); i++)
            reason[i] = request.data[i] >= ' ' && request.data[i] <= '~' ? request.data[i] : '?';
        host_.log(PPPCOMP_CCP_NOTICE,
                  *reason ? "CCP terminated by peer (%s)" : "CCP terminated by peer", reason);
        host_.log(PPPCOMP_CCP_NOTICE, "Compression disabled by peer.");
        wait_in(kIdle);
    } else if (state_ != kStopping) {
        state_ = kAsking;
    }
    send({kTerminateAck, request.id, {}});
}

// Closing the unit also keeps one that dials on demand from compressing the packet that is to start
// the next call.
void Machine::wait_in(State state) {
    go_down();
    unit_.close();
    rounds_ = 0;
    enter(state, kNever);
    plan_retry();
}

void Machine::plan_retry() {
    if (retry_at_ == kNever)
        retry_at_ = host_.now() + (kFirstRetry << min(retries_, kMaxDoublings));
}

void Machine::retry() {
    const bool inbound = inbound_lacks();
    if (state_ == kOpen && !inbound && !outbound_lacks())
        return;
    if (inbound) {
        // If there was no time for a safer mode, its turn has come.
        OptionSet& failed = offers_.lzs().terms().failed;
        if (failed.added() != 1 || !inbound_.fallback().shunned()) {
            failed = {};
            may_restore_ = false;
        }
        inbound_.fallback().retry();
    }
    if (outbound_lacks())
        outbound_.fallback().retry();
    retries_++;
    host_.log(PPPCOMP_CCP_NOTICE, "CCP: trying compression again");
    reopen(inbound ? kAfterDraining : kAsBefore);
}

} // namespace pppcomp::ccp
