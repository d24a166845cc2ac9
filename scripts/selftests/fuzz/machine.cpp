// SPDX-License-Identifier: GPL-2.0-only OR MIT
// The CCP machine under a peer, a line and an operator that do anything. Afterwards a second
// machine takes the peer's place, and packets must get through.
#include "fuzz/fuzz.hpp"
#include "support/call.hpp"

namespace pppcomp::fuzz {

// Mostly well formed, and an answer to our last request, or little would ever be agreed.
static Octets peer_frame(Script& script, const Octets& our_request) {
    const u8 shape = script.octet();
    const u8 code = script.octet() % 16;
    switch (shape % 8) {
    case 0:
        return script.piece();
    case 1: {
        Octets frame = {0, protocol::kCompressed};
        append(frame, script.take(script.octet() % 16));
        return frame;
    }
    case 2: {
        Octets frame = ccp_frame(8 + code % 3, 0, script.take(script.octet() % 16));
        store_be(frame.data(), protocol::kLcp);
        return frame;
    }
    case 3: {
        Octets option = shape & 8 ? bsd_options(12) : lzs_options(lzs_settings(script));
        option.resize(option[1]);
        return ccp_frame(ccp::kConfigureRequest, code, option);
    }
    case 4: {
        Octets ack = our_request;
        ack[kProtocolSize] = ccp::kConfigureAck;
        return ack;
    }
    default:
        return ccp_frame(code, shape & 8 ? our_request[3] : shape >> 4,
                         script.take(script.octet() % 12));
    }
}

static void torment(Script& script, End& end) {
    const Time start = end.now;
    unsigned starts = 1;
    Octets request = ccp_frame(ccp::kConfigureRequest, 0);
    for (unsigned steps = 0; script.more() && steps < 300; steps++) {
        const u8 step = script.octet();
        switch (step % 8) {
        case 0:
            end.run(end.now + (Time{step} >> 3) * (step >> 3) * 100);
            break;
        case 1:
            end.write(traffic::packet_of(Octets(60)));
            break;
        case 2:
            starts += step >> 3 < 2;
            if (step >> 3 == 0)
                pppcomp_machine_renegotiate(end.machine);
            if (step >> 3 == 1) {
                pppcomp_machine_close(end.machine);
                REQUIRE(end.flags == 0 && end.timer == ccp::kNever && end.short_protocol);
                end.open();
            }
            end.has_memory = step >> 3 != 2;
            end.has_counts = step >> 3 != 3;
            end.has_idle = step >> 3 != 4;
            break;
        default:
            end.arrive(peer_frame(script, request));
            if (step & 0x80) // The unit sees the next frame before pppd has read this one.
                continue;
            end.run();
        }
        for (const Octets& frame : end.outbox) {
            REQUIRE(protocol_of(frame) != protocol::kLinkCcp);
            if (protocol_of(frame) == protocol::kCcp && frame[2] == ccp::kConfigureRequest)
                request = frame;
        }
        end.outbox.clear();
        REQUIRE(end.dropped == 0);
        // Giving up is outside the rate limit, and takes a few lines for each fresh start.
        const usize given_up = end.count_log("Compression disabled:") +
                               end.count_log("a safer mode") + end.count_log("to no history") +
                               end.count_log("not starting CCP");
        REQUIRE(given_up <= 8 * (starts + (end.now - start) / 120000));
        REQUIRE(end.log.size() - given_up <= 32 + (end.now - start) / 10000);
    }
    end.has_memory = end.has_counts = true;
    end.run();
    end.delivered.clear();
}

static void machine(Script& script) {
    Call call(1);
    End& end = call.ends[0];
    const lzs::Settings settings = lzs_settings(script);
    end.config.lzs.histories = settings.option.histories;
    end.config.lzs.check = static_cast<pppcomp_lzs_check>(settings.option.check);
    end.config.lzs.enabled = settings.flags != 3;
    end.config.lzs.multilink = settings.flags == 2;
    end.has_channel = settings.level != PPPCOMP_LZS_FAST;
    if (settings.level != PPPCOMP_LZS_BEST)
        end.follow_loss();
    end.open();
    torment(script, end);

    call.ends[1].now = end.now;
    call.ends[1].open();
    call.ways[0].interval = call.ways[1].interval = 2000;
    // A forged Echo-Reply can stretch the timers to their limit.
    call.run_for(120 * ccp::kSecond);
    const Time since = call.now();
    call.run_for(6 * ccp::kSecond);
    REQUIRE(call.fate(0, since).lost == 0 && call.fate(1, since).lost == 0);
}

static const Target kMachineTargets[] = {{"machine", machine}};

} // namespace pppcomp::fuzz
