// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "ccp/options.hpp"

#include <pppcomp/bsd.h>

#include "ccp/journal.hpp"

namespace pppcomp::ccp {
namespace {

Methods disabled_at(Step step) {
    if (step == kUncompressed)
        return kAllMethods;
    return (step >= kWithoutLzs ? PPPCOMP_METHOD_LZS : 0) |
           (step >= kWithoutDeflate ? PPPCOMP_METHOD_DEFLATE : 0);
}

// The stacks that read backwards ask for none of these, and pppd for some.
bool reads_forwards(Bytes options) {
    for (; !options.empty(); options = after_first(options)) {
        if (options[0] == PPPCOMP_LZS_OPTION || options[0] == PPPCOMP_BSD_OPTION ||
            options[0] == kDraftDeflateOption)
            return true;
    }
    return false;
}

// Moves the options of these methods to the front, and returns their size.
usize gather(Buffer options, Methods methods) {
    usize size = 0;
    for (Bytes rest = options; !rest.empty();) {
        const Bytes option = first_option(rest);
        rest = rest.from(option.size());
        if (method_of(option) & methods) {
            copy_overlapping(&options[size], option);
            size += option.size();
        }
    }
    return size;
}

} // namespace

void Options::open() {
    lzs_.terms() = {};
    lzs_.open();
    forget();
}

void Options::forget() {
    const bool appeared = lzs_.look_again();
    lzs_.terms() = {.no_growth = config_.no_growth != 0};
    reading_ = kUnknown;
    outdated_ = appeared || !lzs_.first_choice().is_first_of(request());
}

void Options::set_steps(Step receive, Step transmit, unsigned histories) {
    Negotiator::Terms& terms = lzs_.terms();
    if (terms.receive == kAsConfigured && receiving().is_lzs())
        terms.failed = receiving().lzs();
    outdated_ |= receive != terms.receive || (histories != terms.histories &&
                                              max(histories, 1U) != receiving().lzs().histories);
    terms.receive = receive;
    terms.transmit = transmit;
    terms.histories = histories;
}

void Options::restart_request() {
    outdated_ = others_refused_ = false;
    naks_taken_ = 0;
    others().restart(calls_.context, disabled_at(lzs_.terms().receive));
    lzs_.restart_request();
    draw_request();
}

void Options::draw_request() {
    lzs_.try_peers_option();
    request_size_ = lzs_.request(request_);
    if (!request_size_ && !others_refused_)
        request_size_ = others().request(calls_.context, request_);
}

bool Options::try_peers_option() {
    if (!lzs_.try_peers_option())
        return false;
    draw_request();
    return true;
}

bool Options::is_ack(Bytes options) const {
    if (lzs_.receiving().chosen || !request_size_)
        return same(options, request());
    return others().reply(calls_.context, kConfigureAck, options.data(), options.size());
}

// Every refusal brings the end nearer: pppd would ask for the same again after an empty Reject, one
// that it cannot read, or a Nak with its own values.
void Options::take_refusal(const Message& refusal) {
    naks_taken_ = refusal.code == kConfigureNak ? naks_taken_ + 1 : 0;
    const bool tired = naks_taken_ >= kMaxFailure;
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
    draw_request();
}

void Options::restart_answers() {
    naks_sent_ = 0;
    lzs_.restart_answers();
}

Negotiator::Reply Options::answer_for_others(Buffer options, bool may_nak) {
    const Methods withdrawn = reading_ == kPerhapsBackwards ? PPPCOMP_METHOD_DEFLATE : 0;
    if (const usize size = gather(options, disabled_at(lzs_.terms().transmit) | withdrawn))
        return {kConfigureReject, size};
    unsigned size = options.size();
    const u8 code = others().answer(calls_.context, options.data(), &size, may_nak);
    const Bytes rest = after_first(options.first(size));
    if (code != kConfigureAck || rest.empty())
        return {code, size};
    copy_overlapping(options.data(), rest);
    return {kConfigureReject, rest.size()};
}

Message Options::answer(const Message& request) {
    const Buffer options = Buffer(reply_).at_most(request.data.size());
    copy(reply_, request.data.first(options.size()));
    if (reads_forwards(options))
        reading_ = kForwards;
    // A request that is repeated has not had our Nak, which therefore does not count.
    if (naks_sent_ && request.id == last_nak_id_)
        naks_sent_--;
    const bool may_nak = naks_sent_ < kMaxFailure;

    Negotiator::Reply reply = lzs_.answer(options, may_nak);
    if (!reply.code)
        reply = answer_for_others(options, may_nak);
    naks_sent_ = reply.code == kConfigureAck ? 0 : naks_sent_ + (reply.code == kConfigureNak);
    last_nak_id_ = reply.code == kConfigureNak ? request.id : -1;

    u8 settings[PPPCOMP_LZS_SETTINGS_SIZE];
    lzs_.settings_for(lzs_.sending().option, true).write(settings);
    sending_ = lzs_.sending().chosen         ? Mode(settings)
               : reply.code == kConfigureAck ? Mode(options.first(reply.size))
                                             : Mode();
    return {reply.code, request.id, options.first(reply.size)};
}

// Such a peer would drop our Deflate without a word, having agreed only to send it.
bool Options::withdraw() {
    if (reading_ != kUnknown || sending_.method() != PPPCOMP_METHOD_DEFLATE || receiving())
        return false;
    reading_ = kPerhapsBackwards;
    return true;
}

void Options::announce(bool receive, bool transmit) {
    const bool receive_other = receive && !receiving().is_lzs();
    const bool transmit_other = transmit && !sending_.is_lzs();
    if (receive_other || transmit_other)
        others().announce(calls_.context, receive_other, transmit_other);
    log_agreed(host_, {receive && !receive_other, receiving().lzs()},
               {transmit && !transmit_other, sending_.lzs()});
}

} // namespace pppcomp::ccp
