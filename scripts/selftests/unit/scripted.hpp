// SPDX-License-Identifier: GPL-2.0-only OR MIT
// One end, whose peer a test plays packet by packet.
#pragma once

#include "support/end.hpp"
#include "unit/harness.hpp"

namespace pppcomp::testing::scripted {

using namespace ccp;
using Frames = std::vector<Octets>;

constexpr char kDefault[] = "1105000103";
constexpr char kBsd[] = "15032c";

inline Octets frame(u8 code, u8 id, const char* data = "") {
    return ccp_frame(code, id, hex(data));
}

// The number sets the jitter of the timers, and 0 gives none.
inline pppcomp_machine_config with_magic_number(u32 number) {
    pppcomp_machine_config config = End::defaults();
    config.lzs.magic_number = number;
    return config;
}

struct Local : End {
    using End::End;

    // The CCP frames and commands that have gone out since the last call.
    Frames sent() {
        Frames frames;
        for (const Octets& each : outbox) {
            if (protocol_of(each) != protocol::kLcp || each[2] != lcp::kEchoRequest)
                frames.push_back(each);
        }
        outbox.clear();
        return frames;
    }

    Frames take(const Octets& arriving) {
        arrive(arriving);
        run();
        return sent();
    }

    Frames wait(Time duration) {
        run(now + duration);
        return sent();
    }

    // As wait(), on a line that carries LCP at once.
    Frames wait_with_echo(unsigned seconds) {
        Frames frames;
        while (seconds--) {
            run(now + kSecond);
            for (Octets each : outbox) {
                if (protocol_of(each) == protocol::kLcp && each[2]++ == lcp::kEchoRequest)
                    arrive(each);
            }
            for (const Octets& each : sent())
                frames.push_back(each);
            run();
        }
        return frames;
    }

    // As wait(), while we send a packet each second.
    Frames wait_busy(unsigned seconds) {
        Frames frames;
        while (seconds--) {
            protocol_sent();
            for (const Octets& each : wait(kSecond))
                frames.push_back(each);
        }
        return frames;
    }

    // Acks the request that is out, and then asks for `option`.
    void agree(const char* option = kDefault) {
        Octets ack = sent().at(0);
        ack[2] = kConfigureAck;
        take(ack);
        REQUIRE(take(frame(kConfigureRequest, 1, option)) ==
                Frames{frame(kConfigureAck, 1, option)});
    }

    // The peer shows that it is open too, with a compressed frame.
    void confirm() {
        arrive(transmit(*make_compressor(rx_settings), hex("0021") + Octets(80), 1500));
        REQUIRE(delivered.size() == 1);
        delivered.clear();
    }

    u16 protocol_sent() {
        outbox.clear();
        write(hex("0021") + Octets(80));
        const Frames frames = sent();
        return frames.empty() ? 0 : protocol_of(frames[0]);
    }
};

struct Opened : Local {
    explicit Opened(const char* option = kDefault,
                    const pppcomp_machine_config& wanted = defaults())
        : Local(wanted) {
        open();
        agree(option);
    }
};

} // namespace pppcomp::testing::scripted
