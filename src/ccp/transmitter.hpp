// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "ccp/rtt.hpp"
#include "ccp/unit.hpp"

namespace pppcomp::ccp {

// The data path's sending half: sends our Configure-Ack, and has the compressor start only when CCP
// is open, so that nothing is dropped while it is half open.
//
// Linux starts a compressor on our Ack and on nothing else. One in our modules is held through the
// control channel until it is time. Any other is kept from starting by a decoy, and started later
// by a second Ack, whose wrong identifier has the peer discard it. If the peer reopens on that
// instead, our one Ack is withheld until the peer has sent its own.
class Transmitter {
public:
    Transmitter(const Host& host, const RttEstimator& rtt, const Unit& unit)
        : host_(host), rtt_(rtt), unit_(unit) {}

    void open() { flaps_ = 0; }
    // `opened` says that CCP is open with this Ack.
    void acknowledge(const Mode& mode, u8 id, bool opened);
    // The peer may be withholding its Ack likewise.
    void stop_withholding();
    // An Ack that is withheld would now come after the peer's timer.
    bool too_late() const {
        return hold_ == kWithheld &&
               host_.now() - acked_at_ + rtt_.round_trip() >= kLeastRestartTimeout;
    }
    // While CCP is open, whether this is a repeat that left the peer before our Ack arrived.
    bool crossed(const Message& request) const;
    // If it is not.
    void take_new_request(const Message& request);
    // It asks for several histories in place of one, as our plugin does at the first loss.
    bool is_first_raise(const Message& request) const {
        return mode_.is_lzs() && mode_.lzs().histories == 1 &&
               Mode(request.data).lzs().histories > 1;
    }

    void start();
    // Call while it is not running(), by due() at the latest. Returns true once it is.
    bool advance();
    Time due() const { return phase_ == kStarting ? due_ : kNever; }
    // Returns false if the kernel has stopped the compressor.
    bool inspect() const;
    // Leaves the compressor to the caller, who closes the unit or calls pause().
    void stop();
    void pause() const;

    const Mode& mode() const { return mode_; }
    bool running() const { return phase_ == kRunning; }

private:
    enum Phase : u8 { kStopped, kStarting, kRunning };
    enum Hold : u8 { kFree, kChannel, kDecoy, kWithheld };

    Time crossing_time() const { return rtt_.at_most() + kSecond / 2; }
    Time settled_at() const;
    void send_ack(u8 id);

    const Host& host_;
    const RttEstimator& rtt_;
    const Unit& unit_;
    Mode mode_;
    Phase phase_ = kStopped;
    Hold hold_ = kFree;
    u8 id_ = 0;
    bool second_ack_ = false;
    unsigned flaps_ = 0;       // Openings that the peer undid on a second Ack.
    Time acked_at_ = 0;        // Repeats that come once CCP is open do not move this,
    Time written_at_ = 0;      // but any Ack moves this.
    Time repeat_gap_ = kNever; // Between the last two Acks, if they were for one request.
    Time due_ = kNever;
};

} // namespace pppcomp::ccp
