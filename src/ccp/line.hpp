// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "ccp/packets.hpp"

namespace pppcomp::ccp {

// What is known of the line: its round trip, from which every timer follows, and whether it
// carries anything.
//
// A request that was sent only once measures the round trip. One that had to be repeated does not,
// and its silence may be an outage or a peer that ignores it. An LCP Echo-Request, which carries
// its own time and which every peer must answer, settles both.
class Line {
public:
    explicit Line(const Host& host) : host_(host) {}

    void open(const pppcomp_machine_config& config);

    void take_sample(Time round_trip);
    // The round trip is no more than this.
    void take_bound(Time round_trip);

    void probe();
    void take_echo_reply(Bytes data);
    unsigned replies() const { return replies_; }
    // When the last probe that was answered had been sent.
    Time last_heard() const { return last_heard_; }

    bool known() const { return knowledge_ != kNothing; }
    Time round_trip() const { return round_trip_; }
    // How long to wait for a reply to a request that has now been sent `tries` times.
    Time timeout(unsigned tries = 1, Time at_least = kSecond) const;

    // Longer round trips work once they are measured, but are not guessed at.
    static constexpr Time kLongestGuess = 10 * kSecond;

private:
    enum Knowledge : u8 { kNothing, kBound, kSample };

    const Host& host_;
    Knowledge knowledge_ = kNothing;
    Time round_trip_ = 0;
    Time restart_ = 0;
    Time next_probe_at_ = 0;
    Time last_heard_ = 0;
    u32 magic_number_ = 0;
    unsigned replies_ = 0;
    u8 id_ = 0;
};

} // namespace pppcomp::ccp
