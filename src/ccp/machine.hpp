// SPDX-License-Identifier: GPL-2.0-only OR MIT
// CCP for one unit, built to keep the promise in Documentation/promise.rst.
//
// This is RFC 1661's automaton, with these differences:
//
// - Silence never ends it. Requests are repeated until the peer answers, or until it has shown, by
//   answering LCP, that it will not.
// - The compressor starts only when CCP is open, so nothing is dropped while it is half open.
// - A Configure-Request that crossed our Ack does not open a new negotiation.
// - Whatever is given up is tried again later.
//
// machine.cpp has the table of states and events; negotiating.cpp, running.cpp and stopping.cpp
// have the actions.
#pragma once

#include "ccp/inbound.hpp"
#include "ccp/offers.hpp"
#include "ccp/outbound.hpp"
#include "ccp/silence.hpp"

namespace pppcomp::ccp {

class Machine {
public:
    enum State : u8 {
        kOff,      // There is no link, or MPPE has it.
        kIdle,     // Nothing is agreed, and the peer may begin.
        kAsking,   // Our request is out.
        kAcked,    // The peer has Acked it, and the decompressor runs.
        kAgreed,   // It is out, and we have Acked the peer's.
        kOpen,     // Both directions run as agreed.
        kStopping, // Our Terminate-Request is out.
        kResting,  // We have given up, and the peer may not begin.
        kStates
    };

    explicit Machine(const pppcomp_machine_host& calls) : calls_(calls) {}

    bool open(const pppcomp_machine_config& config);
    void close();
    void renegotiate();
    void link_changed();
    void input(Bytes frame);
    void timeout();

private:
    enum Event : u8;
    enum Action : u8;

    static Action action_for(Event event, State state);
    Event event_of(const Message& message) const;
    void handle(Event event, const Message& message = {});
    void act(Action action, const Message& message);
    void enter(State state, Time delay);
    void set_timer();
    void send(const Message& message) const { send_message(host_, protocol::kCcp, message); }

    // negotiating.cpp
    enum Reopening : u8 {
        kAfresh,
        kAsBefore,     // What we receive is not in question.
        kAfterDraining // It is to change, but works until then.
    };
    void reopen(Reopening how);
    void draw_afresh();
    void ask();
    void transmit_request();
    void ask_again();
    void hurry();
    bool count_round();
    void take_request(const Message& request);
    void take_ack(const Message& ack);
    void take_refusal(const Message& refusal);
    void note_reply();
    void send_held_ack();
    unsigned signs_of_life() const { return line_.replies() + terminate_acks_ - signs_before_; }

    // running.cpp
    void come_up();
    // Only an Ack can start the compressor. With another identifier, the peer discards it.
    u8 second_ack_id() const { return ack_.id ^ 0x80; }
    Time crossing_time() const;
    void start_compressor(u8 ack_id);
    void await_compressor();
    void go_down();
    bool was_brief() const;
    void take_request_while_open(const Message& request);
    void inspect();
    void confirm();
    void watch_silence();
    void judge_inbound(const Verdict& verdict);
    void judge_outbound(const Verdict& verdict);
    Fallback::Step retreat_inbound(const Verdict& verdict);
    Fallback::Step retreat_outbound(const Verdict& verdict);
    Fallback::Step retreat(const Verdict& verdict, Fallback& fallback, Methods method,
                           const char* direction);

    // stopping.cpp
    void forget_experience();
    void give_up(const char* reason);
    void stop(bool for_a_while);
    void transmit_terminate();
    void terminate_again();
    void finish_stopping();
    void take_terminate(const Message& request);
    void wait_in(State state);
    bool inbound_lacks() { return may_restore_ || inbound_.fallback().lacks(offers_.receiving()); }
    bool outbound_lacks() { return outbound_.fallback().lacks(offers_.sending()); }
    void plan_retry();
    void retry();

    static constexpr Time kLeastTimeout = 3 * kSecond; // pppd's own, for CCP.
    static constexpr unsigned kFlapsBeforeWithholding = 2;

    const pppcomp_machine_host calls_;
    pppcomp_machine_config config_ = {};
    Host host_{calls_};
    Line line_{host_};
    Unit unit_{host_, calls_};
    Offers offers_{host_, calls_, config_.lzs};
    Inbound inbound_{host_, line_, unit_};
    Outbound outbound_{host_, line_, unit_, config_.lzs};
    Silence silence_;

    State state_ = kOff;
    Time due_ = kNever; // Of the state's own timer.
    bool mppe_ = false;

    // Our Configure-Request or Terminate-Request.
    struct Request {
        u8 id = 0;
        unsigned tries = 0;
        unsigned tries_with_strays = 0;
        Time first_at = 0;
        Time last_at = 0;
        Time took = 0;       // Until its reply.
        bool strays = false; // Compressed frames have come since it was last sent.
    } request_;
    Reopening reopening_ = kAfresh;
    unsigned rounds_ = 0;
    unsigned terminate_acks_ = 0;
    unsigned signs_before_ = 0;

    // Our Configure-Ack.
    struct Ack {
        u8 id = 0;
        Time at = 0;
        bool owed = false; // Not sent yet.
    } ack_;
    unsigned flaps_ = 0; // Openings that the peer undid within a round trip.

    // While open.
    struct Session {
        Time since = 0;
        enum Phase : u8 {
            kSettling, // Repeats of the peer's request may still come.
            kStarting, // The Ack that starts the compressor is in the queue.
            kRunning,
        } phase = kRunning;
        Time starting_until = 0;
        Time probing_since = kNever;
        bool announced = false;
        bool sending = false;   // The compressor should be running.
        bool resync = false;    // The peer's decompressor has seen more than our compressor.
        bool confirmed = false; // The peer is known to be open too.
    } session_;

    bool giving_up_ = false;
    bool may_restore_ = false; // Loss alone could have caused the retreat from our first choice.
    unsigned retries_ = 0;
    Time retry_at_ = kNever;
};

} // namespace pppcomp::ccp
