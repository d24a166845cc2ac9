// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "ccp/transmitter.hpp"

namespace pppcomp::ccp {

void Transmitter::send_ack(u8 id) {
    send_message(host_, protocol::kCcp, {kConfigureAck, id, mode_.option()});
    written_at_ = host_.now();
    second_ack_ = id != id_;
}

// On a line that is slower than the peer's timer its request is repeated, and each repeat would
// restart LZS's sequence numbers, at the cost of a reset. So LZS waits them out.
Time Transmitter::settled_at() const {
    return mode_.is_lzs() && crossing_time() > kLeastRestartTimeout ? acked_at_ + crossing_time()
                                                                    : 0;
}

void Transmitter::acknowledge(const Mode& mode, u8 id, bool opened) {
    const Time now = host_.now();
    repeat_gap_ = id == id_ && mode == mode_ ? now - written_at_ : kNever;
    mode_ = mode;
    id_ = id;
    if (phase_ == kStopped)
        acked_at_ = now;
    else
        phase_ = kStarting;

    // The request has stopped the compressor, so there is nothing to drop.
    unit_.await_acks();
    if (!mode_)
        hold_ = kFree;
    else if (unit_.prepare_held(mode_))
        hold_ = kChannel;
    else if ((!opened || now < settled_at()) && flaps_ < kMaxFlaps && unit_.prepare_decoy(mode_))
        hold_ = kDecoy;
    else
        hold_ = kWithheld;
    if (hold_ != kWithheld)
        send_ack(id);
}

void Transmitter::stop_withholding() {
    if (hold_ != kWithheld)
        return;
    hold_ = kDecoy;
    acked_at_ = host_.now();
    unit_.prepare_decoy(mode_);
    send_ack(id_);
    if (unit_.compresses()) // There was no decoy to be had, and a new state stops it.
        unit_.prepare(mode_);
}

bool Transmitter::crossed(const Message& request) const {
    return request.id == id_ && same(request.data, mode_.option()) &&
           host_.now() - acked_at_ <= crossing_time();
}

void Transmitter::take_new_request(const Message& request) {
    if (flaps_ < kMaxFlaps)
        flaps_ = second_ack_ && rtt_.answers(written_at_) && request.id != id_ ? flaps_ + 1 : 0;
}

void Transmitter::start() {
    phase_ = kStarting;
    if (hold_ == kWithheld)
        acked_at_ = host_.now();
    if (mode_.lzs().extended())
        unit_.allow_short_protocol(false);
}

bool Transmitter::advance() {
    const Time now = host_.now();
    if (hold_ == kWithheld || (hold_ == kDecoy && now >= settled_at())) {
        unit_.prepare(mode_);
        unit_.await_acks();
        send_ack(hold_ == kWithheld ? id_ : id_ ^ 0x80);
        hold_ = kFree;
    }
    // Were the flags UP before the Ack has left the queue, it would start nothing.
    if (mode_ && hold_ != kDecoy && !unit_.compresses() && now < written_at_ + kLongestStart) {
        due_ = now + kStartingPoll;
        return false;
    }
    unit_.go_up();
    if (hold_ != kFree && now < settled_at()) {
        due_ = settled_at();
        return false;
    }
    // Deflate and BSD-Compress count native packets too, and the peer may have begun at another
    // Ack.
    if (mode_ && !mode_.is_lzs() && (second_ack_ || repeat_gap_ <= crossing_time()))
        send_message(host_, protocol::kCcp, {kResetAck, static_cast<u8>(id_ ^ 0x80), {}});
    if (hold_ == kChannel && !unit_.release())
        unit_.prepare_decoy(mode_); // Or it would seem to run.
    hold_ = kFree;
    phase_ = kRunning;
    return true;
}

// The pppd of a link that joins a bundle reads and rewrites the flags, and can undo ours.
bool Transmitter::inspect() const {
    const unsigned flags = unit_.flags();
    if (!(flags & PPPCOMP_UNIT_UP))
        unit_.go_up();
    return !mode_ || (flags & PPPCOMP_UNIT_COMPRESSING);
}

void Transmitter::stop() {
    if (phase_ != kStopped && mode_.lzs().extended())
        unit_.allow_short_protocol(true);
    phase_ = kStopped;
}

void Transmitter::pause() const {
    if (mode_ && !unit_.prepare_decoy(mode_))
        unit_.close();
}

} // namespace pppcomp::ccp
