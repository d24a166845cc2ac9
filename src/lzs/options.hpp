// SPDX-License-Identifier: GPL-2.0-only OR MIT
// CCP option 17, the settings that may follow it, and the header that it gives each frame.
#pragma once

#include <pppcomp/lzs.h>

#include "core/ppp.hpp"

namespace pppcomp::lzs {

// As in the plugin's options and its log; null if there is no such mode.
inline const char* check_name(unsigned check) {
    static constexpr const char* kNames[] = {"none", "lcb", "crc", "sequence", "extended"};
    return check <= PPPCOMP_LZS_EXTENDED ? kNames[check] : nullptr;
}

struct Option {
    u16 histories = 1;
    u8 check = PPPCOMP_LZS_SEQUENCE; // The whole octet, reserved bits included.

    // Whether `options` starts with an option 17 of the standard length.
    static bool heads(Bytes options) {
        return options.size() >= PPPCOMP_LZS_OPTION_SIZE && options[0] == PPPCOMP_LZS_OPTION &&
               options[1] == PPPCOMP_LZS_OPTION_SIZE;
    }

    static Option read(Bytes options) { return {load_be<u16>(&options[2]), options[4]}; }

    void write(Buffer out) const {
        out[0] = PPPCOMP_LZS_OPTION;
        out[1] = PPPCOMP_LZS_OPTION_SIZE;
        store_be(&out[2], histories);
        out[4] = check;
    }

    bool operator==(const Option&) const = default;
    bool is_first_of(Bytes options) const { return heads(options) && read(options) == *this; }

    bool extended() const { return check == PPPCOMP_LZS_EXTENDED; }

    // The nearest option that is defined and can detect a loss.
    Option made_safe() const {
        const u8 mode = check & 7;
        if (mode == PPPCOMP_LZS_EXTENDED)
            return {1, mode};
        if (mode > PPPCOMP_LZS_EXTENDED || (mode == PPPCOMP_LZS_NONE && histories))
            return {histories, PPPCOMP_LZS_SEQUENCE};
        return {histories, mode};
    }

    bool can_send() const { return made_safe() == *this; }
    bool can_receive() const { return can_send() && histories <= PPPCOMP_LZS_MAX_RX_HISTORIES; }

    // Those that our sender keeps.
    usize histories_sent() const {
        return min<usize>(max<usize>(histories, 1), PPPCOMP_LZS_MAX_TX_HISTORIES);
    }

    usize number_size() const { return (histories >= 2) + (histories >= 256); }

    usize check_size() const {
        return check == PPPCOMP_LZS_CRC || extended() ? 2 : check != PPPCOMP_LZS_NONE;
    }

    usize header_size() const { return kProtocolSize + number_size() + check_size(); }
};

struct Settings {
    Option option;
    u8 level = PPPCOMP_LZS_DEFAULT;
    u8 flags = 0;
    u16 peer_mru = 0;

    // Option::heads(options) must hold.
    static Settings read(Bytes options) {
        u8 whole[PPPCOMP_LZS_SETTINGS_SIZE] = {};
        copy(whole, options.at_most(sizeof(whole)));
        return {Option::read(whole), whole[5], whole[6], load_be<u16>(&whole[7])};
    }

    bool in_turn() const { return (flags & PPPCOMP_LZS_IN_TURN) && option.histories > 1; }

    void write(Buffer out) const {
        option.write(out);
        out[5] = level;
        out[6] = flags;
        store_be(&out[7], peer_mru);
    }
};

// The two octets after the protocol in extended mode.
namespace extended {
constexpr u16 kFlushed = 0x8000;    // Bit A.
constexpr u16 kCompressed = 0x2000; // Bit C.
constexpr u16 kCountMask = 0x0fff;
} // namespace extended

// Network-layer protocols, other than compressed frames themselves.
inline bool may_be_compressed(u16 number) {
    return number < protocol::kFirstControl && (number & 0x0101) == 0x0001 &&
           number != protocol::kCompressed && number != protocol::kLinkCompressed;
}

} // namespace pppcomp::lzs
