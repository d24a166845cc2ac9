// SPDX-License-Identifier: GPL-2.0-only OR MIT
// A fragment has two flags, for the beginning and the end of a packet, and a sequence number of 12
// or 24 bits that runs across the bundle. On each member link the numbers only rise.
#include "capture/multilink.hpp"

#include <algorithm>

#include "capture/link_layer.hpp"

namespace pppcomp::capture {

// The nearest to the one that is expected.
u64 Multilink::widen(u32 number, u32 modulus) const {
    if (!next_)
        return (u64{1} << 48) + number;
    const u32 ahead = (number - next_) % modulus;
    return next_ + ahead - (ahead < modulus / 2 ? 0 : modulus);
}

bool Multilink::all_members_past(u64 number) const {
    return std::all_of(members_.begin(), members_.end(),
                       [&](const auto& member) { return member.second > number; });
}

// A call can end without a word. The next shows by a new link that starts low and behind the
// others, or by an old one that falls back to 0 or a long way.
bool Multilink::starts_afresh(u64 last, u64 number, u32 stated) const {
    if (!last)
        return number < next_ && stated < kMaxFragments;
    return number < last && (stated == 0 || number + kMaxFragments < next_);
}

Multilink::Pieces Multilink::add(Digest member, bool short_numbers, const Frame& frame) {
    const usize header_size = kProtocolSize + (short_numbers ? 2 : 4);
    if (frame.packet.size() < header_size || frame.packet.size() > header_size + kMaxPacket)
        return {{Piece::Kind::kStray, frame}};
    const u8* const header = &frame.packet[kProtocolSize];
    const u32 modulus = short_numbers ? 1 << 12 : 1 << 24;
    const u32 stated = (short_numbers ? load_be<u16>(header) : load_be<u32>(header)) % modulus;

    Pieces pieces;
    u64 number = widen(stated, modulus);
    if (starts_afresh(members_[member], number, stated)) {
        pieces = finish();
        std::erase_if(members_, [](const auto& other) { return other.second != 0; });
        next_ = 0;
        number = widen(stated, modulus);
    }
    if (!next_) // Another link may yet bring the first few.
        next_ = members_.size() > 1 && stated < kMaxFragments ? number - stated : number;

    Fragment fragment{frame, header_size, (*header & 0x80) != 0, (*header & 0x40) != 0};
    if (number < next_ || !waiting_.try_emplace(number, std::move(fragment)).second)
        pieces.push_back({Piece::Kind::kStray, frame});
    else
        waiting_size_ += frame.packet.size();
    members_[member] = max(members_[member], number);
    advance(false, pieces);
    return pieces;
}

Multilink::Pieces Multilink::finish() {
    Pieces pieces;
    advance(true, pieces);
    abandon(pieces);
    return pieces;
}

void Multilink::advance(bool give_up, Pieces& pieces) {
    while (!waiting_.empty()) {
        auto& [number, fragment] = *waiting_.begin();
        if (number != next_) {
            const bool full = waiting_.size() > kMaxFragments || waiting_size_ > kMaxWaitingOctets;
            if (!give_up && !full && !all_members_past(next_))
                return;
            pieces.push_back({Piece::Kind::kGap, fragment.frame});
            pieces.back().frame.packet.clear();
            abandon(pieces);
        }
        next_ = number + 1;
        waiting_size_ -= fragment.frame.packet.size();
        take(std::move(fragment), pieces);
        waiting_.erase(waiting_.begin());
    }
}

void Multilink::take(Fragment&& fragment, Pieces& pieces) {
    if (fragment.begins)
        abandon(pieces);
    begun_size_ += fragment.frame.packet.size() - fragment.header_size;
    begun_.push_back(std::move(fragment));
    if (!begun_.front().begins || begun_.size() > kMaxFragments || begun_size_ > kMaxPacket)
        return abandon(pieces);
    if (!begun_.back().ends)
        return;

    Frame whole = std::max_element(begun_.begin(), begun_.end(), [](const auto& a, const auto& b) {
                      return a.frame.number < b.frame.number;
                  })->frame;
    Octets joined;
    whole.cut = false;
    whole.size = 0;
    for (const Fragment& part : begun_) {
        if (!whole.cut)
            append(joined, Bytes(part.frame.packet).from(part.header_size));
        whole.cut |= part.frame.cut;
        whole.size += part.frame.size;
    }
    unwrap_ppp(joined, whole.carrier, whole);
    if (protocol_of(whole.packet) == protocol::kMultilink)
        return abandon(pieces);
    if (!whole.packet.empty()) // An empty fragment only moves its link's number on.
        pieces.push_back({Piece::Kind::kPacket, std::move(whole)});
    begun_.clear();
    begun_size_ = 0;
}

void Multilink::abandon(Pieces& pieces) {
    for (Fragment& fragment : begun_)
        pieces.push_back({Piece::Kind::kStray, std::move(fragment.frame)});
    begun_.clear();
    begun_size_ = 0;
}

} // namespace pppcomp::capture
