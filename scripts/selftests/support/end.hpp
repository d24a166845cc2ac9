// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include <deque>
#include <string>

#include "ccp/packets.hpp"
#include "support/pair.hpp"

namespace pppcomp::testing {

using ccp::Time;

// One end of a link: the machine and the real codecs, over a model of ppp_generic's unit that
// starts, stops and drops as that does, and of a pppd whose one method is BSD-Compress.
class End {
public:
    static pppcomp_machine_config defaults();

    explicit End(const pppcomp_machine_config& wanted = defaults());
    End(const End&) = delete;
    End& operator=(const End&) = delete;

    bool open();
    // As the plugin does, unless an option has chosen the mode.
    void follow_loss() {
        extras.fit_histories =
            config.lzs.histories == 1 && config.lzs.check == PPPCOMP_LZS_SEQUENCE;
        extras.min_delivery_others = 98;
        extras.min_delivery_lzs = extras.fit_histories ? 98 : 0;
        extras.greets = 1;
    }
    // A packet from the network, or a frame from pppd.
    void write(const Octets& packet);
    // A frame from the line, which the unit sees at once and pppd at the next run().
    void arrive(const Octets& frame);
    // Moves the queue unless it is blocked, and lets pppd read and its timer run until `time`.
    void run(Time time);
    void run() { run(now); }

    bool compresses() const { return has(PPPCOMP_UNIT_COMPRESSING | PPPCOMP_UNIT_UP) && !held_; }
    bool has(unsigned wanted) const { return (flags & wanted) == wanted; }
    usize count_log(const std::string& text) const;

    pppcomp_machine_config config;
    pppcomp_machine_extras extras;
    pppcomp_machine* machine;
    Time now = 1000000;
    Time timer = ccp::kNever;

    // What the test may change.
    const char* name = "end 0"; // For $PPPCOMP_TRACE, which prints the log as it is written.
    bool blocked = false;       // The channel takes nothing.
    bool has_lzs = true;
    bool has_memory = true;
    usize largest_state = ~usize{0};
    bool has_counts = true;
    bool has_channel = true; // The modules can hold their compressor.
    bool has_idle = true;
    u8 bsd_bits = 12; // 0 for none.
    std::function<void(Octets&)> alter_compressor;

    unsigned flags = 0;
    unsigned mru = 0;
    bool short_protocol = true;
    Octets tx_settings;
    Octets rx_settings;
    std::vector<Octets> outbox;    // As they reach the wire.
    std::vector<Octets> delivered; // To the network.
    std::vector<std::string> log;
    usize dropped = 0;   // By the unit, on the way out.
    usize discarded = 0; // By the decompressor.
    usize wakeups = 0;   // By the timer.

private:
    friend struct EndHost;

    void push();
    void send(const Octets& packet);
    void peek(const Octets& frame, bool inbound);
    void start(Bytes options, bool inbound);
    int prepare(Bytes options, bool transmit);

    std::unique_ptr<u8[]> memory_;
    std::unique_ptr<Compressor> tx_;
    std::unique_ptr<Decompressor> rx_;
    std::deque<Octets> to_channel_;
    std::deque<Octets> to_pppd_;
    unsigned frames_in_ = 0;
    u8 asked_bits_ = 0;
    bool held_ = false;
    Time data_sent_at_ = 0;
    Time data_received_at_ = 0;
};

} // namespace pppcomp::testing
