// SPDX-License-Identifier: GPL-2.0-only OR MIT
// From what the host tells us to the automaton's events.
#include "ccp/machine.hpp"

namespace pppcomp::ccp {

bool Machine::open(const pppcomp_machine_config& config) {
    // pppd forgets a wish for MPPE that it could not meet, and then has only its own checks.
    mppe_ |= config.mppe;
    if (mppe_) {
        close();
        host_.log(PPPCOMP_CCP_NOTICE, "Stac LZS is not used together with MPPE");
        return false;
    }
    config_ = config;
    unit_.make_room(config_);
    if (automaton_.state() != Automaton::kInitial)
        return true;

    handle(Automaton::kOpen);
    active_at_ = inspected_at_ = host_.now();
    trust_until_ = 0;
    totals_[kReceive] = totals_[kTransmit] = {};
    ended_by_ = "no method is enabled";
    rtt_.open();
    receiver_.open();
    transmitter_.open();
    peer_resets_.open();
    unit_.await_acks();
    options_.open();
    if (!health_.begin_call()) {
        unit_.close();
        return true;
    }
    layer_started();
    if (options_.request().empty())
        health_.survive();
    handle(options_.request().empty() ? Automaton::kUpPassive : Automaton::kUp);
    finish();
    return true;
}

void Machine::close() {
    if (automaton_.state() == Automaton::kInitial)
        return;
    handle(Automaton::kDown);
    health_.end_call();
    finish();
}

void Machine::renegotiate() {
    if (automaton_.state() == Automaton::kInitial)
        return;
    rounds_ = 0;
    health_.forget();
    options_.forget();
    receiver_.open();
    transmitter_.open();
    peer_resets_.open();
    restart(true);
    finish();
}

void Machine::link_changed() {
    if (automaton_.state() != Automaton::kInitial)
        unit_.make_room(config_);
}

void Machine::input(Bytes frame) {
    const u16 number = protocol_of(frame);
    if (automaton_.state() <= Automaton::kStarting || !number)
        return;
    const Bytes body = frame.from(kProtocolSize);
    timer_.take_frame();
    if (number == protocol::kCcp || number == protocol::kCompressed)
        active_at_ = host_.now();
    if (number == protocol::kCcp)
        take_ccp(parse(body));
    else if (number == protocol::kCompressed)
        take_compressed(body);
    else if (number == protocol::kLcp)
        take_lcp(parse(body));
    finish();
}

void Machine::take_ccp(const Message& packet) {
    const bool opened = automaton_.opened();
    switch (packet.code) {
    case 0: // Malformed.
        return;
    case kConfigureRequest:
        return packet.data.size() <= kMaxData ? take_request(packet) : void();
    case kConfigureAck:
    case kConfigureNak:
    case kConfigureReject:
        return automaton_.negotiating() && timer_.awaits(packet.id) ? take_reply(packet) : void();
    case kTerminateRequest:
        return take_terminate(packet);
    case kTerminateAck: // The peer is not open, but it hears us.
        health_.survive();
        timer_.take_sign();
        return handle(Automaton::kRta);
    case kCodeReject:
        if (packet.data.size() < kHeaderSize)
            return;
        if (packet.data[0] == kResetRequest)
            receiver_.take_code_reject();
        return host_.log(PPPCOMP_CCP_WARNING, "CCP: Rcvd Code-Reject for code %d, id %d",
                         packet.data[0], packet.data[1]);
    case kResetRequest:
        if (!opened)
            return;
        peer_ = kOpen;
        receiver_.probe_soon();
        judge(kTransmit, peer_resets_.take_request(packet, health_.on_probation(kTransmit)));
        return automaton_.opened() ? peer_resets_.answer(packet, transmitter_.mode()) : void();
    case kResetAck:
        return opened ? receiver_.take_reset_ack(packet) : void();
    default:
        return handle(Automaton::kRuc, packet);
    }
}

bool Machine::count_round() {
    const Unit::Idle idle = unit_.idle();
    if (++rounds_ < (min(idle.sent, idle.received) > kMinute ? kMaxIdleRounds : kMaxRounds))
        return true;
    give_up("CCP negotiation does not converge");
    return false;
}

void Machine::take_request(const Message& request) {
    const bool retransmitted = request.id == request_id_ && host_.now() - request_at_ >= kSecond;
    request_id_ = request.id;
    request_at_ = host_.now();
    if (automaton_.opened()) {
        if (transmitter_.crossed(request)) {
            peer_resets_.start({});
            return handle(Automaton::kRcrCrossed, request);
        }
        transmitter_.take_new_request(request);
        // It may have missed our Ack, or be answering our Reset-Request. Otherwise this may stand
        // for one of its own.
        if (!retransmitted && !receiver_.resets())
            health_.take(kTransmit, peer_resets_.take_renegotiation());
        if (transmitter_.is_first_raise(request))
            health_.take(kReceive, receiver_.expect_loss());
        follow_health();
    }
    timer_.take_request();
    handle(Automaton::kRcr, request);
    if (!automaton_.negotiating() || (!retransmitted && !count_round()))
        return;

    const Message reply = options_.answer(request);
    const bool may_change = automaton_.state() != Automaton::kAckRcvd || !options_.receiving();
    if (options_.outdated()) { // The peer has stopped compressing.
        options_.restart_request();
        handle(Automaton::kRcn);
    } else if (may_change && options_.try_peers_option()) {
        handle(Automaton::kRcn);
    }
    handle(reply.code == kConfigureAck ? Automaton::kRcrPlus : Automaton::kRcrMinus, reply);
}

void Machine::take_reply(const Message& reply) {
    const bool acked = reply.code == kConfigureAck;
    if (acked && !options_.is_ack(reply.data))
        return host_.log(PPPCOMP_CCP_WARNING,
                         "CCP: the peer's Configure-Ack is not for our request");
    health_.survive();
    timer_.take_reply();
    // The kernel has not acted on an Ack that crossed a retransmission through the unit.
    if (acked && !options_.outdated() && (!options_.receiving() || unit_.decompresses())) {
        if (transmitter_.too_late())
            handle(Automaton::kRcrStale);
        return handle(Automaton::kRca);
    }
    if (!count_round())
        return;
    if (acked || options_.outdated())
        options_.restart_request();
    else
        options_.take_refusal(reply);
    handle(Automaton::kRcn);
}

void Machine::take_terminate(const Message& request) {
    if (automaton_.opened()) {
        char reason[64] = {};
        for (usize i = 0; i < min(request.data.size(), sizeof(reason) - 1); i++)
            reason[i] = request.data[i] >= ' ' && request.data[i] <= '~' ? request.data[i] : '?';
        host_.log(PPPCOMP_CCP_NOTICE,
                  *reason ? "CCP terminated by peer (%s)" : "CCP terminated by peer", reason);
        host_.log(PPPCOMP_CCP_NOTICE, "Compression disabled by peer.");
        ended_by_ = "the peer has terminated CCP";
    }
    handle(Automaton::kRtr, request);
}

void Machine::take_lcp(const Message& packet) {
    if (packet.code == lcp::kProtocolReject)
        take_protocol_reject(protocol_of(packet.data));
    else if (packet.code == lcp::kEchoReply && rtt_.take_echo_reply(packet.id))
        timer_.take_sign();
    else if (packet.code == kConfigureRequest) // LCP is about to go down, but the call goes on.
        health_.survive();
}

// FreeBSD's ppp rejects compressed frames whenever its CCP is not open, as after a lost Ack.
void Machine::take_protocol_reject(u16 rejected) {
    constexpr char kReason[] = "the peer rejects compressed frames";
    if (rejected == protocol::kCcp) {
        ended_by_ = "the peer rejects CCP";
        handle(Automaton::kRxjMinus);
        health_.survive();
        health_.cancel_retry();
    } else if (rejected == protocol::kCompressed && automaton_.opened() && transmitter_.mode()) {
        judge(kReceive, receiver_.inspect());
        if (!automaton_.opened())
            return;
        if (peer_ != kOpen && !receiver_.has_delivered() && !health_.on_probation(kTransmit))
            return judge(kTransmit, Tally::stall(kReason));
        health_.take_refusal(kReason);
        follow_health();
        restart(true);
    }
}

void Machine::take_compressed(Bytes body) {
    totals_[kReceive].discarded += kPacket;
    if (automaton_.opened())
        return judge(kReceive, receiver_.take_frame(body));
    if (automaton_.state() == Automaton::kReqSent && timer_.tries() == 1 &&
        options_.receiving().lzs().histories > 1) {
        health_.take_stray();
        follow_health();
    }
    // A pppd would take a needless copy for a new negotiation.
    timer_.take_stray(automaton_.negotiating() && options_.receiving().is_lzs());
    if (timer_.rested())
        handle(Automaton::kStray);
}

void Machine::judge(Direction direction, const Tally& tally) {
    totals_[direction].losses += tally.lost;
    if (direction == kTransmit) // The peer's can only be estimated.
        totals_[direction].discarded += tally.discarded - tally.excused;
    else if (tally.delivered)
        receiver_.put_off_probe();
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
           (automaton_.opened() && peer_ == kUnconfirmed);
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
    if (idle.sent <= span && peer_resets_.has_compressed_since())
        receiver_.probe();
    if (automaton_.opened() && peer_ == kUnconfirmed)
        confirm();
}

// A peer that has missed our Ack asks again, unless an outage hides that until it gives up. It then
// discards what we compress, and pppd drops its own packets too. So the line must be seen to work
// while the peer would still ask. Failing that we negotiate again, and if that goes at once it was
// only that the peer ignores echoes.
void Machine::confirm() {
    const Time age = host_.now() - opened_at_;
    if (receiver_.has_delivered()) {
        peer_ = kOpen;
    } else if (rtt_.sampled_at() >= opened_at_ + kLeastRestartTimeout) {
        peer_ = kProbablyOpen;
    } else if (age < kPeerStillAsks + kSecond) {
        rtt_.send_echo();
    } else if (age >= kPeerStillAsks + rtt_.timeout()) {
        host_.log(PPPCOMP_CCP_DEBUG, "CCP: the peer may have missed our Configure-Ack");
        restart(true);
        trust_until_ = host_.now() + kTrustAfterAsking;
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
