// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "capture/copies.hpp"

#include <algorithm>
#include <utility>

#include "capture/datagram.hpp"

namespace pppcomp::capture {
namespace {

// These bound the search among packets that are all alike.
constexpr usize kMaxCandidates = 32;
constexpr usize kMaxVantages = 8;
constexpr usize kLongestHeader = 60;
// Copies on a bridge and its port can look alike in all but their times.
constexpr u64 kSameInstant = kSecond / 1000;

// Without ports, checksums and TCP's options, which may be rewritten on the way.
Digest lasting_content(const Datagram& datagram) {
    const Bytes payload = datagram.payload;
    Digest content;
    content.mix(datagram.id).mix(datagram.offset).mix(datagram.transport).mix(payload.size());
    const usize tcp_size = datagram.transport == inet::kTcp ? inet::tcp::header_size(payload) : 0;
    if (datagram.offset || payload.size() < 8)
        return content.mix(payload);
    if (tcp_size)
        return content.mix(payload.first(inet::tcp::kChecksumAt).from(inet::tcp::kSequenceAt))
            .mix(payload.from(tcp_size));
    if (datagram.transport == inet::kIcmp || datagram.transport == inet::kIcmpv6)
        return content.mix(payload.first(2)).mix(payload.from(6));
    return content.mix(payload.from(datagram.transport == inet::kUdp ? 8 : 0));
}

// A duplicate Ack or reset is sent at once, and without an IP identifier it is the same as the
// last.
bool may_repeat_at_once(const Frame& frame) {
    const std::optional<Datagram> datagram = Datagram::parse(frame.packet);
    if (!datagram || datagram->id || datagram->transport != inet::kTcp)
        return false;
    const usize size = inet::tcp::header_size(datagram->payload);
    return size && size == datagram->payload.size() &&
           !(datagram->payload[inet::tcp::kFlagsAt] & inet::tcp::kSyn);
}

bool is_on_ppp(const Frame& frame) {
    return frame.is_ppp() || frame.on_ppp_interface;
}

} // namespace

// A NAT changes one address, between a packet's coming in and its going out.
bool Copies::Likeness::matches(const Likeness& other) const {
    const unsigned alike = (source == other.source) + (destination == other.destination);
    return alike == 2 || (alike == 1 && way == Way::kReceived && other.way == Way::kSent);
}

// Returns false for a frame that is not of our kind.
bool Copies::describe(const Frame& frame, Likeness& likeness) const {
    if (kind_ == Of::kPppFrames) {
        if (frame.carrier <= Carrier::kLine || frame.packet.empty())
            return false;
        likeness.content = Digest(frame.link).mix(frame.channel.value).mix(frame.packet);
        likeness.way = frame.way;
        return true;
    }
    const std::optional<Datagram> datagram = Datagram::parse(frame.packet);
    if (datagram)
        likeness = {lasting_content(*datagram), Digest().mix(datagram->source()),
                    Digest().mix(datagram->destination()), frame.way,
                    Digest().mix(datagram->payload.at_most(kLongestHeader))};
    return datagram.has_value();
}

Copies::Held* Copies::find_original(const Frame& frame, const Likeness& likeness) {
    auto entry = index_.lower_bound({likeness.content, 0});
    for (usize tried = 0;
         tried < kMaxCandidates && entry != index_.end() && entry->first == likeness.content;
         tried++, entry++) {
        Held& held = held_[entry->second - released_];
        if (!held.likeness.matches(likeness))
            continue;
        const bool seen_here =
            std::count(held.vantages.begin(), held.vantages.end(), frame.vantage);
        const bool at_once = frame.time - held.frame.time < kSameInstant;
        if (held.vantages.size() < kMaxVantages &&
            (!seen_here || (frame.vantage_blurred && at_once)))
            return &held;
    }
    return nullptr;
}

// Datagrams that came out of PPP frames have been through this as those. Where the clock goes back,
// as between two files, nearness in time means nothing.
bool Copies::is_mirrored(const Frame& frame, const Likeness& likeness) {
    if (!frame.overheard || !frame.time || (kind_ == Of::kDatagrams && frame.is_ppp()))
        return false;
    if (frame.time + kMirrorDelay < std::exchange(last_time_, frame.time))
        clock_set_at_ = released_ + held_.size();
    bool found = false;
    const auto oldest = index_.lower_bound({likeness.content, clock_set_at_});
    auto entry = index_.upper_bound({likeness.content, ~u64{0}});
    for (usize tried = 0; !found && tried < kMaxCandidates && entry != oldest; tried++) {
        const Held& held = held_[(--entry)->second - released_];
        found = held.likeness == likeness && held.frame.vantage == frame.vantage &&
                held.frame.link == frame.link && frame.time - held.frame.time < kMirrorDelay;
    }
    if (may_repeat_at_once(frame))
        return found && doubling_;
    return doubling_ = found;
}

void Copies::add(Frame&& frame) {
    Likeness likeness;
    const bool described = describe(frame, likeness);
    if (described && is_mirrored(frame, likeness)) {
        frame.omit(Omission::kCopy);
        return sink_(std::move(frame));
    }
    if (Held* const original = described ? find_original(frame, likeness) : nullptr) {
        // The copy on a PPP link is the one that was asked about. Elsewhere a forwarded packet both
        // comes and goes, whichever way it is bound.
        original->vantages.push_back(frame.vantage);
        Frame& kept = original->frame;
        if (!is_on_ppp(kept) && is_on_ppp(frame)) {
            octets_ += frame.packet.size() - kept.packet.size();
            std::swap(kept, frame);
        } else if (!is_on_ppp(kept) && kept.way != frame.way) {
            kept.way = Way::kUnknown;
        }
        frame.omit(Omission::kCopy);
        return sink_(std::move(frame));
    }

    if (described)
        index_.emplace(likeness.content, released_ + held_.size());
    if (kind_ == Of::kDatagrams)
        return hold(std::move(frame), likeness);
    if (described) {
        Frame trace = frame;
        trace.omit(Omission::kCopy);
        hold(std::move(trace), likeness);
    }
    sink_(std::move(frame));
}

void Copies::hold(Frame&& frame, const Likeness& likeness) {
    octets_ += frame.packet.size();
    const Digest vantage = frame.vantage;
    held_.push_back({std::move(frame), likeness, {vantage}});
    while (held_.size() > kMaxFrames || octets_ > kMaxOctets)
        release();
}

void Copies::release() {
    Held oldest = std::move(held_.front());
    held_.pop_front();
    index_.erase({oldest.likeness.content, released_++});
    octets_ -= oldest.frame.packet.size();
    if (kind_ == Of::kDatagrams)
        sink_(std::move(oldest.frame));
}

void Copies::finish() {
    while (!held_.empty())
        release();
}

} // namespace pppcomp::capture
