// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "ccp/automaton.hpp"

namespace pppcomp::ccp {
namespace table {

// Written as in the RFC: `irc+scr/6` takes two actions and goes to state 6.
struct Cell {
    u16 actions = 0;
    int next = -1; // The state stays.

    constexpr Cell operator+(Cell last) const {
        return {static_cast<u16>(actions | last.actions), last.next};
    }
    constexpr Cell operator/(int state) const { return {actions, state}; }
};

constexpr Cell no, go;
constexpr Cell tld{Automaton::kTld}, tlf{Automaton::kTlf}, tls{Automaton::kTls};
constexpr Cell tlr{Automaton::kTlr}, tlu{Automaton::kTlu}, irc{Automaton::kIrc};
constexpr Cell scr{Automaton::kScr}, sca{Automaton::kSca}, scn{Automaton::kScn};
constexpr Cell str{Automaton::kStr}, sta{Automaton::kSta}, scj{Automaton::kScj};
constexpr Cell ask = tls + irc + scr;
constexpr Cell anew = tlr + irc + scr;
constexpr Cell end = tlf + irc + str;

// A letter marks where we depart from RFC 1661, section 4.1:
//
// a  CCP is opened anew for each link, and kept off one that it seems to hang up.
// b  A peer that we could not reach is asked again as soon as it has stopped.
// c  The RFC would negotiate again. So would the peer, and on a slow line for ever.
// d  A reply counts once, and only while its request is out; others are discarded.
// e  Nothing is gained by waiting in Stopping after our Terminate-Ack.
// f  Any Terminate packet stops the kernel's compressor, so our Ack must be sent anew.
// g  The RFC has no such event. A peer that compresses must be agreed with, or stopped.
// h  Nor this. The request counts as lost, and the next is acknowledged at once.
//
// clang-format off
constexpr Cell kNotNegotiating[Automaton::kEvents][6] = {
//              0 Initial  1 Starting  2 Closed         3 Stopped    4 Closing   5 Stopping
/* Open    */  {go/1,      no,         no,              no,          no,         no},
/* Up      */  {no,        irc+scr/6,  no,              no,          no,         no},
/* passive */  {no,        go/3,       no,              no,          no,         no},
/* Down    */  {no,        go/0 /*a*/, tlf/0,           tlf/0,       tlf/0,      tlf/0},
/* Restart */  {no,        ask/6/*a*/, ask/6,           ask/6,       ask/6,      ask/6},
/* Renew   */  {no,        no,         no,              no,          no,         no},
/* Close   */  {no,        no,         no,              no,          no,         no},
/* Stop    */  {no,        no,         no,              no,          no,         no},
/* TO+     */  {no,        no,         no,              no,          str,        str},
/* TO-     */  {no,        no,         no,              no,          go/2,       ask/6/*b*/},
/* RCR     */  {no,        no,         sta,             ask/6,       no,         ask/6/*b*/},
/* RCR+    */  {no,        no,         no,              no,          no,         no},
/* RCR-    */  {no,        no,         no,              no,          no,         no},
/* crossed */  {no,        no,         no,              no,          no,         no},
/* stale   */  {no,        no,         no,              no,          no,         no},
/* RCA     */  {no,        no,         no /*d*/,        no /*d*/,    no,         no},
/* RCN     */  {no,        no,         no /*d*/,        no /*d*/,    no,         no},
/* RTR     */  {no,        no,         sta,             sta,         sta,        sta},
/* RTA     */  {no,        no,         no,              no,          go/2,       ask/6/*b*/},
/* RUC     */  {no,        no,         scj,             scj,         scj,        scj},
/* RXJ-    */  {no,        no,         no,              no,          go/2,       go/3},
/* stray   */  {no,        no,         irc+str/4 /*g*/, ask/6 /*g*/, no,         no},
};

constexpr Cell kNegotiating[Automaton::kEvents][4] = {
//              6 Req-Sent  7 Ack-Rcvd  8 Ack-Sent  9 Opened
/* Open    */  {no,         no,         no,         no},
/* Up      */  {no,         no,         no,         no},
/* passive */  {no,         no,         no,         no},
/* Down    */  {tlf/0,      tlf/0,      tlf/0,      tld+tlf/0},
/* Restart */  {ask/6,      ask/6,      ask/6,      tld+ask/6},
/* Renew   */  {anew/6,     anew/6,     anew/6,     tld+anew/6},
/* Close   */  {end/4,      end/4,      end/4,      tld+end/4},
/* Stop    */  {end/5,      end/5,      end/5,      no},
/* TO+     */  {scr,        scr/6,      scr,        no},
/* TO-     */  {tlf/3,      tlf/3,      tlf/3,      no},
/* RCR     */  {no,         no,         no,         tld+ask/6},
/* RCR+    */  {sca/8,      sca+tlu/9,  sca,        no},
/* RCR-    */  {scn,        scn,        scn/6,      no},
/* crossed */  {no,         no,         no,         sca /*c*/},
/* stale   */  {no,         no,         go/6 /*h*/, no},
/* RCA     */  {go/7,       no /*d*/,   tlu/9,      no /*d*/},
/* RCN     */  {irc+scr,    irc+scr/6,  irc+scr,    no /*d*/},
/* RTR     */  {sta,        sta/6,      sta/6,      tld+tlf+sta/3 /*e*/},
/* RTA     */  {no,         go/6,       go/6 /*f*/, tld+ask/6},
/* RUC     */  {scj,        scj,        scj,        scj},
/* RXJ-    */  {tlf/3,      tlf/3,      tlf/3,      tld+tlf/3 /*e*/},
/* stray   */  {no,         no,         no,         no},
};

constexpr const char* kStateNames[] = {
    "Initial", "Starting", "Closed", "Stopped", "Closing", "Stopping",
    "Req-Sent", "Ack-Rcvd", "Ack-Sent", "Opened"};
constexpr const char* kEventNames[Automaton::kEvents] = {
    "Open", "Up", "Up", "Down", "Restart", "Renew", "Close", "Stop", "TO+", "TO-",
    "RCR", "RCR+", "RCR-", "RCR+", "a stale request", "RCA", "RCN", "RTR", "RTA", "RUC", "RXJ-",
    "a stray frame"};
// clang-format on

} // namespace table

const char* Automaton::state_name() const {
    return table::kStateNames[state_];
}

unsigned Automaton::handle(Event event) {
    const table::Cell cell = state_ < kReqSent ? table::kNotNegotiating[event][state_]
                                               : table::kNegotiating[event][state_ - kReqSent];
    if (cell.next >= 0 && cell.next != state_) {
        host_.log_always(PPPCOMP_CCP_DEBUG, "CCP: %s -> %s on %s", state_name(),
                         table::kStateNames[cell.next], table::kEventNames[event]);
        state_ = static_cast<State>(cell.next);
    }
    return cell.actions;
}

} // namespace pppcomp::ccp
