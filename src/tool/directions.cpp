// SPDX-License-Identifier: GPL-2.0-only OR MIT
// Each frame is tried in both directions, and the clues put a cost on what comes out. That settles
// most frames: a sequence number fits one end only, or the wrong history gives a wrong checksum.
// Where the costs are close, each choice is played on through the next few frames, taking the
// cheaper way for each of those, and the totals decide. If they are equal too, the ends are taken
// to speak in turn, and the frame is reported as ambiguous.
#include "tool/directions.hpp"

#include <algorithm>

namespace pppcomp::tool {
namespace {

bool needs_way(const Frame& frame) {
    return frame.is_ppp() && frame.way == Way::kUnknown && !frame.packet.empty();
}

bool is_data(const Frame& frame) {
    return protocol_of(frame.packet) < protocol::kFirstControl;
}

bool implies_state(u16 number) {
    return number == protocol::kCcp || number == protocol::kCompressed ||
           number == protocol::kMultilink || is_vj(number);
}

} // namespace

// Weighs what a follower makes of a frame. If that is no trial, it passes everything on.
class Directions::Judge final : public Listener {
public:
    Judge(Clues& clues, Listener* next) : clues_(clues), next_(next) {}

    void take(Frame&& frame, const Treatment& treatment) override {
        outcome.cost += clues_.weigh(frame, treatment);
        outcome.failed |= treatment.left != Treatment::Left::kNothing;
        if (next_)
            next_->take(std::move(frame), treatment);
        else if (treatment.changed())
            outcome.packets.mix(frame.packet);
    }

    void note(const Place& place, const std::string& event) override {
        if (next_)
            next_->note(place, event);
    }

    Place place_of(const Frame& frame) const override {
        return next_ ? next_->place_of(frame) : Listener::place_of(frame);
    }

    void lose_step() override {
        outcome.cost += Clues::kLostStep;
        outcome.lost_step = true;
    }

    void regain_step() override { outcome.cost -= Clues::kLostStep; }

    Outcome outcome;

private:
    Clues& clues_;
    Listener* next_;
};

void Directions::add(Frame&& frame) {
    ahead_.push_back(std::move(frame));
    while (!ahead_.empty() && (ahead_.size() > kLookAhead || !needs_way(ahead_.front())))
        release();
}

void Directions::finish() {
    while (!ahead_.empty())
        release();
}

Directions::Link& Directions::link_of(const Frame& frame) {
    const auto found = std::find_if(links_.begin(), links_.end(),
                                    [&](const Link& link) { return link.key == frame.link; });
    if (found != links_.end())
        links_.splice(links_.begin(), links_, found);
    else
        links_.push_front({frame.link});
    if (links_.size() > Follower::kMaxSessions)
        links_.pop_back();
    return links_.front();
}

void Directions::release() {
    Frame frame = std::move(ahead_.front());
    ahead_.pop_front();
    if (!needs_way(frame))
        return follower_.take(std::move(frame), listener_);

    for (const Way way : {Way::kSent, Way::kReceived}) {
        frame.way = way;
        follower_.make_ready(frame, listener_);
    }
    Link& link = link_of(frame);
    link.has_state |= implies_state(protocol_of(frame.packet));
    frame.way = link.last = decide(link, frame);
    link.has_data |= is_data(frame);
    worked_out++;
    Judge judge(link.clues, &listener_);
    follower_.take(std::move(frame), judge);
}

Way Directions::decide(const Link& link, const Frame& frame) {
    Outcome sent = try_once(link, frame, Way::kSent);
    Outcome received = try_once(link, frame, Way::kReceived);
    // Nothing hangs on a frame that comes when both ends are already out of step.
    const bool idle = sent.failed && received.failed && !sent.lost_step && !received.lost_step;
    const bool in_doubt = std::abs(sent.cost - received.cost) <= Clues::kDoubt;
    spent_ -= min(spent_, kBudgetPerFrame);
    if (in_doubt && link.has_state && !idle && spent_ < kFullBudget) {
        const u64 before = follower_.saved();
        sent.cost = look_ahead(link, frame, Way::kSent);
        received.cost = look_ahead(link, frame, Way::kReceived);
        spent_ += follower_.saved() - before;
    }
    const Way way = cheaper(link, sent, received);
    // Which end has the first packet is only a matter of names.
    if (sent.cost != received.cost || !is_data(frame) || !link.has_data ||
        (sent.failed && received.failed))
        return way;

    ambiguous++;
    if (sent.packets != received.packets) {
        Place place = listener_.place_of(frame);
        place.way = way;
        listener_.note(place, "the direction is ambiguous: the other way it decodes to another "
                              "packet, as sound as this");
    }
    return way;
}

Directions::Outcome Directions::play(Link& link, Frame frame, Way way) {
    Judge judge(link.clues, nullptr);
    frame.way = link.last = way;
    follower_.try_out(std::move(frame), judge);
    return judge.outcome;
}

Directions::Outcome Directions::try_once(Link link, const Frame& frame, Way way) {
    const usize before = follower_.trials();
    const Outcome outcome = play(link, frame, way);
    follower_.undo_trials_after(before);
    return outcome;
}

int Directions::look_ahead(Link link, const Frame& frame, Way way) {
    const usize before = follower_.trials();
    int cost = play(link, frame, way).cost;
    for (const Frame& next : ahead_) {
        if (!needs_way(next) || next.link != link.key)
            continue;
        const Outcome sent = try_once(link, next, Way::kSent);
        cost += play(link, next, cheaper(link, sent, try_once(link, next, Way::kReceived))).cost;
    }
    follower_.undo_trials_after(before);
    return cost;
}

// A frame that fits neither end most likely follows a loss in the middle of a burst.
Way Directions::cheaper(const Link& link, const Outcome& sent, const Outcome& received) {
    if (sent.cost != received.cost)
        return sent.cost < received.cost ? Way::kSent : Way::kReceived;
    return sent.failed && received.failed ? link.last : capture::opposite(link.last);
}

} // namespace pppcomp::tool
