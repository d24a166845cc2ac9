// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "lzs/chooser.hpp"

namespace pppcomp::lzs {
namespace {

// The octets that a packet must stand to gain to count as crowded out, and to do so against the
// rotation or as a VJ packet.
constexpr unsigned kSmallGain = 8;
constexpr unsigned kLargeGain = 64;

constexpr int kWhole = 256;
constexpr int kTolerableShare = kWhole / 32;
constexpr int kIntolerableWaste = 512;

// A move into an empty history can cost a quarter of the packet. Traffic alone earns so little
// credit that moves which never pay stay under 1%. One that does pay earns several more.
constexpr int kTrustedParts = 32;
constexpr int kMaxTrust = 512;
constexpr int kReward = 3;
constexpr int kMaxCredit = 4096;

} // namespace

// A reluctant choice is the first history, unless another gains much.
Chooser::Choice Chooser::by_contents(Bytes packet, bool reluctant) {
    const Likeness::Survey found = likeness_.survey(packet);
    const auto matters = [&](unsigned samples) {
        return samples && 4 * samples >= found.samples &&
               samples * packet.size() >= found.samples * (reluctant ? kLargeGain : kSmallGain);
    };

    lost_share_ = 0;
    if (found.lost > found.held && matters(found.lost - found.held / 2)) {
        lost_share_ = kWhole * found.lost / found.samples;
        if (waste_ >= kIntolerableWaste && credit_ > 0) {
            credit_ -= static_cast<int>(packet.size());
            return {likeness_.idlest(histories_), true};
        }
    }
    if (matters(found.rescued)) {
        credit_ = min(credit_ + kReward * static_cast<int>(packet.size()), kMaxCredit);
        return {found.history, true};
    }
    // A packet with little in any history may well go native, and clear the one that it was given.
    return {!reluctant && matters(found.held) ? found.history : 0, false};
}

Chooser::Choice Chooser::choose(Bytes packet, const Rotation& rotation) {
    // Or packets would go on following their like into the histories where rotation left it.
    if (rotating_ && !rotation.active()) {
        for (unsigned history = 1; history < histories_; history++)
            forget(history);
    }
    rotating_ = rotation.active();

    const bool is_vj = vj::carries(packet);
    Choice choice = by_contents(packet, is_vj || rotating_);
    if (is_vj)
        choice.history = vj_slots_.place(packet, choice.history);
    if (rotating_ && !choice.repeats)
        choice.history = rotation.history();
    likeness_.record(choice.history, packet.size());
    chosen_ = choice.history;
    return choice;
}

void Chooser::record(usize wire, bool native) {
    const int size = static_cast<int>(wire);
    waste_ += size * (lost_share_ - kTolerableShare) / kWhole;
    waste_ = min(max(waste_, 0), 2 * kIntolerableWaste);
    if (credit_ < kMaxTrust)
        credit_ += size / kTrustedParts;
    if (native)
        forget(chosen_);
}

} // namespace pppcomp::lzs
