// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "ccp/resets.hpp"

namespace pppcomp::ccp {
namespace {

constexpr Time kPatience = 20 * kSecond;
constexpr Time kPatienceWithTheDeaf = 3 * kSecond;

} // namespace

void Resets::start(Form form, usize histories) {
    form_ = form;
    count_ = histories;
    discarding_ = false;
    for (Pending& request : Span(pending_, count_))
        request = {};
}

void Resets::begin(unsigned number, u8 id) {
    Pending& request = pending_[number - 1];
    if (form_ == kExtended && request.tries)
        deaf_ = false; // The history had resumed.
    request = {.since = host_.now(), .replies = line_.replies(), .id = id};
    transmit(number);
}

// In extended mode there is one history, and some peers want it left unsaid.
void Resets::send(unsigned number, u8 id) const {
    send_reset_request(host_, id, form_ == kNumbered ? number : 0);
}

void Resets::transmit(unsigned number) {
    Pending& request = pending_[number - 1];
    request.due = host_.now() + line_.timeout(++request.tries);
    discarding_ = false;
    send(number, request.id);
}

void Resets::take_discard(unsigned number) {
    discarding_ = host_.now() >= pending_[number - 1].due;
}

// ppp_generic resumes the other methods on any Reset-Ack.
void Resets::take_ack(const Message& ack) {
    if (form_ == kExtended)
        return;
    const Named named(form_ == kBare ? Message() : ack, count_);
    for (unsigned number = named.first; number <= named.last; number++) {
        Pending& request = pending_[number - 1];
        const bool ours = awaits(number, ack.id);
        if (ours && request.tries == 1)
            line_.take_sample(host_.now() - request.since);
        if (ours || form_ == kBare)
            request = {};
        deaf_ &= !ours;
    }
}

void Resets::take_code_reject() {
    deaf_ = true;
}

const Resets::Pending* Resets::repeat() {
    const Time now = host_.now();
    if (form_ == kExtended && !discarding_)
        return nullptr;
    for (unsigned number = 1; number <= count_; number++) {
        const Pending& request = pending_[number - 1];
        if (now < request.due)
            continue;
        if (deaf_ ? now - request.since >= kPatienceWithTheDeaf
                  : now - request.since >= kPatience && request.tries >= 2) {
            deaf_ = true;
            return &request;
        }
        transmit(number);
        line_.probe();
    }
    return nullptr;
}

Time Resets::due() const {
    Time first = kNever;
    if (form_ != kExtended || discarding_) {
        for (const Pending& request : Span(pending_, count_))
            first = min(first, request.due);
    }
    return first;
}

} // namespace pppcomp::ccp
