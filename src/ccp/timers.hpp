// SPDX-License-Identifier: GPL-2.0-only OR MIT
// Every timer and threshold of the machine. Documentation/architecture.rst has them as a table.
// The numbers of histories, which the sender and the command need too, are in lzs/rotation.hpp.
#pragma once

#include "core/platform.hpp"

namespace pppcomp::ccp {

using Time = u64; // Milliseconds.
constexpr Time kSecond = 1000;
constexpr Time kMinute = 60 * kSecond;
constexpr Time kNever = ~Time{0};

// The round trip. Longer ones than the guess work once they are measured.
constexpr Time kLongestGuess = 10 * kSecond;
constexpr Time kLongestRoundTrip = kMinute;
constexpr Time kFreshSample = 10 * kSecond; // A retransmission casts no doubt on a younger one.
constexpr Time kSampleLife = kMinute; // An older sample is renewed if the peer asks for a reset.
constexpr unsigned kMaxEchoes = 4;    // Unanswered, for each opening of CCP.

// Retransmission. A timeout starts at 1.25 round trips and half a second, and doubles.
constexpr Time kLeastResetTimeout = kSecond;
constexpr Time kLeastRestartTimeout = 3 * kSecond; // pppd's own, and most peers'.
// With a round trip added, this is within 15 s or three round trips of the line's return.
constexpr Time kLongestTimeout = 8 * kSecond;
// On a half-duplex channel, two ends that keep the same time collide for ever. So up to such a part
// is taken off each timeout after the first and off a busy inspection, and added to an idle one.
constexpr unsigned kTimeoutJitter = 8;
constexpr unsigned kInspectionJitter = 16;
// While the peer's LZS frames are being discarded, a Configure-Request is retransmitted so many
// times as soon as its reply is overdue.
constexpr unsigned kFastRetransmits = 3;
// Configure-Requests keep that pace for so long, and then back off. The gaps let a peer with
// lcp-echo-adaptive see that the line is dead.
constexpr Time kPersistence = kMinute;
constexpr Time kPersistenceWhileSending = 10 * kMinute;
constexpr Time kLongestBackOff = 7 * kMinute; // It then waits for an inspection.
// A Reset-Request that is repeated for so long, by either end, gives way to a negotiation.
constexpr Time kResetPatience = 20 * kSecond;
constexpr Time kStrayResetInterval = kSecond; // Of requests that wait for no Ack.
// Ascend ignores a Reset-Ack that has a history number, and asks again.
constexpr unsigned kRepeatsBeforeOtherForm = 3;

// Giving up. A peer that answers so many other packets, and not our request, never will.
constexpr unsigned kMaxConfigure = 4;
constexpr unsigned kMaxTerminate = 2;
constexpr unsigned kMaxFailure = 5; // Naks, as in RFC 1661.
// Configure packets without an agreement. A peer that tries five methods in turn, over a line
// that loses half of them, needs about 25.
constexpr unsigned kMaxRounds = 50;
constexpr unsigned kMaxIdleRounds = 12; // Once the line has been idle for a minute.
// One that compresses through so many requests may yet heed a Terminate-Request.
constexpr unsigned kMaxTriesWithStrays = 12;
// A call that ends so soon, with our first request unanswered, may have ended because of it.
constexpr Time kHangUpWindow = 30 * kSecond;
constexpr unsigned kMaxHangUps = 2;

// Starting the compressor. Our Ack may wait behind a tty's whole buffer, and the kernel gives no
// word when it has gone.
constexpr Time kStartingPoll = 10;
constexpr Time kLongestStart = kMinute;
constexpr unsigned kMaxFlaps = 2; // Openings that a second Ack may undo.
// Our Ack is then withheld, through one lost frame, before the peer is suspected of the same.
constexpr unsigned kTriesWhileWithholding = 2;
// If our Ack was lost, the peer asks again for at least this long; and so do we.
constexpr Time kPeerStillAsks = 12 * kSecond;
// Long enough for a peer that doubts us likewise to have asked again too.
constexpr Time kTrustAfterAsking = 2 * kMinute;

// A peer may give CCP up during an outage, and then discard our frames without a word. So while we
// send and nothing compressed comes, it is asked for a reset: soon if it last asked for one itself,
// or was sending steadily.
constexpr Time kEarlyProbe = 40 * kSecond;
constexpr Time kProbeInterval = 8 * kMinute;

// Looking at the unit, which tells pppd nothing by itself.
constexpr Time kBusyInspection = 4 * kSecond;
constexpr Time kIdleInspection = kMinute;
constexpr Time kIdleAfter = 20 * kSecond;

// Asking the decompressor which histories have missed a frame: about once a frame, but no more than
// 16 times in a round trip.
constexpr Time kShortestPoll = 10;
constexpr Time kLongestPoll = kSecond;
// For so many frames after a reset has come too late, each request is sent twice.
constexpr unsigned kFramesOfDoubling = 2048;

// Health. Estimates count in parts of a packet.
constexpr unsigned kPacket = 60;
// What must be delivered to make up for a discard. Loss on the line is borne until next to nothing
// gets through, 15 discards in 16; a discard that no loss explains, up to 1 in 50.
constexpr unsigned kLossPerDelivery = 15;
constexpr unsigned kDeliveriesPerFault = 49;
// Loss makes short spells of failures, so it takes many to mean anything, or fewer over a long time
// when traffic is thin or the round trip is long. One that costs a negotiation, or that no loss
// explains, counts twice.
constexpr unsigned kManyFailures = 12;
constexpr Time kShortSpell = 8 * kSecond;
constexpr unsigned kFewFailures = 4;
constexpr Time kLongSpell = 25 * kSecond;
// After a step of the fall-back, up or down, fewer are enough until a run of packets gets through.
constexpr unsigned kProbationFailures = 2;
constexpr unsigned kProbationRun = 16;
// A loss costs a round trip of packets. It takes so many, and so many discards beyond the share
// that is allowed, not counting the worst loss, to say that compression costs too much.
// A later try is given one loss less.
constexpr unsigned kCostlyLosses = 3;
constexpr unsigned kCostlyDiscards = 12;
// On a busy half-duplex channel resets collide with the data, and so call for more resets. Such a
// channel delivers a few frames in a second and a round trip. There no history is worth more than
// one exchange in so many frames, and it takes so many beyond that share to say so.
constexpr unsigned kLeastRadioPace = 2;
constexpr unsigned kMostRadioPace = 12;
constexpr Time kLongestRadioRoundTrip = 8 * kSecond;
constexpr unsigned kFramesPerExchange = 6;
constexpr unsigned kCostlyExchanges = 5;
// A step is left for later unless it fits into the minute that is promised. It takes this long,
// and six round trips.
constexpr Time kStepTime = 12 * kSecond;
constexpr Time kFallBackBudget = 55 * kSecond;
// Trying again. The delay doubles, and starts over once all has been well for a while.
constexpr Time kFirstRetry = 2 * kMinute;
constexpr unsigned kMaxDoublings = 6;
constexpr Time kForgiveAfter = 10 * kMinute;

// The log.
constexpr unsigned kBurstLines = 30;
constexpr Time kTimePerLine = 10 * kSecond;

} // namespace pppcomp::ccp
