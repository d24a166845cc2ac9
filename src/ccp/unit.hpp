// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "ccp/terms.hpp"

namespace pppcomp::ccp {

// ppp_generic's unit, which reads CCP for itself as it passes:
//
// - A Configure-Request stops the direction that it is about, and a Terminate packet stops both.
// - A Configure-Ack starts its direction, if the flags are OPEN and not UP, and if the state that
//   was prepared fits its first option. Its identifier is not looked at.
// - Until the flags are UP, whatever the compressor compresses is dropped.
// - It sees an inbound packet before we do, and an outbound one only when the queue has moved.
//
// So the flags are read, never assumed.
class Unit {
public:
    Unit(const Host& host, const pppcomp_machine_host& calls, const pppcomp_machine_extras& extras)
        : host_(host), calls_(calls), extras_(extras) {}

    unsigned flags() const { return calls_.get_flags(calls_.context); }
    bool compresses() const { return flags() & PPPCOMP_UNIT_COMPRESSING; }
    bool decompresses() const {
        constexpr unsigned kMask = PPPCOMP_UNIT_DECOMPRESSING | PPPCOMP_UNIT_FATAL_ERROR;
        return (flags() & kMask) == PPPCOMP_UNIT_DECOMPRESSING;
    }

    void close() const { set_flags(0); } // Frees both states.
    void await_acks() const { set_flags(PPPCOMP_UNIT_OPEN); }
    void go_up() const { set_flags(PPPCOMP_UNIT_OPEN | PPPCOMP_UNIT_UP); }

    // Each of these three stops the compressor, and gives the unit a state for our next Ack:
    // one that it starts,
    bool prepare(const Mode& mode) const { return host_.prepare(mode.settings(), true) > 0; }
    // one that it starts and that sends everything native until release(),
    bool prepare_held(const Mode& mode) const {
        return extras_.hold && prepare(mode) && extras_.hold(calls_.context, true);
    }
    // or one that it does not fit.
    bool prepare_decoy(const Mode& mode) const;
    bool release() const { return extras_.hold(calls_.context, false); }

    void make_room(const pppcomp_machine_config& config) const;
    void allow_short_protocol(bool allow) const {
        calls_.allow_short_protocol(calls_.context, allow);
    }
    void send_past(Bytes frame) const {
        calls_.send_past_unit(calls_.context, frame.data(), frame.size());
    }

    // Returns false if the interface is out of reach, as in another namespace.
    bool count(Direction direction, pppcomp_unit_traffic& traffic) const;

    // See pppcomp_machine_extras.
    int missed(u8* list, unsigned& packets) const {
        return extras_.missed ? extras_.missed(calls_.context, list, &packets) : -1;
    }

    // Since the last data packet, to the second. A host that cannot tell is always busy.
    struct Idle {
        Time sent, received;
    };
    Idle idle() const;

private:
    void set_flags(unsigned flags) const { calls_.set_flags(calls_.context, flags); }

    const Host& host_;
    const pppcomp_machine_host& calls_;
    const pppcomp_machine_extras& extras_;
};

} // namespace pppcomp::ccp
