// SPDX-License-Identifier: GPL-2.0-only OR MIT
// From the host's calls and the peer's packets to the automaton's events.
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
    totals_[kReceive] = totals_[kTransmit] = {};
    ended_by_ = "no method is enabled";
    rtt_.open();
    liveness_.open();
    receiver_.open();
    transmitter_.open();
    peer_resets_.open();
    unit_.await_acks();
    options_.open();
    health_.open();
    if (!hang_ups_.begin_call()) {
        unit_.close();
        return true;
    }
    if (extras_.greets)
        timer_.number_from(kGreetingId);
    layer_started();
    if (options_.request().empty())
        hang_ups_.survive();
    handle(options_.request().empty() ? Automaton::kUpPassive : Automaton::kUp);
    finish();
    return true;
}

void Machine::close() {
    if (automaton_.state() == Automaton::kInitial)
        return;
    handle(Automaton::kDown);
    hang_ups_.end_call();
    health_.cancel_retry();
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
        hang_ups_.survive();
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
        liveness_.take_reset_request();
        judge(kTransmit, peer_resets_.take_request(packet, health_.on_probation(kTransmit)));
        return automaton_.opened() ? peer_resets_.answer(packet, transmitter_.mode()) : void();
    case kResetAck:
        return opened ? receiver_.take_reset_ack(packet) : void();
    default:
        return handle(Automaton::kRuc, packet);
    }
}

void Machine::take_request(const Message& request) {
    const bool retransmitted = request.id == request_id_ && host_.now() - request_at_ >= kSecond;
    request_id_ = request.id;
    request_at_ = host_.now();
    if (extras_.greets && request.id == kGreetingId)
        send_greeting(host_, config_.lzs.magic_number);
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
    hang_ups_.survive();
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
    else if (is_greeting(packet))
        liveness_.take_greeting();
    else if (packet.code == kConfigureRequest) // LCP is about to go down, but the call goes on.
        hang_ups_.survive();
}

// FreeBSD's ppp rejects compressed frames whenever its CCP is not open, as after a lost Ack.
void Machine::take_protocol_reject(u16 rejected) {
    constexpr char kReason[] = "the peer rejects compressed frames";
    if (rejected == protocol::kCcp) {
        ended_by_ = "the peer rejects CCP";
        handle(Automaton::kRxjMinus);
        hang_ups_.survive();
        health_.cancel_retry();
    } else if (rejected == protocol::kCompressed && automaton_.opened() && transmitter_.mode()) {
        judge(kReceive, receiver_.inspect());
        if (!automaton_.opened())
            return;
        if (!liveness_.seen_open() && !receiver_.has_delivered() &&
            !health_.on_probation(kTransmit))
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
        health_.histories().take_stray();
        follow_health();
    }
    // A pppd would take a needless copy for a new negotiation.
    timer_.take_stray(automaton_.negotiating() && options_.receiving().is_lzs());
    if (timer_.rested())
        handle(Automaton::kStray);
}

} // namespace pppcomp::ccp
