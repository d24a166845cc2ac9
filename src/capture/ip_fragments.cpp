// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "capture/ip_fragments.hpp"

#include <algorithm>

namespace pppcomp::capture {
namespace {

constexpr u64 kFragmentLife = 30 * kSecond;
constexpr usize kMaxPayload = 65535 - 60;

Frame without_packet(Frame frame, Omission why) {
    frame.omit(why);
    return frame;
}

} // namespace

bool IpFragments::is_mirrored(const Frame& frame, Digest key) const {
    return frame.overheard && std::ranges::any_of(completed_, [&](const auto& whole) {
               return whole.first == key && frame.time - whole.second < kMirrorDelay;
           });
}

IpFragments::Place IpFragments::find(const Frame& frame, Digest key) {
    while (!pending_.empty() && frame.time > pending_.front().first.time + kFragmentLife)
        give_up(pending_.begin());
    const auto found = std::find_if(pending_.begin(), pending_.end(),
                                    [&](const Pending& pending) { return pending.key == key; });
    if (found != pending_.end())
        return found;
    if (pending_.size() == kMaxDatagrams)
        give_up(pending_.begin());
    return pending_.insert(pending_.end(), {key, without_packet(frame, Omission::kPartial), {}});
}

void IpFragments::add(const Frame& frame, const Datagram& fragment) {
    const Digest key =
        Digest(frame.vantage).mix(fragment.addresses).mix(fragment.transport).mix(fragment.id);
    if (!completed_.empty() && frame.time + kMirrorDelay < completed_.front().second)
        completed_.clear(); // The clock has gone back.
    if (is_mirrored(frame, key))
        return sink_(without_packet(frame, Omission::kCopy));
    const auto pending = find(frame, key);
    if (!pending->pieces.emplace(fragment.offset, to_octets(fragment.payload)).second)
        return sink_(without_packet(frame, Omission::kCopy));
    pending->held += fragment.payload.size();
    if (!fragment.more)
        pending->size = fragment.offset + fragment.payload.size();

    Octets payload;
    if (pending->held == pending->size && pending->size <= kMaxPayload) {
        for (const auto& [offset, piece] : pending->pieces) {
            if (offset == payload.size())
                append(payload, piece);
        }
    }
    if (payload.empty() || payload.size() != pending->size) {
        // The first is kept back, to stand for the datagram if that is never complete.
        if (pending->pieces.size() > 1)
            sink_(without_packet(frame, Omission::kFragment));
        if (pending->pieces.size() == kMaxFragments || pending->held > kMaxPayload)
            give_up(pending);
        return;
    }
    completed_.emplace_front(key, frame.time);
    completed_.resize(min(completed_.size(), kMaxDatagrams));
    Frame whole = frame;
    whole.packet = fragment.with_payload(payload, fragment.id);
    sink_(without_packet(pending->first, Omission::kFragment));
    pending_.erase(pending);
    sink_(std::move(whole));
}

void IpFragments::give_up(Place pending) {
    sink_(std::move(pending->first));
    pending_.erase(pending);
}

void IpFragments::finish() {
    while (!pending_.empty())
        give_up(pending_.begin());
}

} // namespace pppcomp::capture
