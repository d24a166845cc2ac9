// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "ccp/rtt.hpp"
#include "ccp/unit.hpp"
#include "lzs/report.hpp"

namespace pppcomp::ccp {

// The data path's receiving half: has the peer reset what has failed, and counts what that costs.
//
// The LZS decompressor reports every frame that it discards, with the identifier that it waits for,
// and sees the Reset-Ack for itself, so a lost report costs nothing but time. With the other
// methods ppp_generic stops, and hands us the frames themselves.
//
// It cannot tell of a frame that it delivers. So on a lossy line we keep asking it which histories
// have missed their turn, and have those reset before their next.
//
// Each history's Reset-Request is retransmitted until its Ack comes. Extended mode has no Ack;
// there it is retransmitted only when another frame is discarded.
class Receiver {
public:
    Receiver(Host& host, RttEstimator& rtt, const Unit& unit)
        : host_(host), rtt_(rtt), unit_(unit) {}

    void open() { deaf_ = false; }
    // `may_bypass` is false if the channel may be the one link of a bundle that is out.
    void send_configure_request(const Message& request, bool may_bypass) const;
    // With `wary`, an unanswered request is soon given up.
    void start(const Mode& mode, bool wary, bool lossy);
    void relax() { wary_ = false; }

    // `body` follows the protocol of a 00FD frame that reached pppd.
    Tally take_frame(Bytes body);
    void take_reset_ack(const Message& ack);
    void take_code_reject() { deaf_ = true; }
    Tally inspect();
    // The peer has seen a loss, and a line seldom loses frames one way only.
    Tally expect_loss() { return {.delivered = count_delivered(0), .lost = 1}; }
    void probe(); // Asks for a reset, only to see it answered.
    Tally retransmit();
    Time due() const;
    Tally poll();
    Time next_poll() const { return poll_interval_ ? polled_at_ + poll_interval_ : kNever; }

    const Mode& mode() const { return mode_; }
    bool has_delivered() const { return delivered_; }
    unsigned resets() const { return resets_; }

private:
    struct Request {
        Time since = 0;
        Time due = kNever;
        u8 tries = 0;
        u8 id = 0;
        bool stopped = false; // Its history discards frames, and has not merely missed one.
        bool doubled = false;
    };

    unsigned histories() const { return max<unsigned>(mode_.lzs().histories, 1); }
    bool extended() const { return mode_.lzs().extended(); }
    bool awaits(unsigned number, u8 id) const {
        return requests_[number - 1].tries && requests_[number - 1].id == id;
    }
    Time deadline(const Request& request) const;
    void begin_reset(unsigned number, u8 id, bool stopped);
    void transmit(unsigned number);
    void send(unsigned number, u8 id) const;
    bool retransmit(unsigned number);
    Tally take_report(const lzs::Report& report);
    void start_polling();
    Tally check_flags();
    Tally stall(const char* failure);
    u64 count_delivered(unsigned if_unknown);

    Host& host_;
    RttEstimator& rtt_;
    const Unit& unit_;
    Mode mode_;
    bool wary_ = false;
    bool deaf_ = false; // The peer has left a request unanswered, and answered none since.
    u8 id_ = 0;         // For the methods that make no reports.
    unsigned delivered_ = 0;
    unsigned failed_at_ = 0; // What had been delivered by the last failure.
    unsigned resets_ = 0;
    Time next_stray_at_ = 0;
    Time answered_at_ = 0;       // The last Ack, for any history.
    unsigned doubling_left_ = 0; // In frames.
    Time polled_at_ = 0;
    Time poll_interval_ = 0; // 0 while there is no need, or no way.
    Request requests_[PPPCOMP_LZS_MAX_RX_HISTORIES];
};

} // namespace pppcomp::ccp
