// SPDX-License-Identifier: GPL-2.0-only OR MIT
// What the machine does for each event in each state.
#include "ccp/machine.hpp"

namespace pppcomp::ccp {

enum Machine::Event : u8 {
    kRequest,
    kAck,     // Of our request; any other is stale.
    kRefusal, // Likewise, a Nak or Reject.
    kTermReq,
    kTermAck,
    kResetReq,
    kResetDone,
    kCodeRej,
    kUnknown,
    kStale,    // Or malformed.
    kFrame,    // Of protocol 00FD: the decompressor's report, or one that it did not take.
    kNoCcp,    // A Protocol-Reject of CCP.
    kNoFrames, // A Protocol-Reject of 00FD.
    kTimeout,
    kResetDue,
    kRetryDue,
    kEvents
};

enum Machine::Action : u8 {
    kIgnore,
    kBegin,  // Negotiate, and answer.
    kAnswer, // The peer's request.
    kRedo,   // Answer a repeated request, or go down and begin.
    kTakeAck,
    kRedraw, // Ask for something else.
    kRepeat, // Our request.
    kHurry,  // The peer compresses and we cannot follow: repeat our request sooner.
    kWake,   // Likewise, with no request out: negotiate.
    kReopen,
    kTermed, // Ack the peer's Terminate-Request.
    kClosed, // The peer is not open, but it hears us.
    kRefuse, // With a Terminate-Ack.
    kRelent, // Begin, unless we are giving up.
    kStop,
    kNag, // Repeat our Terminate-Request.
    kFinish,
    kQuit,
    kReset,
    kResumed,
    kDecode, // Find out why the frame was not delivered.
    kShun,
    kInspect,
    kResend, // Reset-Requests.
    kRetry,
    kNote,
    kReject, // With a Code-Reject.
};

Machine::Action Machine::action_for(Event event, State state) {
    constexpr Action kNo = kIgnore;
    // clang-format off
    static constexpr Action kTable[kEvents][kStates] = {
    //               Off  Idle     Asking    Acked    Agreed    Open      Stopping Resting
    /* Request   */ {kNo, kBegin,  kAnswer,  kAnswer, kAnswer,  kRedo,    kRelent, kRefuse},
    /* Ack       */ {kNo, kNo,     kTakeAck, kNo,     kTakeAck, kNo,      kNo,     kNo},
    /* Refusal   */ {kNo, kNo,     kRedraw,  kNo,     kRedraw,  kNo,      kNo,     kNo},
    /* TermReq   */ {kNo, kRefuse, kTermed,  kTermed, kTermed,  kTermed,  kTermed, kRefuse},
    /* TermAck   */ {kNo, kNo,     kClosed,  kClosed, kClosed,  kReopen,  kFinish, kNo},
    /* ResetReq  */ {kNo, kNo,     kNo,      kNo,     kNo,      kReset,   kNo,     kNo},
    /* ResetDone */ {kNo, kNo,     kNo,      kNo,     kNo,      kResumed, kNo,     kNo},
    /* CodeRej   */ {kNo, kNote,   kNote,    kNote,   kNote,    kNote,    kNote,   kNote},
    /* Unknown   */ {kNo, kReject, kReject,  kReject, kReject,  kReject,  kReject, kReject},
    /* Stale     */ {kNo, kNo,     kNo,      kNo,     kNo,      kNo,      kNo,     kNo},
    /* Frame     */ {kNo, kWake,   kHurry,   kHurry,  kHurry,   kDecode,  kHurry,  kStop},
    /* NoCcp     */ {kNo, kQuit,   kQuit,    kQuit,   kQuit,    kQuit,    kFinish, kNo},
    /* NoFrames  */ {kNo, kNo,     kNo,      kNo,     kNo,      kShun,    kNo,     kNo},
    /* Timeout   */ {kNo, kNo,     kRepeat,  kRepeat, kRepeat,  kInspect, kNag,    kNo},
    /* ResetDue  */ {kNo, kNo,     kNo,      kNo,     kNo,      kResend,  kNo,     kNo},
    /* RetryDue  */ {kNo, kRetry,  kNo,      kNo,     kNo,      kRetry,   kNo,     kRetry},
    };
    // clang-format on
    return kTable[event][state];
}

void Machine::act(Action action, const Message& message) {
    const bool rested = host_.now() >= request_.last_at + line_.timeout(1, kLeastTimeout);
    switch (action) {
    case kIgnore:
        return;
    case kRelent:
        if (giving_up_)
            return;
        [[fallthrough]];
    case kBegin:
        reopen(kAfresh);
        [[fallthrough]];
    case kAnswer:
        return take_request(message);
    case kRedo:
        return take_request_while_open(message);
    case kTakeAck:
        return take_ack(message);
    case kRedraw:
        return take_refusal(message);
    case kRepeat:
        return ask_again();
    case kHurry:
        return hurry();
    case kWake:
        return rested ? reopen(kAfresh) : void();
    case kReopen:
        return reopen(kAfresh);
    case kTermed:
        return take_terminate(message);
    case kClosed:
        terminate_acks_++;
        if (state_ == kAcked)
            state_ = kAsking;
        return;
    case kRefuse:
        return send({kTerminateAck, message.id, {}});
    case kStop:
        return rested ? stop(true) : void();
    case kNag:
        return terminate_again();
    case kFinish:
        return finish_stopping();
    case kQuit:
        wait_in(kIdle);
        retry_at_ = kNever;
        return;
    case kReset:
        session_.confirmed = true;
        return judge_outbound(outbound_.take_request(message));
    case kResumed:
        session_.confirmed = true;
        return inbound_.resets().take_ack(message);
    case kDecode:
        return judge_inbound(inbound_.take_frame(message.data));
    case kShun:
        if (offers_.sending())
            judge_outbound({Verdict::kRefused, "the peer rejects compressed frames", host_.now()});
        return;
    case kInspect:
        return inspect();
    case kResend:
        return judge_inbound(inbound_.repeat_requests());
    case kRetry:
        return retry();
    case kNote:
        if (message.data.size() < kHeaderSize)
            return;
        if (message.data[0] == kResetRequest)
            inbound_.resets().take_code_reject();
        return host_.log(PPPCOMP_CCP_WARNING, "CCP: Rcvd Code-Reject for code %d, id %d",
                         message.data[0], message.data[1]);
    case kReject: {
        const Bytes whole(message.data.data() - kHeaderSize, message.data.size() + kHeaderSize);
        return send({kCodeReject, message.id,
                     whole.at_most(max<usize>(config_.lzs.peer_mru, 128) - kHeaderSize)});
    }
    }
}

Machine::Event Machine::event_of(const Message& message) const {
    switch (message.code) {
    case 0:
        return kStale;
    case kConfigureRequest:
        return message.data.size() <= kMaxData ? kRequest : kStale;
    case kConfigureAck:
        return message.id == request_.id ? kAck : kStale;
    case kConfigureNak:
    case kConfigureReject:
        return message.id == request_.id ? kRefusal : kStale;
    case kTerminateRequest:
        return kTermReq;
    case kTerminateAck:
        return kTermAck;
    case kCodeReject:
        return kCodeRej;
    case kResetRequest:
        return kResetReq;
    case kResetAck:
        return kResetDone;
    default:
        return kUnknown;
    }
}

void Machine::handle(Event event, const Message& message) {
    act(action_for(event, state_), message);
}

void Machine::enter(State state, Time delay) {
    state_ = state;
    due_ = delay == kNever ? kNever : host_.now() + delay;
}

void Machine::set_timer() {
    const Time due = min(min(due_, retry_at_), state_ == kOpen ? inbound_.resets().due() : kNever);
    const Time now = host_.now();
    calls_.set_timer(calls_.context, due == kNever ? 0 : due > now ? due - now : 1);
}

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
    if (state_ != kOff)
        return true;

    line_.open(config_);
    inbound_.fallback() = outbound_.fallback() = {};
    forget_experience();
    unit_.await_acks();
    offers_.lzs().open();
    draw_afresh();
    if (offers_.request().empty())
        enter(kIdle, kNever);
    else
        ask();
    set_timer();
    return true;
}

void Machine::close() {
    if (state_ == kOff)
        return;
    wait_in(kOff);
    retry_at_ = kNever;
    set_timer();
}

void Machine::renegotiate() {
    if (state_ == kOff)
        return;
    const Negotiator::Choice& in = offers_.lzs().receiving();
    const bool content = in.chosen && in.option == offers_.lzs().first_choice();
    forget_experience();
    reopen(content ? kAsBefore : kAfterDraining);
    set_timer();
}

void Machine::link_changed() {
    if (state_ != kOff)
        unit_.make_room(config_);
}

void Machine::input(Bytes frame) {
    constexpr u16 kFirstLinkProtocol = 0xc000; // These never reach the unit.
    const u16 number = protocol_of(frame);
    if (state_ == kOff || !number)
        return;
    if (number < kFirstLinkProtocol)
        silence_.count_control_frame();
    const Bytes body = frame.from(kProtocolSize);
    const Message message = parse(body);
    if (number == protocol::kCompressed) {
        handle(kFrame, {0, 0, body});
    } else if (number == protocol::kCcp) {
        handle(event_of(message), message);
    } else if (number == protocol::kLcp && message.code == lcp::kProtocolReject) {
        if (protocol_of(message.data) == protocol::kCcp)
            handle(kNoCcp);
        else if (protocol_of(message.data) == protocol::kCompressed)
            handle(kNoFrames);
    } else if (number == protocol::kLcp && message.code == lcp::kEchoReply) {
        line_.take_echo_reply(message.data);
        if (state_ == kOpen)
            confirm();
    }
    set_timer();
}

void Machine::timeout() {
    const Time now = host_.now();
    if (now >= retry_at_) {
        retry_at_ = kNever;
        handle(kRetryDue);
    }
    if (now >= due_) {
        due_ = kNever;
        handle(kTimeout);
    }
    handle(kResetDue);
    set_timer();
}

} // namespace pppcomp::ccp

using namespace pppcomp;

struct pppcomp_machine : ccp::Machine {
    using Machine::Machine;
};

unsigned pppcomp_machine_size() {
    return sizeof(pppcomp_machine);
}

pppcomp_machine* pppcomp_machine_create(void* memory, const pppcomp_machine_host* host) {
    Arena arena(memory);
    return new (arena) pppcomp_machine(*host);
}

int pppcomp_machine_open(pppcomp_machine* machine, const pppcomp_machine_config* config) {
    return machine->open(*config);
}

void pppcomp_machine_close(pppcomp_machine* machine) {
    machine->close();
}

void pppcomp_machine_renegotiate(pppcomp_machine* machine) {
    machine->renegotiate();
}

void pppcomp_machine_link_changed(pppcomp_machine* machine) {
    machine->link_changed();
}

void pppcomp_machine_input(pppcomp_machine* machine, const u8* frame, unsigned size) {
    machine->input({frame, size});
}

void pppcomp_machine_timeout(pppcomp_machine* machine) {
    machine->timeout();
}
