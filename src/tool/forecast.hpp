// SPDX-License-Identifier: GPL-2.0-only OR MIT
// What the line's losses make of each method. With none, the sample's own figures come back.
#pragma once

#include "tool/sample.hpp"

namespace pppcomp::tool {

struct Forecast {
    double delivered; // The share of packets that arrive at the first try.
    // To get the whole sample through, with all that must be sent again.
    double octets;
    double line_seconds; // This and the next are 0 without --speed.
    double seconds;      // With the time-outs that TCP owes to compression.
    double cost;         // The octets, and what the line could have sent in those time-outs.
};

class Forecaster {
public:
    Forecaster(const Sample& sample, const Arguments& arguments);

    Forecast without_ccp() const;
    // LZS has the plugin at both ends. The others keep their one history whatever it costs.
    Forecast with(const Method& method) const;

    // How many packets go the same way in one round trip, as seen by the average packet.
    double in_flight() const { return share_of(&Traffic::in_flight); }
    double datagram_share() const { return share_of(&Traffic::datagrams); }
    // The share of the datagrams that arrive, which is less if they overfill the line.
    double datagrams_delivered(const Forecast& forecast) const;
    // What the plugin has for most of the time.
    unsigned histories() const;

private:
    struct Size {
        double octets;
        double line_bits;
    };

    static Size size_of(const Tally& tally);
    double share_of(u64 Traffic::* count) const;
    double window() const;
    double caught() const { return max(in_flight(), window()); }
    double adapted_share() const;
    double late_resets() const;
    const LossyMode& lossy_mode() const;
    Forecast forecast(Size size, double one_history, double discards) const;

    const Sample& sample_;
    double loss_;
    double rtt_;
    double speed_;
};

} // namespace pppcomp::tool
