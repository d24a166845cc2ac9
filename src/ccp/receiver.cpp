// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "ccp/receiver.hpp"

namespace pppcomp::ccp {
namespace {

constexpr char kFramesFail[] = "the peer's frames fail after every reset";
constexpr char kUnanswered[] = "the peer does not answer Reset-Requests";

// Whether a frame could fail so if it is well made, and an earlier one was lost.
bool loss_explains(unsigned fault) {
    return fault != PPPCOMP_TRUNCATED && fault != PPPCOMP_TOO_LONG;
}

} // namespace

// A request that passes through the unit stops the decompressor, while the peer compresses until
// it hears: a round trip of frames is lost, or all of them if only our direction is out.
void Receiver::send_configure_request(const Message& request, bool may_bypass) const {
    u8 frame[kProtocolSize + kHeaderSize + PPPCOMP_REQUEST_SIZE];
    unit_.await_acks();
    if (may_bypass && !request.data.empty() && unit_.decompresses())
        unit_.send_past(compose(frame, protocol::kCcp, request));
    else
        send_message(host_, protocol::kCcp, request);
}

void Receiver::start(const Mode& mode, bool wary, bool lossy) {
    mode_ = mode;
    wary_ = wary;
    delivered_ = failed_at_ = resets_ = 0;
    for (Request& request : Span(requests_, histories()))
        request = {};
    poll_interval_ = 0;
    if (lossy)
        start_polling();
}

void Receiver::start_polling() {
    if (histories() > 1 && mode_.lzs().check == PPPCOMP_LZS_SEQUENCE)
        poll_interval_ = kShortestPoll;
}

Tally Receiver::poll() {
    u8 list[PPPCOMP_LZS_MISSED_SIZE];
    unsigned packets = 0;
    const int size = unit_.missed(list, packets);
    if (size < 0) {
        poll_interval_ = 0;
        return {};
    }
    const unsigned frames = packets - delivered_;
    const Time gap = frames ? (host_.now() - polled_at_) / frames : 2 * poll_interval_;
    poll_interval_ = min(max(max(gap, rtt_.round_trip() / 16), kShortestPoll), kLongestPoll);
    polled_at_ = host_.now();
    delivered_ = packets;
    doubling_left_ -= min(doubling_left_, frames);

    Tally tally = {.delivered = u64{frames} * kPacket};
    for (int at = 0; at + 1 < size; at += 2) {
        const unsigned number = list[at];
        if (number - 1 >= histories())
            continue;
        if (!awaits(number, list[at + 1])) {
            begin_reset(number, list[at + 1], false);
            tally.lost++;
            tally.exchange = tally.in_turn = true;
        } else if (doubling_left_ && !requests_[number - 1].doubled) {
            // A lap is too short to wait for the Ack and ask again.
            requests_[number - 1].doubled = true;
            send(number, list[at + 1]);
        }
    }
    return tally;
}

u64 Receiver::count_delivered(unsigned if_unknown) {
    pppcomp_unit_traffic traffic;
    const unsigned before = delivered_;
    delivered_ = unit_.count(kReceive, traffic) ? traffic.compressed_packets : before + if_unknown;
    return u64{delivered_ - before} * kPacket;
}

Tally Receiver::stall(const char* failure) {
    Tally tally = Tally::stall(failure);
    tally.delivered = count_delivered(0);
    return tally;
}

Tally Receiver::take_frame(Bytes body) {
    if (!mode_)
        return stall("the peer compresses unasked");
    if (mode_.is_lzs() && lzs::Report::heads(body))
        return take_report(lzs::Report::read(body));
    Tally tally = check_flags();
    tally.discarded = kPacket;
    return tally;
}

// pppd cannot read a frame of more than 1500 octets, so it may not hear of an error.
Tally Receiver::inspect() {
    if (!mode_)
        return {};
    const Tally tally = check_flags();
    return tally.failure ? tally : Tally{.delivered = count_delivered(0)};
}

Tally Receiver::check_flags() {
    const unsigned flags = unit_.flags();
    const bool error = flags & PPPCOMP_UNIT_ERROR; // With LZS, only when memory is short.
    if (flags & PPPCOMP_UNIT_FATAL_ERROR)
        return stall("the peer's frames do not decompress");
    if (!(flags & PPPCOMP_UNIT_DECOMPRESSING) || (error && mode_.is_lzs()))
        return stall("the kernel stopped the decompressor");
    if (!error || awaits(1, id_))
        return {};
    begin_reset(1, ++id_, true);
    return {.delivered = count_delivered(kProbationRun),
            .discarded = kPacket,
            .failure = kFramesFail,
            .lost = 1};
}

Tally Receiver::take_report(const lzs::Report& report) {
    if (report.fault == PPPCOMP_VJ_TOSSED || report.history - 1U >= histories())
        return {};
    const bool stopped = report.flags & PPPCOMP_LZS_REPORT_STOPPED;
    const bool relapse = report.flags & PPPCOMP_LZS_REPORT_RELAPSE;
    Tally tally = {.discarded = kPacket, .unexplained = !stopped};
    tally.excused = report.flags & PPPCOMP_LZS_REPORT_STALE ? kPacket : 0;
    tally.in_turn = report.history > 1;
    start_polling();
    if (stopped && awaits(report.history, report.id)) {
        doubling_left_ = kFramesOfDoubling;
        requests_[report.history - 1].stopped = true;
        const bool overdue = extended() && host_.now() >= requests_[0].due;
        return overdue && !retransmit(1) ? stall(kUnanswered) : tally;
    }
    if (stopped) {
        begin_reset(report.history, report.id, true);
        tally.lost = loss_explains(report.fault) && !tally.excused;
    } else if (host_.now() >= next_stray_at_) {
        next_stray_at_ = host_.now() + kStrayResetInterval;
        resets_++;
        send(report.history, report.id);
    } else {
        return tally;
    }
    host_.log(PPPCOMP_CCP_DEBUG, "Stac LZS history %d: %s", report.history,
              pppcomp_fault_text(report.fault));

    tally.delivered = count_delivered(stopped && !relapse ? kProbationRun : 0);
    tally.unexplained |= !loss_explains(report.fault);
    // After an outage every history fails in turn, and that is one failure.
    if (relapse || tally.unexplained || delivered_ != failed_at_ || histories() == 1 || !delivered_)
        tally.failure = kFramesFail;
    tally.exchange = delivered_ != failed_at_;
    failed_at_ = delivered_;
    return tally;
}

void Receiver::begin_reset(unsigned number, u8 id, bool stopped) {
    Request& request = requests_[number - 1];
    if (extended() && request.tries)
        deaf_ = false; // The history had resumed.
    request = {.since = host_.now(), .id = id, .stopped = stopped};
    resets_++;
    transmit(number);
}

void Receiver::probe() {
    if (!extended() && !deaf_ && !requests_[0].tries)
        begin_reset(1, ++id_, true);
}

void Receiver::transmit(unsigned number) {
    Request& request = requests_[number - 1];
    Time timeout = rtt_.timeout(kLeastResetTimeout, ++request.tries);
    if (!request.stopped && request.tries == 1) // A second try may still come before its turn.
        timeout = min(timeout, max(rtt_.overdue(), poll_interval_ * histories() / 3));
    request.due = host_.now() + timeout;
    send(number, request.id);
}

// In extended mode there is one history, and some peers want it left unsaid.
void Receiver::send(unsigned number, u8 id) const {
    send_reset_request(host_, id, mode_.is_lzs() && !extended() ? number : 0);
}

// ppp_generic resumes the other methods on any Reset-Ack.
void Receiver::take_reset_ack(const Message& ack) {
    if (extended())
        return;
    const Named named(mode_.is_lzs() ? ack : Message(), histories());
    for (unsigned number = named.first; number <= named.last; number++) {
        Request& request = requests_[number - 1];
        const bool ours = awaits(number, ack.id);
        if (ours) {
            rtt_.take_reply(request.since, request.tries > 1);
            answered_at_ = host_.now();
        }
        if (ours || !mode_.is_lzs())
            request = {};
        deaf_ &= !ours;
    }
}

Time Receiver::deadline(const Request& request) const {
    const Time since = max(request.since, answered_at_);
    if (!request.stopped)
        return request.tries ? since + kPersistence : kNever;
    if (wary_ || deaf_)
        return since + rtt_.timeout();
    return request.tries > 1 ? since + max(kResetPatience, 2 * rtt_.timeout()) : kNever;
}

// Returns false if it has been waited for long enough.
bool Receiver::retransmit(unsigned number) {
    const Request& request = requests_[number - 1];
    if (host_.now() >= deadline(request)) {
        deaf_ = true;
        return false;
    }
    if (host_.now() >= request.due)
        transmit(number);
    return true;
}

Tally Receiver::retransmit() {
    Tally tally;
    for (unsigned number = 1; number <= histories() && !extended(); number++) {
        const unsigned tries = requests_[number - 1].tries;
        if (tries && !retransmit(number))
            return stall(kUnanswered);
        tally.exchange |= tries < requests_[number - 1].tries && tries <= 2; // More is an outage.
    }
    return tally;
}

Time Receiver::due() const {
    Time first = kNever;
    for (const Request& request : Span(requests_, extended() ? 0 : histories()))
        first = min(first, min(request.due, deadline(request)));
    return first;
}

} // namespace pppcomp::ccp
