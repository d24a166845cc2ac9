// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "ccp/journal.hpp"
#include "lzs/report.hpp"

namespace pppcomp::ccp {

// The host of pppcomp/ccp.h, which runs CCP's automaton itself.
class SessionHost : public Host {
public:
    explicit SessionHost(const pppcomp_ccp_host& calls) : Host(calls), calls_(calls) {}

    void set_timer(unsigned history, unsigned seconds) const {
        calls_.set_timer(calls_.context, history, seconds);
    }
    unsigned seconds() const { return calls_.seconds(calls_.context); }
    void renegotiate() const { calls_.renegotiate(calls_.context); }
    void give_up(const char* reason) const {
        log_gave_up(*this, reason);
        calls_.close(calls_.context, reason);
    }

private:
    pppcomp_ccp_host calls_;
};

// Reset-Requests for pppcomp/ccp.h, whose timers and limits are fixed: a request is repeated, with
// back-off, until its Ack comes or CCP is closed. The machine has ccp/receiver.hpp in its place.
class Recovery {
public:
    explicit Recovery(SessionHost& host) : host_(host) {}

    void start(lzs::Option option);
    void stop();

    void take_report(const lzs::Report& report);
    void take_ack(const Message& ack);
    void timeout(unsigned number);

    unsigned failures() const { return failures_; }

private:
    struct History {
        bool waiting = false;
        bool discarding = false; // A frame has been discarded since the last request.
        bool overdue = false;    // Extended mode: the next discard repeats the request.
        u8 id = 0;
        u8 delay = 0; // Seconds.
        u8 strikes = 0;
    };

    Span<History> histories() { return {histories_, max<usize>(option_.histories, 1)}; }
    void begin(const lzs::Report& report);
    bool relapses_for_ever(const lzs::Report& report);
    void repeat(unsigned number);
    void finish(unsigned number);
    void send_request(unsigned number, u8 id);

    SessionHost& host_;
    lzs::Option option_;
    unsigned failures_ = 0;
    unsigned relapses_ = 0;
    unsigned relapsing_since_ = 0;
    unsigned next_stray_at_ = 0;
    History histories_[PPPCOMP_LZS_MAX_RX_HISTORIES];
};

} // namespace pppcomp::ccp
