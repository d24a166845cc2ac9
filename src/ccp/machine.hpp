// SPDX-License-Identifier: GPL-2.0-only OR MIT
// CCP for one unit, built to keep the promise in Documentation/promise.rst. It has four parts:
//
//   Automaton  automaton, restart_timer               RFC 1661's states, and when to ask again
//   Options    options, negotiator                    what to ask for and to Ack
//   Data path  receiver, transmitter, peer_resets     the kernel's two directions, and resets
//   Health     health, histories, liveness, hang_ups  what compression costs, and the fall-back
//
// The machine joins them. events.cpp and timeouts.cpp turn packets and time into the automaton's
// events, and actions.cpp carries out what it and Health decide.
#pragma once

#include "ccp/automaton.hpp"
#include "ccp/hang_ups.hpp"
#include "ccp/health.hpp"
#include "ccp/liveness.hpp"
#include "ccp/options.hpp"
#include "ccp/peer_resets.hpp"
#include "ccp/receiver.hpp"
#include "ccp/restart_timer.hpp"
#include "ccp/transmitter.hpp"

namespace pppcomp::ccp {

class Machine {
public:
    explicit Machine(const pppcomp_machine_host& calls) : calls_(calls) {}

    void extend(const pppcomp_machine_extras& extras) { extras_ = extras; }
    bool open(const pppcomp_machine_config& config);
    void close();
    void renegotiate();
    void link_changed();
    void input(Bytes frame);
    void timeout();
    pppcomp_machine_status status() const;

private:
    static constexpr char kNoAnswer[] = "the peer does not answer Configure-Requests";

    // events.cpp
    void take_ccp(const Message& packet);
    void take_request(const Message& request);
    void take_reply(const Message& reply);
    void take_terminate(const Message& request);
    void take_lcp(const Message& packet);
    void take_protocol_reject(u16 rejected);
    void take_compressed(Bytes body);

    // timeouts.cpp
    void expire();
    bool busy() const;
    Time next_inspection() const;
    void inspect();
    void finish();

    // actions.cpp
    void handle(Automaton::Event event, const Message& packet = {});
    void restart(bool keep_receiving);
    bool count_round();
    void give_up(const char* reason);
    void judge(Direction direction, const Tally& tally);
    void follow_health();
    void layer_started();
    void layer_up();
    void announce();
    void layer_down();
    void send(const Message& packet) const { send_message(host_, protocol::kCcp, packet); }

    // status.cpp
    const char* reason(Direction direction, bool runs) const;

    const pppcomp_machine_host calls_;
    pppcomp_machine_config config_ = {};
    pppcomp_machine_extras extras_ = {};
    Host host_{calls_};
    RttEstimator rtt_{host_, config_};
    Automaton automaton_{host_};
    RestartTimer timer_{host_, rtt_};
    Options options_{host_, calls_, config_};
    Unit unit_{host_, calls_, extras_};
    Receiver receiver_{host_, rtt_, unit_};
    Transmitter transmitter_{host_, rtt_, unit_};
    PeerResets peer_resets_{host_, rtt_, unit_, config_.lzs};
    Health health_{host_, rtt_, extras_};
    Liveness liveness_{host_, rtt_};
    HangUps hang_ups_{host_};

    // Each direction over the whole call, for the operator.
    struct {
        u64 discarded = 0;
        unsigned losses = 0;
        unsigned resets = 0; // Before CCP last opened.
    } totals_[2];
    const char* ended_by_ = nullptr; // Why CCP last stopped.
    bool mppe_ = false;
    bool announced_ = false; // The log says that compression is enabled.
    unsigned rounds_ = 0;
    int request_id_ = -1; // The peer's last Configure-Request.
    Time request_at_ = 0;
    Time active_at_ = 0; // The last data packet, or word of CCP.
    Time inspected_at_ = 0;
};

} // namespace pppcomp::ccp
