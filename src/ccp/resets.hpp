// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "ccp/line.hpp"

namespace pppcomp::ccp {

// Our Reset-Requests that await an answer, each history's on its own.
//
// A request is repeated, with back-off, until its Ack comes. Extended mode has no Ack; there it is
// repeated only while frames are still being discarded. A peer that has left one unanswered is
// waited for only briefly, until it answers one.
class Resets {
public:
    enum Form : u8 { kNumbered, kExtended, kBare }; // LZS, LZS in extended mode, other methods.

    Resets(const Host& host, Line& line) : host_(host), line_(line) {}

    void open() { deaf_ = false; }
    void start(Form form, usize histories);

    bool has(unsigned number) const { return number - 1 < count_; }
    bool awaits(unsigned number, u8 id) const {
        return pending_[number - 1].tries && pending_[number - 1].id == id;
    }
    void begin(unsigned number, u8 id);
    void send(unsigned number, u8 id) const;
    void take_discard(unsigned number);
    void take_ack(const Message& ack);
    void take_code_reject();

    // Repeats what is due. A request that has been waited for long enough is returned.
    struct Pending {
        Time since = 0;
        Time due = kNever;
        unsigned replies = 0; // The line's, at that time.
        u8 tries = 0;
        u8 id = 0;
    };
    const Pending* repeat();
    Time due() const;

private:
    void transmit(unsigned number);

    const Host& host_;
    Line& line_;
    Form form_ = kBare;
    bool deaf_ = false;
    bool discarding_ = false; // Extended mode: a frame has been discarded since the timer ran out.
    usize count_ = 0;
    Pending pending_[PPPCOMP_LZS_MAX_RX_HISTORIES];
};

} // namespace pppcomp::ccp
