// SPDX-License-Identifier: GPL-2.0-only OR MIT
// What the automaton's actions mean for the other three parts.
#include "ccp/journal.hpp"
#include "ccp/machine.hpp"

namespace pppcomp::ccp {

// `packet` is the one that caused the event, or for RCR+ and RCR- our reply to it.
void Machine::handle(Automaton::Event event, const Message& packet) {
    const unsigned actions = automaton_.handle(event);
    if (actions & Automaton::kTld)
        layer_down();
    if (actions & Automaton::kTlf) {
        // This also keeps a unit that dials on demand from compressing what starts the next call.
        unit_.close();
        health_.plan_retry();
        rounds_ = 0;
    }
    if (actions & Automaton::kTls)
        layer_started();
    if (actions & Automaton::kTlr) {
        transmitter_.pause();
        options_.restart_answers();
        timer_.begin_negotiation();
    }
    if (actions & Automaton::kIrc)
        timer_.begin_request();
    if (actions & Automaton::kScr) {
        const u8 id = timer_.transmit();
        receiver_.send_configure_request({kConfigureRequest, id, options_.request()},
                                         !config_.lzs.multilink || timer_.tries() <= 2);
    }
    if (actions & Automaton::kSca)
        transmitter_.acknowledge(options_.sending(), packet.id, automaton_.opened());
    if (actions & Automaton::kScn)
        send(packet);
    if (actions & Automaton::kStr)
        send({kTerminateRequest, timer_.transmit(), {}});
    if (actions & Automaton::kSta)
        send({kTerminateAck, packet.id, {}});
    if (actions & Automaton::kScj) {
        const Bytes whole(packet.data.data() - kHeaderSize, packet.data.size() + kHeaderSize);
        send({kCodeReject, packet.id,
              whole.at_most(max<usize>(config_.lzs.peer_mru, 128) - kHeaderSize)});
    }
    if (actions & Automaton::kTlu)
        layer_up();
}

// A decompressor that works is kept for the frames that are on their way: our request is sent as it
// was, and changed, if it is outdated, once the peer has shown that it has stopped compressing.
void Machine::restart(bool keep_receiving) {
    const bool works =
        keep_receiving && (automaton_.opened() || automaton_.negotiating()) && unit_.decompresses();
    liveness_.restart(false);
    handle(works ? Automaton::kRenew : Automaton::kRestart);
}

bool Machine::count_round() {
    const Unit::Idle idle = unit_.idle();
    if (++rounds_ < (min(idle.sent, idle.received) > kMinute ? kMaxIdleRounds : kMaxRounds))
        return true;
    give_up("CCP negotiation does not converge");
    return false;
}

void Machine::give_up(const char* reason) {
    log_gave_up(host_, reason);
    ended_by_ = reason;
    handle(Automaton::kClose);
}

void Machine::judge(Direction direction, const Tally& tally) {
    totals_[direction].losses += tally.lost;
    if (direction == kTransmit) // The peer's can only be estimated.
        totals_[direction].discarded += tally.discarded - tally.excused;
    else if (tally.delivered)
        liveness_.take_delivery();
    const Health::Change change = health_.take(direction, tally);
    if (change) {
        follow_health();
        if (direction == kReceive && !receiver_.mode()) // There is no less to ask for.
            return give_up(tally.failure);
    } else if (tally.stalled) {
        host_.log(PPPCOMP_CCP_WARNING, "CCP: %s; negotiating again", tally.failure);
    } else {
        return health_.on_probation(kReceive) ? void() : receiver_.relax();
    }
    // A single history that has failed leaves nothing to drain.
    restart(direction == kTransmit ||
            (change == Health::kHistories && receiver_.mode().lzs().histories > 1));
}

void Machine::follow_health() {
    options_.set_steps(health_.step(kReceive), health_.step(kTransmit),
                       health_.histories().wanted());
}

void Machine::layer_started() {
    unit_.close();
    unit_.await_acks();
    options_.restart_request();
    options_.restart_answers();
    timer_.begin_negotiation();
}

void Machine::layer_up() {
    const Mode receiving = options_.receiving();
    active_at_ = inspected_at_ = host_.now();
    liveness_.start(receiving || options_.sending(), !timer_.retransmissions());
    health_.start(receiving, options_.sending(), timer_.retransmissions() > 1);
    follow_health();
    receiver_.start(receiving, health_.on_probation(kReceive), health_.histories().wanted());
    transmitter_.start();
}

// Only what the kernel is seen to run. The rate limit is charged for the line that will end it too.
void Machine::announce() {
    if (announced_)
        return;
    const bool receive = receiver_.mode() && unit_.decompresses() &&
                         (options_.peer_will_send() || receiver_.has_delivered());
    const bool transmit = transmitter_.mode() && unit_.compresses();
    if ((!receive && !transmit) || !host_.may_log(receive + transmit + 1))
        return;
    options_.announce(receive, transmit);
    announced_ = true;
}

// This comes before the kernel loses the totals.
void Machine::layer_down() {
    const auto log = [this](Direction direction, const Mode& mode, unsigned resets) {
        pppcomp_unit_traffic traffic;
        if (mode && unit_.count(direction, traffic)) {
            log_totals(host_, direction == kReceive ? "receive" : "transmit",
                       {mode.option()[0], traffic.plain, traffic.wire}, resets);
        }
    };
    if (announced_) {
        log(kReceive, receiver_.mode(), receiver_.resets());
        log(kTransmit, transmitter_.mode(), peer_resets_.count());
        host_.log_always(PPPCOMP_CCP_NOTICE, "CCP: compression stopped");
    }
    announced_ = false;
    totals_[kReceive].resets += receiver_.resets();
    totals_[kTransmit].resets += peer_resets_.count();
    transmitter_.stop();
    peer_resets_.start({});
    // An opening that the peer undoes at once is no agreement.
    if (!rtt_.answers(liveness_.opened_at()))
        rounds_ = 0;
}

} // namespace pppcomp::ccp
