// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "ccp/negotiator.hpp"

namespace pppcomp::ccp {

// What goes into Configure packets: LZS first, then pppd's own methods, less any that are shunned.
class Offers {
public:
    Offers(Host& host, const pppcomp_machine_host& calls, const Config& config)
        : host_(host), calls_(calls), lzs_(host, config) {}

    Negotiator& lzs() { return lzs_; }

    void shun(Methods received, Methods sent);
    void restart();
    void restart_answers(); // And keep our request.

    // Draws up a new request, and prepares the decompressor for it.
    void draw_request();
    Bytes request() const { return {request_, request_size_}; }
    bool is_ack(Bytes options) const;
    void take_refusal(const Message& refusal);

    // Prepares the compressor if the reply is an Ack. Its data last until the next call.
    Message answer(const Message& request);
    // The options that we last Acked, unless a request has been refused since.
    Bytes acked() const { return {reply_, acked_size_}; }
    bool prepare_sender() const;

    Methods receiving() const { return method_of(request()); }
    Methods sending() const { return method_of(acked()); }
    bool sends_extended() const {
        return lzs_.sending().chosen && lzs_.sending().option.extended();
    }
    void announce();

private:
    Negotiator::Reply reject_shunned(Buffer options) const;
    const pppcomp_machine_others& others() const { return calls_.others; }

    Host& host_;
    const pppcomp_machine_host& calls_;
    Negotiator lzs_;
    Methods shunned_in_ = 0;
    Methods shunned_out_ = 0;
    bool others_refused_ = false;
    unsigned naks_taken_ = 0;
    unsigned naks_sent_ = 0;
    int last_nak_id_ = -1;
    usize request_size_ = 0;
    usize acked_size_ = 0;
    u8 request_[PPPCOMP_REQUEST_SIZE] = {};
    u8 reply_[kMaxData] = {};
};

} // namespace pppcomp::ccp
