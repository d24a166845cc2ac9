// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include <cstdarg>
#include <map>
#include <string>

#include <pppcomp/ccp.h>

#include "support/pair.hpp"

namespace pppcomp::testing {

// Keeps all but debugging lines.
void append_log(std::vector<std::string>& log, pppcomp_ccp_log level, const char* format,
                va_list arguments);
usize count_lines(const std::vector<std::string>& log, const std::string& text);

// The interface of pppcomp/ccp.h with real codecs under it, and in place of pppd and
// ppp_generic the least that joins them: a clock, timers, a log and an outbox.
class Station {
public:
    static pppcomp_ccp_config defaults();

    explicit Station(const pppcomp_ccp_config& config = defaults(), int kernel_answer = 1);
    Station(const Station&) = delete;
    Station& operator=(const Station&) = delete;

    Octets request();
    // The reply's code, or 0; `options` becomes its options.
    unsigned answer(Octets& options, bool may_nak = true);
    // Agrees on what this station asks for, in both directions, and comes up.
    void agree();
    void go_down();

    // A frame from the line. Returns what the decompressor made of it.
    Received receive(const Octets& frame);
    void advance(unsigned seconds);
    usize count_log(const std::string& text) const;

    pppcomp_ccp* ccp;
    bool available;
    int kernel; // What `prepare` answers.
    std::unique_ptr<Compressor> tx;
    std::unique_ptr<Decompressor> rx;
    Octets tx_settings;
    std::vector<Octets> outbox; // As they reach the wire.
    std::vector<std::string> log;
    std::map<unsigned, unsigned> timers;
    unsigned now = 1000;
    bool up = false;
    bool closed = false;
    unsigned renegotiations = 0;

private:
    std::unique_ptr<u8[]> memory_;
};

} // namespace pppcomp::testing
