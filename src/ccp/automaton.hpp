// SPDX-License-Identifier: GPL-2.0-only OR MIT
// RFC 1661's option negotiation automaton. It knows no method, no kernel and no clock: an event
// goes in, the state changes, and the actions come out.
#pragma once

#include "ccp/host.hpp"

namespace pppcomp::ccp {

class Automaton {
public:
    // In the RFC's order, so that the numbers in the table are its numbers.
    enum State : u8 {
        kInitial,
        kStarting,
        kClosed,
        kStopped,
        kClosing,
        kStopping,
        kReqSent,
        kAckRcvd,
        kAckSent,
        kOpened,
    };

    enum Event : u8 {
        kOpen,
        kUp,
        kUpPassive, // There is nothing to ask for, and the peer may begin.
        kDown,
        kRestart, // Open, with the RFC's restart option.
        kRenew,   // Likewise, while what we receive works.
        kClose,
        kStop, // Terminate, and then begin again.
        kTimeoutPlus,
        kTimeoutMinus,
        kRcr, // Receive-Configure-Request, not yet read. While negotiating, one of two follows:
        kRcrPlus,
        kRcrMinus,
        kRcrCrossed, // The peer repeated its request before our Ack could reach it.
        kRcrStale,   // We have withheld our Ack for so long that the peer may have asked anew.
        kRca,        // Receive-Configure-Ack.
        kRcn,        // Receive-Configure-Nak or -Reject, or any other cause to change our request.
        kRtr,        // Receive-Terminate-Request.
        kRta,        // Receive-Terminate-Ack.
        kRuc,        // Receive-Unknown-Code.
        kRxjMinus,   // A Protocol-Reject of CCP.
        kStray,      // A compressed frame that was not delivered.
        kEvents
    };

    // In the order in which they are to be taken.
    enum Action : u16 {
        kTld = 1 << 0,  // This-Layer-Down.
        kTlf = 1 << 1,  // This-Layer-Finished: nothing is agreed, until a later try.
        kTls = 1 << 2,  // This-Layer-Started: a negotiation begins from nothing.
        kTlr = 1 << 3,  // This-Layer-Renewed: one begins, and the decompressor runs on.
        kIrc = 1 << 4,  // Initialize-Restart-Count.
        kScr = 1 << 5,  // Send-Configure-Request.
        kSca = 1 << 6,  // Send-Configure-Ack.
        kScn = 1 << 7,  // Send-Configure-Nak or -Reject.
        kStr = 1 << 8,  // Send-Terminate-Request.
        kSta = 1 << 9,  // Send-Terminate-Ack.
        kScj = 1 << 10, // Send-Code-Reject.
        kTlu = 1 << 11, // This-Layer-Up.
    };

    explicit Automaton(const Host& host) : host_(host) {}

    // Returns a set of actions.
    unsigned handle(Event event);

    State state() const { return state_; }
    const char* state_name() const;
    bool opened() const { return state_ == kOpened; }
    bool negotiating() const { return state_ >= kReqSent && state_ < kOpened; }
    bool terminating() const { return state_ == kClosing || state_ == kStopping; }

private:
    const Host& host_;
    State state_ = kInitial;
};

} // namespace pppcomp::ccp
