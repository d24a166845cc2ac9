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

void Receiver::start(const Mode& mode, bool wary) {
    mode_ = mode;
    wary_ = wary;
    delivered_ = resets_ = 0;
    for (Request& request : Span(requests_, histories()))
        request = {};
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
    begin_reset(1, ++id_);
    return {count_delivered(kProbationRun), kPacket, kFramesFail};
}

Tally Receiver::take_report(const lzs::Report& report) {
    if (report.fault == PPPCOMP_VJ_TOSSED || report.history - 1U >= histories())
        return {};
    const bool stopped = report.flags & PPPCOMP_LZS_REPORT_STOPPED;
    const bool relapse = report.flags & PPPCOMP_LZS_REPORT_RELAPSE;
    Tally tally = {.discarded = kPacket, .unexplained = !stopped};
    if (stopped && awaits(report.history, report.id)) {
        const bool overdue = extended() && host_.now() >= requests_[0].due;
        return overdue && !retransmit(1) ? stall(kUnanswered) : tally;
    }
    if (stopped) {
        begin_reset(report.history, report.id);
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
    if (relapse || tally.unexplained || tally.delivered || histories() == 1 || !delivered_)
        tally.failure = kFramesFail;
    return tally;
}

void Receiver::begin_reset(unsigned number, u8 id) {
    Request& request = requests_[number - 1];
    if (extended() && request.tries)
        deaf_ = false; // The history had resumed.
    request = {.since = host_.now(), .id = id};
    resets_++;
    transmit(number);
}

void Receiver::transmit(unsigned number) {
    Request& request = requests_[number - 1];
    request.due = host_.now() + rtt_.timeout(kLeastResetTimeout, ++request.tries);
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
        if (ours)
            rtt_.take_reply(request.since, request.tries > 1);
        if (ours || !mode_.is_lzs())
            request = {};
        deaf_ &= !ours;
    }
}

Time Receiver::deadline(const Request& request) const {
    if (request.tries && (wary_ || deaf_))
        return request.since + rtt_.timeout();
    return request.tries > 1 ? request.since + max(kResetPatience, rtt_.timeout() * 3 / 2) : kNever;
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
    for (unsigned number = 1; number <= histories() && !extended(); number++) {
        if (requests_[number - 1].tries && !retransmit(number))
            return stall(kUnanswered);
    }
    return {};
}

Time Receiver::due() const {
    Time first = kNever;
    for (const Request& request : Span(requests_, extended() ? 0 : histories()))
        first = min(first, min(request.due, deadline(request)));
    return first;
}

} // namespace pppcomp::ccp
