// SPDX-License-Identifier: GPL-2.0-only OR MIT
// The machine's actions from the first Configure-Request until both are Acked.
#include "ccp/machine.hpp"

namespace pppcomp::ccp {
namespace {

// A peer that answers so many other packets and not our request never will.
constexpr unsigned kEnoughSignsOfLife = 8;
// One that goes on compressing through so many tries may yet heed a Terminate-Request.
constexpr unsigned kTriesWithStrays = 30;

} // namespace

// A request that passes through the unit stops the decompressor, while the peer compresses until
// it hears: a round trip of frames is lost, or all of them if only our direction is out. So where
// the decompressor works, its own request is sent again, past the unit.
void Machine::reopen(Reopening how) {
    const bool works = state_ == kOpen && offers_.receiving() && unit_.decompresses();
    go_down();
    offers_.shun(inbound_.fallback().shunned(), outbound_.fallback().shunned());
    offers_.lzs().terms().wary = outbound_.fallback().retreated();
    if (how != kAfresh && works && (!offers_.sending() || unit_.hold(offers_.acked()))) {
        unit_.await_acks();
        offers_.restart_answers();
        reopening_ = how;
    } else {
        unit_.close();
        unit_.await_acks();
        draw_afresh();
    }
    state_ = kAsking;
    ask();
}

void Machine::draw_afresh() {
    reopening_ = kAfresh;
    offers_.restart();
    offers_.draw_request();
}

void Machine::ask() {
    request_ = {.id = static_cast<u8>(request_.id + 1), .first_at = host_.now()};
    signs_before_ += signs_of_life();
    transmit_request();
}

void Machine::transmit_request() {
    const Message request = {kConfigureRequest, request_.id, offers_.request()};
    u8 frame[kProtocolSize + kHeaderSize + PPPCOMP_REQUEST_SIZE];
    // The channel is only one link of a bundle, and may be the one that is out.
    if (reopening_ == kAfresh || (config_.lzs.multilink && request_.tries >= 2))
        send(request);
    else
        unit_.send_past(compose(frame, protocol::kCcp, request));
    request_.last_at = host_.now();
    request_.strays = false;
    enter(state_ == kAgreed ? kAgreed : kAsking, line_.timeout(++request_.tries, kLeastTimeout));
}

void Machine::ask_again() {
    if (state_ == kAcked) { // The peer has made no request that we could Ack, and may be open.
        reopening_ = kAsBefore;
        if (count_round())
            ask();
        return;
    }
    const bool ignored = signs_of_life() >= kEnoughSignsOfLife;
    if (request_.strays && ignored)
        return give_up("the peer does not answer Configure-Requests");
    if (request_.strays && ++request_.tries_with_strays > kTriesWithStrays)
        return stop(false);
    if (ignored) {
        if (!retries_)
            host_.log(PPPCOMP_CCP_WARNING, "CCP: timeout sending Config-Requests");
        return wait_in(kIdle);
    }
    transmit_request();
    if (state_ == kAgreed && ack_.owed) { // The peer may be waiting for ours likewise.
        flaps_ = 0;
        send_held_ack();
    }
    line_.probe();
}

void Machine::hurry() {
    request_.strays = true;
    due_ = min(due_, request_.last_at +
                         (line_.known() ? line_.timeout(1, kLeastTimeout) : kLeastTimeout));
}

bool Machine::count_round() {
    if (++rounds_ < kMaxRounds)
        return true;
    give_up("CCP negotiation does not converge");
    return false;
}

void Machine::take_request(const Message& request) {
    const bool repeated = request.id == ack_.id && host_.now() - ack_.at >= kSecond;
    if (!repeated && !count_round())
        return;
    if (reopening_ == kAfterDraining) { // The peer has stopped compressing.
        draw_afresh();
        ask();
    }
    const Message reply = offers_.answer(request);
    ack_ = {request.id, host_.now(), reply.code == kConfigureAck};
    if (!(state_ == kAcked && offers_.receiving()) && offers_.lzs().try_peers_option()) {
        reopening_ = kAfresh;
        offers_.draw_request();
        ask();
    }

    if (reply.code != kConfigureAck) {
        if (state_ == kAgreed)
            state_ = kAsking;
        return send(reply);
    }
    if (state_ == kAcked)
        return come_up();
    state_ = kAgreed;
    // A peer that reopens on our second Ack gets only one, when it has Acked us.
    if (!offers_.sending() || (unit_.hold(offers_.acked()) && flaps_ < kFlapsBeforeWithholding))
        send_held_ack();
}

void Machine::send_held_ack() {
    send({kConfigureAck, ack_.id, offers_.acked()});
    ack_ = {ack_.id, host_.now(), false};
    if (unit_.compresses()) // There was nothing to hold it with, and a new state stops it.
        offers_.prepare_sender();
}

void Machine::note_reply() {
    request_.took = host_.now() - request_.first_at;
    if (request_.tries == 1)
        line_.take_sample(request_.took);
    else
        line_.take_bound(request_.took);
}

void Machine::take_ack(const Message& ack) {
    if (!offers_.is_ack(ack.data))
        return host_.log(PPPCOMP_CCP_WARNING,
                         "CCP: the peer's Configure-Ack is not for our request");
    // The Ack crossed a repeat of the request, which has stopped the decompressor again.
    if (offers_.receiving() && !unit_.decompresses())
        return;
    note_reply();
    if (reopening_ == kAfterDraining) {
        draw_afresh();
        return ask();
    }
    if (state_ == kAsking)
        return enter(kAcked, line_.timeout(1, kLeastTimeout) + kLeastTimeout);
    come_up();
}

void Machine::take_refusal(const Message& refusal) {
    if (!count_round())
        return;
    note_reply();
    if (reopening_ == kAfterDraining) {
        draw_afresh();
    } else {
        reopening_ = kAfresh;
        offers_.take_refusal(refusal);
        offers_.draw_request();
    }
    ask();
}

} // namespace pppcomp::ccp
