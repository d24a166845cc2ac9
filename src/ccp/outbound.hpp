// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "ccp/fallback.hpp"
#include "ccp/unit.hpp"

namespace pppcomp::ccp {

// Watches the direction that we compress while CCP is open: answers Reset-Requests, and finds out
// from them when the peer decodes next to nothing.
//
// A lossy line draws requests too, however many, but frames get through between them. So each
// request is charged with the frames that it shows to have been discarded: the one that caused it,
// and those of a round trip if the peer then waited for the Ack. The peer is broken if, for a whole
// spell, that is all that was sent.
class Outbound {
public:
    Outbound(const Host& host, Line& line, const Unit& unit, const Config& config)
        : host_(host), line_(line), unit_(unit), config_(config) {}

    void open();
    void start(Methods method, lzs::Option option);

    // Leaves the request unanswered if there is a verdict.
    Verdict take_request(const Message& request);
    // Some peers negotiate again where others would send a Reset-Request.
    Verdict take_renegotiation();
    void inspect();
    // Ends a spell that is too short for a verdict, and gives the one that it was heading for.
    Verdict suspicion();

    Fallback& fallback() { return fallback_; }
    unsigned requests() const { return requests_; }

private:
    // The last request for a history.
    struct Last {
        Time at = 0;
        unsigned frames = 0;
        int id = -1;
        u8 repeats = 0;
    };

    struct Tally {
        Spell spell;
        u64 sent = 0;
        u64 discarded = 0;    // In sixteenths.
        u32 histories = 0;    // A bit for each that was named.
        unsigned singles = 0; // Requests that followed the last by only a frame.
        unsigned replies = 0; // The line's, at the start.
        bool heard = false;   // A new identifier, or an echo, shows that the peer hears us.
    };

    bool is_lzs() const { return method_ == PPPCOMP_METHOD_LZS; }
    // A round trip, and a little for jitter.
    Time in_flight() const { return line_.round_trip() * 17 / 16 + 20; }
    unsigned frames_sent() const;
    Verdict close_tally();
    Verdict charge(usize index, bool repeated);
    void answer(const Message& request) const;

    const Host& host_;
    Line& line_;
    const Unit& unit_;
    const Config& config_;
    Fallback fallback_;
    Tally tally_; // Outlasts a negotiation that changes nothing.
    Methods method_ = 0;
    lzs::Option option_;
    bool bare_ = false;
    unsigned requests_ = 0;
    Last latest_; // For any history.
    Last last_[PPPCOMP_LZS_MAX_TX_HISTORIES];
};

} // namespace pppcomp::ccp
