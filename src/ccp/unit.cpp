// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "ccp/unit.hpp"

namespace pppcomp::ccp {

// The smallest state of the same method.
bool Unit::prepare_decoy(const Mode& mode) const {
    u8 decoy[PPPCOMP_LZS_OPTION_SIZE] = {};
    const Bytes option = mode.option();
    if (option.size() < 3 || option.size() > sizeof(decoy))
        return false;
    copy(decoy, option);
    switch (method_of(option)) {
    case PPPCOMP_METHOD_LZS:
        lzs::Option{0, decoy[4] == PPPCOMP_LZS_LCB ? u8{PPPCOMP_LZS_CRC} : u8{PPPCOMP_LZS_LCB}}
            .write(decoy);
        break;
    case PPPCOMP_METHOD_BSD: // Version 1, and codes of 9 or 10 bits.
        decoy[2] = decoy[2] == 0x29 ? 0x2a : 0x29;
        break;
    case PPPCOMP_METHOD_DEFLATE: // A window of 9 or 10 bits, and method 8.
        decoy[2] = decoy[2] == 0x18 ? 0x28 : 0x18;
        break;
    default:
        return false;
    }
    return host_.prepare(Bytes(decoy).first(option.size()), true) > 0;
}

// The unit's MRU sizes the decompressor's output and nothing else. pppd sets it only for a tty, and
// not for a bundle. The negotiated MRU limits a frame, not what it turns into, and any link must
// take 1500 octets.
void Unit::make_room(const pppcomp_machine_config& config) const {
    calls_.set_mru(calls_.context, max(max(config.mru, config.mrru), 1500U));
}

bool Unit::count(Direction direction, pppcomp_unit_traffic& traffic) const {
    pppcomp_unit_counts counts = {};
    const bool counted = calls_.count(calls_.context, &counts);
    traffic = direction == kReceive ? counts.received : counts.sent;
    return counted;
}

Unit::Idle Unit::idle() const {
    unsigned sent = 0;
    unsigned received = 0;
    if (!extras_.idle || !extras_.idle(calls_.context, &sent, &received))
        return {};
    return {sent * kSecond, received * kSecond};
}

} // namespace pppcomp::ccp
