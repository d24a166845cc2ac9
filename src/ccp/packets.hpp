// SPDX-License-Identifier: GPL-2.0-only OR MIT
// Lists of options, the methods that they name, and the forms of a reset.
#pragma once

#include "ccp/host.hpp"
#include "lzs/options.hpp"

namespace pppcomp::ccp {

constexpr u8 kCodeReject = 7;
constexpr usize kMaxData = 1500 - kHeaderSize; // pppd reads no more.

namespace lcp {
constexpr u8 kProtocolReject = 8;
constexpr u8 kEchoRequest = 9;
constexpr u8 kEchoReply = 10;
constexpr u8 kDiscardRequest = 11;
} // namespace lcp

// Two of our plugins find each other out, at no cost to any other peer. A call's first
// Configure-Request has this identifier, which draws a greeting: an LCP Discard-Request that has it
// too, and once more after the magic number.
constexpr u8 kGreetingId = 0xcc;

// A set of PPPCOMP_METHOD_*.
using Methods = unsigned;
constexpr Methods kAllMethods = 2 * PPPCOMP_METHOD_OTHER - 1;

// The first option of a list. One with an impossible length takes the rest with it.
inline Bytes first_option(Bytes options) {
    return options.size() >= 2 && options[1] >= 2 ? options.at_most(options[1]) : options;
}

inline Bytes after_first(Bytes options) {
    return options.from(first_option(options).size());
}

inline bool same(Bytes one, Bytes other) {
    return one.size() == other.size() && (one.empty() || starts_with(one, other));
}

Methods method_of_type(unsigned type);

// The method that an Ack of `options` starts, or none.
inline Methods method_of(Bytes options) {
    return options.empty() ? 0 : method_of_type(options[0]);
}

const char* name_of(Methods method);

void send_message(const Host& host, u16 protocol, const Message& message);

void send_greeting(const Host& host, u32 magic_number);

inline bool is_greeting(const Message& packet) {
    return packet.code == lcp::kDiscardRequest && packet.id == kGreetingId &&
           packet.data.size() == 5 && packet.data[4] == kGreetingId;
}

// Asks for a reset of one history, or with `number` 0 of whatever the peer keeps.
void send_reset_request(const Host& host, u8 id, unsigned number);

// Clears what `request` names in an LZS compressor that is running, and answers it. `round_trip`
// is in frames, and empty if it is not known.
void reset_lzs_sender(const Host& host, lzs::Option option, const Message& request, bool bare,
                      u32 magic_number, Bytes round_trip = {});

// The history that a Reset-Request or Reset-Ack names, or `unnamed`.
inline unsigned history_in(const Message& reset, unsigned unnamed) {
    return reset.data.size() < 2 ? unnamed : load_be<u16>(reset.data.data());
}

// The histories, of `count`, that a Reset-Ack may be for: any, if it names none.
struct Named {
    Named(const Message& ack, usize count)
        : first(max(history_in(ack, 1), 1U)), last(min<usize>(history_in(ack, ~0U), count)) {}

    unsigned first;
    unsigned last;
};

} // namespace pppcomp::ccp
