// SPDX-License-Identifier: GPL-2.0-only OR MIT
// From the passing of time to the automaton's events.
#include "ccp/machine.hpp"

namespace pppcomp::ccp {

void Machine::timeout() {
    const Time now = host_.now();
    if (now >= next_inspection())
        inspect();
    if (automaton_.opened() && now >= receiver_.next_poll())
        judge(kReceive, receiver_.poll());
    if (automaton_.opened())
        judge(kReceive, receiver_.retransmit());
    else if ((automaton_.negotiating() || automaton_.terminating()) && now >= timer_.due())
        expire();
    finish();
}

// A peer that has not heard us goes on compressing, and we discard it all. An echo tells whether it
// cannot hear, or will not.
void Machine::expire() {
    const bool strays = timer_.strays();
    if (automaton_.terminating()) {
        if (!strays && timer_.tries() >= kMaxTerminate)
            return handle(Automaton::kTimeoutMinus);
    } else if (automaton_.state() == Automaton::kAckRcvd) {
        if (!count_round())
            return;
    } else if (strays && timer_.ignored()) {
        return give_up(kNoAnswer);
    } else if (strays && timer_.drowned()) {
        return handle(Automaton::kStop);
    } else if (timer_.ignored()) {
        ended_by_ = kNoAnswer;
        return handle(Automaton::kTimeoutMinus);
    }

    const bool persisting = timer_.age() < kPersistence;
    handle(Automaton::kTimeoutPlus);
    if (automaton_.state() == Automaton::kAckSent && timer_.tries() > kTriesWhileWithholding)
        transmitter_.stop_withholding();
    if (persisting && timer_.age() >= kPersistence && automaton_.negotiating())
        host_.log(PPPCOMP_CCP_WARNING, "CCP: timeout sending Config-Requests");
    if (strays && timer_.ignored()) {
        u8 rejected[kProtocolSize];
        store_be(rejected, protocol::kCompressed);
        send_message(host_, protocol::kLcp,
                     {lcp::kProtocolReject, static_cast<u8>(timer_.tries()), rejected});
    } else if (strays) {
        rtt_.send_echo();
    }
}

bool Machine::busy() const {
    return inspected_at_ < active_at_ + kIdleAfter ||
           (automaton_.opened() && liveness_.unconfirmed());
}

Time Machine::next_inspection() const {
    if (automaton_.state() < Automaton::kClosing && health_.retry_at() == kNever)
        return kNever;
    if (busy())
        return inspected_at_ + kBusyInspection - rtt_.jitter(kBusyInspection / kInspectionJitter);
    return inspected_at_ + kIdleInspection + rtt_.jitter(kIdleInspection / kInspectionJitter);
}

void Machine::inspect() {
    const Time now = host_.now();
    const Time span = now - inspected_at_;
    const Unit::Idle idle = unit_.idle();
    const Time quiet = min(min(idle.sent, idle.received), now);
    inspected_at_ = now;
    active_at_ = max(active_at_, now - quiet);
    if (idle.received <= span)
        timer_.take_frame();
    if (idle.sent <= span)
        timer_.take_traffic();

    // An idle line gains nothing by a try.
    if (now >= health_.retry_at() && quiet <= span && !automaton_.negotiating()) {
        health_.retry();
        follow_health();
        return restart(true);
    }
    if (automaton_.opened())
        judge(kReceive, receiver_.inspect());
    if (transmitter_.running()) {
        judge(kTransmit, transmitter_.inspect()
                             ? peer_resets_.inspect()
                             : Tally::stall("the kernel stopped the compressor"));
    }
    if (transmitter_.running())
        announce();
    if (idle.sent <= span && peer_resets_.has_compressed_since() && liveness_.take_probe_turn())
        receiver_.probe();
    if (automaton_.opened() && liveness_.doubted(receiver_.has_delivered())) {
        host_.log(PPPCOMP_CCP_DEBUG, "CCP: the peer may have missed our Configure-Ack");
        restart(true);
        liveness_.restart(true);
    }
}

// Ends every call from the host.
void Machine::finish() {
    if (automaton_.opened() && options_.withdraw())
        restart(false);
    if (automaton_.opened() && !transmitter_.running() && transmitter_.advance()) {
        peer_resets_.start(transmitter_.mode());
        announce();
    }
    Time due = next_inspection();
    if (automaton_.opened() && busy())
        due = min(due, receiver_.next_poll());
    if (automaton_.opened())
        due = min(due, min(transmitter_.due(), receiver_.due()));
    else if ((automaton_.negotiating() || automaton_.terminating()) && !timer_.backed_off())
        due = min(due, timer_.due()); // Or else it can wait for an inspection.
    const Time now = host_.now();
    calls_.set_timer(calls_.context, due == kNever ? 0 : due > now ? due - now : 1);
}

} // namespace pppcomp::ccp
