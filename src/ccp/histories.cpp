// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "ccp/histories.hpp"

#include "lzs/rotation.hpp"

namespace pppcomp::ccp {
namespace {

// The next count above `present` whose lap outlasts a reset, or else the last.
unsigned histories_for(unsigned in_flight, unsigned present) {
    unsigned count = present;
    for (const unsigned next : lzs::kHistoryCounts)
        count = count <= max(lzs::safe_lap(in_flight), present) ? max(count, next) : count;
    return count;
}

// A sender makes up for a count that is a little short.
bool outgrows(unsigned in_flight, unsigned histories) {
    return lzs::safe_lap(in_flight) > histories * 5 / 4;
}

} // namespace

void Histories::forget() {
    wanted_ = 0;
    refused_ = false;
}

void Histories::start() {
    started_at_ = host_.now();
    strays_ = 0;
    if (wanted_ && way_.step == kAsConfigured && way_.mode.is_lzs() &&
        way_.mode.lzs().histories == 1) {
        refused_ = true;
        wanted_ = 0;
    }
}

bool Histories::fit(const Tally& tally) {
    const Time window = rtt_.round_trip() + kSecond;
    const bool loss = tally.lost || tally.discarded;
    pace_.take(tally.delivered + tally.discarded, host_.now(), window);
    clean_ = loss || way_.step != kAsConfigured ? 0 : clean_ + tally.delivered;
    if (refused_ || way_.step != kAsConfigured || !way_.mode.is_lzs() ||
        way_.mode.lzs() != lzs::Option{max<u16>(wanted_, 1)})
        return false;

    const unsigned in_flight = pace_.packets() * rtt_.round_trip() / window;
    const unsigned before = wanted_;
    if (clean_ / kPacket >= max<unsigned>(lzs::kCleanFrames, lzs::kCleanRoundTrips * in_flight)) {
        wanted_ = 0;
    } else if (loss && way_.worked && !tally.stalled && !tally.unexplained) {
        // Traffic in bursts needs more than its pace suggests.
        const bool too_few =
            way_.cost.discarded() >= u64{kCostlyLosses} * kPacket ||
            (outgrows(in_flight, wanted_) && host_.now() - started_at_ >= 2 * window);
        if (!wanted_ || (way_.in_turn && too_few))
            wanted_ = histories_for(in_flight, wanted_);
    }
    if (wanted_ == before)
        return false;
    host_.log(PPPCOMP_CCP_NOTICE, "Stac LZS receive: the line %s; asking for %u %s",
              wanted_ ? "loses frames" : "is clean", max(wanted_, 1U),
              wanted_ ? "histories" : "history");
    return true;
}

// The first loss may come too early for the pace to be known. But the frames that then arrive until
// the peer hears of it are those of one round trip.
void Histories::take_stray() {
    if (wanted_ && outgrows(++strays_, wanted_))
        wanted_ = histories_for(strays_, wanted_);
}

bool Histories::resets_collide(const Tally& tally) {
    if (!wanted_ || way_.step != kAsConfigured || way_.needs_history)
        return false;
    chatter_.take(tally);
    if (!chatter_.too_high() || pace_.packets() < kLeastRadioPace ||
        pace_.packets() > kMostRadioPace || rtt_.round_trip() > kLongestRadioRoundTrip)
        return false;
    chatter_ = {};
    return true;
}

} // namespace pppcomp::ccp
