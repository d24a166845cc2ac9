// SPDX-License-Identifier: GPL-2.0-only OR MIT
// What pppcomp_machine_get_status() tells an operator, against what the line did.
#include <pppcomp/bsd.h>

#include "unit/calls.hpp"

namespace pppcomp::testing::promise {
namespace {

pppcomp_machine_status status_of(const End& end) {
    pppcomp_machine_status status;
    pppcomp_machine_get_status(end.machine, &status, sizeof(status));
    return status;
}

std::string reason_of(const pppcomp_machine_direction& direction) {
    return direction.reason ? direction.reason : "";
}

TEST_CASE("status_counts_a_whole_call_and_says_why_compression_is_off") {
    Call call(700);
    call.delay = 300;
    for (usize side = 0; side < 2; side++) {
        call.ends[side].config.lzs.enabled = false;
        call.ways[side].interval = 100;
    }
    call.ends[1].follow_loss();
    CHECK(reason_of(status_of(call.ends[1]).received) == "the link is down");
    call.open();
    call.run_for(100);
    CHECK(reason_of(status_of(call.ends[1]).sent) == "CCP is negotiating");

    call.run_for(10 * kSecond);
    pppcomp_machine_status status = status_of(call.ends[1]);
    CHECK(std::string(status.state) == "Opened");
    CHECK(status.round_trip == doctest::Approx(600).epsilon(0.05));
    CHECK((status.received.option[0] == PPPCOMP_BSD_OPTION && !status.received.reason));
    CHECK((status.sent.option[0] == PPPCOMP_BSD_OPTION && !status.sent.reason));
    CHECK((!status.next_try && !status.received.discarded && !status.received.resets));

    call.ways[0].loss = 50;
    call.run_for(kMinute);
    status = status_of(call.ends[1]);
    CHECK(!status.received.option[0]);
    CHECK(reason_of(status.received) == "the line loses too many frames");
    CHECK(status.next_try > call.now());
    CHECK(status.received.losses >= ccp::kCostlyLosses);
    CHECK(status.received.resets == status.received.losses);
    CHECK(status.received.discarded == call.fate(0, 0).lost - call.ways[0].lost_on_line);
    const pppcomp_machine_direction sent = status_of(call.ends[0]).sent;
    CHECK(sent.resets == status.received.resets);
    CHECK(sent.discarded == doctest::Approx(status.received.discarded).epsilon(0.3));
}

} // namespace
} // namespace pppcomp::testing::promise
