// SPDX-License-Identifier: GPL-2.0-only OR MIT
// What the machine tells an operator.
#include "ccp/machine.hpp"

namespace pppcomp::ccp {

const char* Machine::reason(Direction direction, bool runs) const {
    if (const char* reason = health_.reason(direction))
        return reason;
    if (runs)
        return nullptr;
    if (mppe_)
        return "MPPE has CCP";
    if (automaton_.state() == Automaton::kInitial)
        return "the link is down";
    if (automaton_.state() == Automaton::kStarting)
        return "the last tries of CCP ended the call";
    if (automaton_.negotiating())
        return timer_.age() < kPersistence ? "CCP is negotiating" : kNoAnswer;
    if (!automaton_.opened())
        return ended_by_;
    if (direction == kReceive ? receiver_.mode() : transmitter_.mode())
        return "the kernel is not running what was agreed";
    return direction == kReceive ? "the peer has refused every method that we asked for"
                                 : "the peer has asked for no method that we will send";
}

pppcomp_machine_status Machine::status() const {
    const bool opened = automaton_.opened();
    const auto describe = [&](Direction direction, const Mode& mode, bool runs, unsigned resets) {
        const auto& totals = totals_[direction];
        pppcomp_machine_direction out = {{},
                                         reason(direction, runs && mode),
                                         totals.resets + (opened ? resets : 0),
                                         static_cast<unsigned>(totals.discarded / kPacket),
                                         totals.losses};
        if (runs)
            copy(out.option, mode.option().at_most(sizeof(out.option)));
        return out;
    };
    // A decompressor runs on through a negotiation that does not change it.
    const bool receives = (opened || automaton_.negotiating()) && unit_.decompresses();
    return {automaton_.state_name(), static_cast<unsigned>(rtt_.round_trip()),
            health_.retry_at() == kNever ? 0 : health_.retry_at(),
            describe(kReceive, options_.receiving(), receives, receiver_.resets()),
            describe(kTransmit, transmitter_.mode(), transmitter_.running() && unit_.compresses(),
                     peer_resets_.count())};
}

} // namespace pppcomp::ccp
