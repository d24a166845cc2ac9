// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "ccp/offers.hpp"

#include "ccp/journal.hpp"

namespace pppcomp::ccp {
namespace {

constexpr unsigned kMaxNaks = 5; // RFC 1661's Max-Failure.

} // namespace

void Offers::shun(Methods received, Methods sent) {
    shunned_in_ = received;
    shunned_out_ = sent;
    lzs_.terms().may_receive = !(received & PPPCOMP_METHOD_LZS);
    lzs_.terms().may_send = !(sent & PPPCOMP_METHOD_LZS);
}

void Offers::restart() {
    others_refused_ = false;
    naks_taken_ = 0;
    others().restart(calls_.context, shunned_in_);
    lzs_.restart();
    restart_answers();
}

void Offers::restart_answers() {
    naks_sent_ = acked_size_ = 0;
    lzs_.restart_answers();
}

void Offers::draw_request() {
    lzs_.try_peers_option();
    request_size_ = lzs_.request(request_);
    if (!request_size_ && !others_refused_)
        request_size_ = others().request(calls_.context, request_);
}

bool Offers::is_ack(Bytes options) const {
    if (lzs_.receiving().chosen || !request_size_)
        return same(options, request());
    return others().reply(calls_.context, kConfigureAck, options.data(), options.size());
}

// Every refusal brings the end nearer: pppd would ask for the same again after an empty Reject, one
// that it cannot read, or a Nak with its own values.
void Offers::take_refusal(const Message& refusal) {
    naks_taken_ = refusal.code == kConfigureNak ? naks_taken_ + 1 : 0;
    const bool tired = naks_taken_ >= kMaxNaks;
    if (tired)
        naks_taken_ = 0;
    if (!lzs_.receiving().chosen) {
        others_refused_ |=
            tired || refusal.data.empty() ||
            !others().reply(calls_.context, refusal.code, refusal.data.data(), refusal.data.size());
    } else if (refusal.code == kConfigureNak && !tired) {
        lzs_.take_nak(refusal.data);
    } else {
        lzs_.take_reject();
    }
}

Negotiator::Reply Offers::reject_shunned(Buffer options) const {
    usize size = 0;
    for (Bytes rest = options; !rest.empty();) {
        const Bytes option = first_option(rest);
        rest = rest.from(option.size());
        if (method_of(option) & shunned_out_) {
            copy_overlapping(&options[size], option);
            size += option.size();
        }
    }
    return {size ? kConfigureReject : u8{0}, size};
}

Message Offers::answer(const Message& request) {
    const Buffer options = Buffer(reply_).at_most(request.data.size());
    copy(reply_, request.data.first(options.size()));
    // A request that is repeated has not had our Nak, which therefore does not count.
    if (naks_sent_ && request.id == last_nak_id_)
        naks_sent_--;
    const bool may_nak = naks_sent_ < kMaxNaks;

    Negotiator::Reply reply = lzs_.answer(options, may_nak);
    if (!reply.code)
        reply = reject_shunned(options);
    if (!reply.code) {
        unsigned size = options.size();
        reply.code = others().answer(calls_.context, reply_, &size, may_nak);
        reply.size = size;
    }
    naks_sent_ = reply.code == kConfigureAck ? 0 : naks_sent_ + (reply.code == kConfigureNak);
    last_nak_id_ = reply.code == kConfigureNak ? request.id : -1;
    acked_size_ = reply.code == kConfigureAck ? reply.size : 0;
    return {reply.code, request.id, options.first(reply.size)};
}

bool Offers::prepare_sender() const {
    return lzs_.sending().chosen ? lzs_.prepare_sender()
                                 : host_.prepare(first_option(acked()), true) > 0;
}

void Offers::announce() {
    const bool receive = receiving() & ~PPPCOMP_METHOD_LZS;
    const bool transmit = sending() & ~PPPCOMP_METHOD_LZS;
    if ((receive || transmit) && host_.take_ration())
        others().announce(calls_.context, receive, transmit);
    log_agreed(host_, lzs_);
}

} // namespace pppcomp::ccp
