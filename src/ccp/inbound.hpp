// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "ccp/fallback.hpp"
#include "ccp/resets.hpp"
#include "ccp/unit.hpp"
#include "lzs/report.hpp"

namespace pppcomp::ccp {

// Watches the direction that we decompress while CCP is open: has the peer reset what has failed,
// and finds out when that does not help.
//
// The LZS decompressor reports every frame that it discards, with the identifier that it waits for,
// and sees the Reset-Ack for itself, so a lost report costs nothing but time. With the other
// methods ppp_generic stops, and hands us the frames themselves.
class Inbound {
public:
    Inbound(Host& host, Line& line, const Unit& unit)
        : host_(host), line_(line), unit_(unit), resets_(host, line) {}

    void open();
    void start(Methods method, lzs::Option option);

    // `body` follows the protocol of a 00FD frame that reached pppd.
    Verdict take_frame(Bytes body);
    Verdict inspect();
    Verdict repeat_requests();
    // Ends a spell that is too short for a verdict, and gives the one that it was heading for.
    Verdict suspicion();

    Resets& resets() { return resets_; }
    const Resets& resets() const { return resets_; }
    Fallback& fallback() { return fallback_; }
    unsigned failures() const { return failures_; }

private:
    Verdict take_report(const lzs::Report& report);
    Verdict take_error();
    Verdict close_spell();
    Verdict take_stop(const char* reason);

    enum Sign : u8 { kMayBeLoss, kRelapse, kNotLoss };
    Verdict take_failure(Sign sign);

    Host& host_;
    Line& line_;
    const Unit& unit_;
    Resets resets_;
    Fallback fallback_;
    Spell spell_; // Outlasts a negotiation, which is how some peers answer a Reset-Request.
    Methods method_ = 0;
    lzs::Option option_;
    unsigned failures_ = 0;
    unsigned delivered_ = 0; // At the last failure.
    Time next_stray_at_ = 0;
    u8 id_ = 0;
};

} // namespace pppcomp::ccp
