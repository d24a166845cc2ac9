// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "tool/follower.hpp"

#include <algorithm>
#include <utility>

#include "tool/control.hpp"

namespace pppcomp::tool {
namespace {

using capture::Digest;
using capture::Multilink;

constexpr u8 kLcpMrru = 17;
constexpr u8 kLcpShortNumbers = 18;
constexpr u8 kLcpEndpoint = 19;

Digest key_of(const Frame& frame) {
    return Digest(frame.link).mix(frame.channel.value).mix(frame.way == Way::kSent);
}

// What is left to undo in a frame of this protocol.
Treatment::Left packing_of(u16 number) {
    if (number == protocol::kCompressed || number == protocol::kLinkCompressed)
        return Treatment::Left::kCompressed;
    if (number == protocol::kMultilink)
        return Treatment::Left::kFragment;
    return is_vj(number) ? Treatment::Left::kVj : Treatment::Left::kNothing;
}

// Whether later frames may rest on this one.
bool founds_state(Bytes packet) {
    const u16 number = protocol_of(packet);
    const ccp::Message message = message_of(packet);
    if (number == protocol::kLcp)
        return message.code <= ccp::kConfigureAck && find_option(message.data, kLcpMrru);
    return number == protocol::kVjUncompressed || number == protocol::kMultilink ||
           (number == protocol::kCcp && message.code == ccp::kConfigureAck);
}

} // namespace

void Follower::take(Frame&& frame, Listener& listener) {
    Side* side = frame.is_ppp() && frame.way != Way::kUnknown ? find(frame) : nullptr;
    const bool founds = founds_state(frame.packet);
    const bool packed = packing_of(protocol_of(frame.packet)) != Treatment::Left::kNothing;
    if (!side && (founds || (packed && !dropped_any_)))
        side = create(frame, founds, listener);
    if (side)
        return follow(*side, std::move(frame), listener);
    if (frame.is_ppp())
        tell_other_way(frame.link, frame, listener);
    overflowed_ |= packed && dropped_any_;
    pass(std::move(frame), listener);
}

void Follower::finish(Listener& listener) {
    for (; !sides_.empty(); sides_.pop_back())
        leave_bundle(sides_.back(), listener);
}

void Follower::make_ready(const Frame& frame, Listener& listener) {
    if (!find(frame))
        create(frame, false, listener);
}

void Follower::try_out(Frame&& frame, Listener& listener) {
    Side* const side = find(frame);
    if (!side)
        return pass(std::move(frame), listener);
    trying_ = true;
    undo_.emplace_back([side, saved = *side] { *side = saved; });
    save(side->bundle);
    follow(*side, std::move(frame), listener);
    trying_ = false;
}

void Follower::undo_trials_after(usize count) {
    for (; undo_.size() > count; undo_.pop_back())
        undo_.back()();
}

// The bundle that a side holds is saved before each trial, and any other before it is changed.
void Follower::save(const std::shared_ptr<Bundle>& bundle) {
    if (!trying_)
        return;
    saved_ += bundle->unpacker.memory() + bundle->multilink.memory();
    undo_.emplace_back([bundle, rewind = bundle->unpacker.checkpoint(),
                        multilink = bundle->multilink, explained = bundle->explained] {
        rewind();
        bundle->multilink = multilink;
        bundle->explained = explained;
    });
}

Follower::Side* Follower::find(const Frame& frame) {
    const Digest key = key_of(frame);
    const auto found = std::find_if(sides_.begin(), sides_.end(),
                                    [&](const Side& side) { return side.key == key; });
    if (found == sides_.end())
        return nullptr;
    sides_.splice(sides_.begin(), sides_, found);
    return &sides_.front();
}

Follower::Side* Follower::create(const Frame& frame, bool at_any_cost, Listener& listener) {
    if (sides_.size() == 2 * kMaxSessions) {
        auto victim = std::find_if_not(sides_.rbegin(), sides_.rend(), std::mem_fn(&Side::is_live));
        if (victim == sides_.rend()) {
            if (!at_any_cost)
                return nullptr;
            victim = sides_.rbegin();
            dropped_any_ = true;
        }
        leave_bundle(*victim, listener);
        sides_.erase(std::next(victim).base());
    }
    return &sides_.emplace_front(key_of(frame), frame);
}

void Follower::pass(Frame&& frame, Listener& listener) {
    Treatment treatment;
    treatment.left = packing_of(protocol_of(frame.packet));
    listener.take(std::move(frame), treatment);
}

void Follower::follow(Side& side, Frame&& frame, Listener& listener) {
    const u16 number = protocol_of(frame.packet);
    side.busy |= number == protocol::kMultilink || is_vj(number);
    if (number == protocol::kMultilink)
        return take_pieces(side, side.bundle->multilink.add(side.key, side.short_numbers, frame),
                           listener);
    if (number == protocol::kLcp)
        follow_lcp(side, message_of(frame.packet), listener);
    else if (number)
        return unpack(side, std::move(frame), {}, listener);
    else if (frame.omission == capture::Omission::kDamaged)
        side.bundle->unpacker.note_damage();
    listener.take(std::move(frame), {});
}

// What a side asks for is in its own Request, and what it must send is in its own Ack.
void Follower::follow_lcp(Side& side, const ccp::Message& message, Listener& listener) {
    const bool request = message.code == ccp::kConfigureRequest;
    if (!request && message.code != ccp::kConfigureAck && message.code != ccp::kTerminateAck)
        return;
    leave_bundle(side, listener);
    if (message.code == ccp::kTerminateAck) {
        side.sender = side.receiver = std::nullopt;
        return;
    }

    std::optional<Digest>& endpoint = request ? side.sender : side.receiver;
    endpoint.reset();
    if (find_option(message.data, kLcpMrru))
        endpoint = Digest().mix(find_option(message.data, kLcpEndpoint).value_or(Bytes()));
    if (!request)
        side.short_numbers = find_option(message.data, kLcpShortNumbers).has_value();
    join_bundle(side);
}

void Follower::join_bundle(Side& side) {
    // Without a discriminator at either end, nothing tells one bundle or direction from another.
    if (!side.sender || !side.receiver || side.sender == side.receiver)
        return;
    const auto fellow = std::find_if(sides_.begin(), sides_.end(), [&](const Side& other) {
        return &other != &side && other.sender == side.sender && other.receiver == side.receiver;
    });
    if (fellow != sides_.end()) {
        side.bundle = fellow->bundle;
        save(side.bundle);
    }
    side.bundle->multilink.join(side.key);
}

void Follower::leave_bundle(Side& side, Listener& listener) {
    const auto shares = [&](const Side& other) { return other.bundle == side.bundle; };
    side.bundle->multilink.leave(side.key);
    if (std::count_if(sides_.begin(), sides_.end(), shares) == 1) {
        take_pieces(side, side.bundle->multilink.finish(), listener);
        side.bundle->unpacker.stop(listener);
    }
    side.bundle = std::make_shared<Bundle>();
    side.busy = false;
}

void Follower::take_pieces(Side& side, Multilink::Pieces pieces, Listener& listener) {
    Bundle& bundle = *side.bundle;
    for (auto& [kind, frame] : pieces) {
        if (kind == Multilink::Piece::Kind::kPacket) {
            unpack(side, std::move(frame), {.joined = true}, listener);
            continue;
        }
        bundle.unpacker.note_gap();
        if (!std::exchange(bundle.explained, true))
            listener.note(
                listener.place_of(frame),
                kind == Multilink::Piece::Kind::kGap
                    ? "multilink fragments are missing; the file must hold every link of the bundle"
                    : "a multilink fragment makes no whole packet of at most " +
                          std::to_string(Multilink::kMaxFragments) + " fragments");
        if (kind == Multilink::Piece::Kind::kGap)
            listener.lose_step();
        else
            pass(std::move(frame), listener);
    }
}

// A request is about what its sender receives.
void Follower::tell_other_way(Digest link, const Frame& frame, Listener& listener) {
    if (protocol_of(frame.packet) != protocol::kCcp || trying_)
        return;
    const ccp::Message message = message_of(frame.packet);
    for (Side& other : sides_) {
        if (other.link != link || other.way == frame.way)
            continue;
        if (message.code == ccp::kResetRequest)
            other.bundle->unpacker.confirm_losses(listener);
        else if (message.code == ccp::kConfigureRequest)
            other.bundle->unpacker.note_request(message.data);
    }
}

void Follower::unpack(Side& side, Frame&& frame, const Treatment& treatment, Listener& listener) {
    tell_other_way(side.link, frame, listener);
    side.bundle->unpacker.take(std::move(frame), treatment, listener);
}

} // namespace pppcomp::tool
