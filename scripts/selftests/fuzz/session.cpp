// SPDX-License-Identifier: GPL-2.0-only OR MIT
// The session of pppcomp/ccp.h, called in any order that pppd's own state machine allows.
#include "fuzz/fuzz.hpp"
#include "support/station.hpp"

namespace pppcomp::fuzz {

static void negotiate(Script& script, Station& station) {
    Octets data = script.take(script.octet() % 24);
    switch (script.octet() % 6) {
    case 0:
        pppcomp_ccp_restart(station.ccp);
        break;
    case 1:
        if (pppcomp_ccp_receives(station.ccp) && pppcomp_ccp_admit(station.ccp, ccp::kConfigureNak))
            pppcomp_ccp_nak(station.ccp, data.data(), data.size());
        break;
    case 2:
        if (pppcomp_ccp_receives(station.ccp))
            pppcomp_ccp_reject(station.ccp);
        break;
    case 3: {
        const usize size = data.size();
        const unsigned code = station.answer(data, script.octet());
        REQUIRE(data.size() <= size);
        REQUIRE(pppcomp_ccp_sends(station.ccp) == (code == ccp::kConfigureAck));
        if (code == ccp::kConfigureAck || code == ccp::kConfigureNak)
            REQUIRE(make_compressor(data));
        break;
    }
    default:
        const Octets request = station.request();
        REQUIRE(request.empty() || pppcomp_ccp_is_ack(station.ccp, request.data(), request.size()));
        pppcomp_ccp_up(station.ccp);
        station.up = true;
    }
}

static void run_opened(Script& script, Station& station) {
    const u8 step = script.octet() % 8;
    const u8 id = script.octet();
    const Octets data = script.take(script.octet() % 16);
    Octets frame = {0, protocol::kCompressed};
    append(frame, data);
    if (step == 0)
        station.go_down();
    else if (step == 1)
        station.advance(id % 64);
    else if (step == 2)
        pppcomp_ccp_discarded(station.ccp, data.data(), data.size());
    else
        station.receive(step < 5 ? frame : ccp_frame(13 + step % 3, id, data));
}

static void session(Script& script) {
    const lzs::Settings settings = lzs_settings(script);
    pppcomp_ccp_config config = Station::defaults();
    config.histories = settings.option.histories;
    config.check = static_cast<pppcomp_lzs_check>(settings.option.check);
    config.bare_reset_ack = settings.flags & 1;
    config.multilink = settings.flags & 2;
    Station station(config);
    for (unsigned steps = 0; script.more() && !station.closed && steps < 100; steps++) {
        const usize sent = station.outbox.size();
        const unsigned then = station.now;
        if (station.up)
            run_opened(script, station);
        else
            negotiate(script, station);
        // No packet draws more than one in reply, and no timer outlives CCP.
        REQUIRE(station.now != then || station.outbox.size() <= sent + 1);
        REQUIRE(station.up || station.timers.empty());
        REQUIRE(station.log.size() <= 32 + (station.now - 1000) / 10);
    }
}

static const Target kSessionTargets[] = {{"session", session}};

} // namespace pppcomp::fuzz
