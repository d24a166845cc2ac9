// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "ccp/host.hpp"
#include "lzs/options.hpp"
#include "lzs/report.hpp"

namespace pppcomp::ccp {

// Gets the peer to reset the histories that our decompressor has stopped.
//
// The decompressor reports every frame that it discards, with the identifier that it waits for,
// and sees the Reset-Ack for itself. So a lost report costs nothing but time. A request is
// repeated, with back-off, until its Ack comes. Extended mode has no Ack; there it is repeated
// only while frames are still being discarded.
class Recovery {
public:
    explicit Recovery(Host& host) : host_(host) {}

    void start(lzs::Option option);
    void stop();

    void take_report(const lzs::Report& report);
    void take_ack(u8 id, Bytes data);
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

    Host& host_;
    lzs::Option option_;
    unsigned failures_ = 0;
    unsigned relapses_ = 0;
    unsigned relapsing_since_ = 0;
    unsigned next_stray_at_ = 0;
    History histories_[PPPCOMP_LZS_MAX_RX_HISTORIES];
};

} // namespace pppcomp::ccp
