// SPDX-License-Identifier: GPL-2.0-only OR MIT
// The sums behind pppcomp status, at sizes that no link test reaches.
#include "unit/harness.hpp"

extern "C" {
#include "ledger/ledger.h"
}

namespace pppcomp::testing {

static_assert(sizeof(ledger) == 448 && std::has_unique_object_representations_v<ledger>);

// A unit whose packets have 1000 octets, or 400 once compressed.
struct Books {
    explicit Books(u8 source) {
        now.source = source;
        now.running = true;
        totals.last = now;
    }

    void pass(u64 packets) {
        const u64 mask = now.source == LEDGER_IOCTL ? UINT32_MAX : UINT64_MAX;
        now.interface.before += 1000 * packets;
        now.interface.packets += packets;
        if (now.running) {
            now.state = {(now.state.before + 1000 * packets) & mask,
                         (now.state.after + 400 * packets) & mask, now.state.packets + packets};
        }
    }

    void expect(u64 compressed, u64 native) {
        ledger_advance(&totals, &now);
        REQUIRE(totals.traffic.before == 1000 * (compressed + native));
        REQUIRE(totals.traffic.after == 400 * compressed + 1000 * native);
        REQUIRE(totals.traffic.packets == compressed + native);
    }

    ledger_reading now = {};
    ledger_direction totals = {};
};

TEST_CASE("ledger_outlasts_counters_of_32_bits") {
    for (const u8 source : {LEDGER_IOCTL, LEDGER_CHANNEL}) {
        Books books(source);
        const u64 step = source == LEDGER_IOCTL ? 3'000'000 : 30'000'000;
        for (u64 packets = step; packets < 10 * step; packets += step) {
            books.pass(step);
            books.expect(packets, 0);
        }
    }
}

TEST_CASE("ledger_takes_a_state_that_started_over_unseen_for_no_compression") {
    Books books(LEDGER_IOCTL);
    books.pass(10);
    books.expect(10, 0);
    books.now.state = {};
    books.pass(5);
    books.expect(10, 5);

    // As many packets as before, in fewer octets, must not pass for a wrap.
    books.pass(5);
    books.now.state = {300, 200, 5};
    books.expect(10, 10);
}

TEST_CASE("ledger_counts_the_time_without_compression") {
    Books books(LEDGER_CHANNEL);
    books.pass(10);
    books.now.running = false;
    books.pass(3);
    books.expect(10, 3);
    books.pass(4);
    books.now.running = true;
    books.pass(2);
    books.expect(12, 7);
}

} // namespace pppcomp::testing
