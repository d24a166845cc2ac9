// SPDX-License-Identifier: GPL-2.0-only OR MIT
// The machine's actions while CCP is open.
#include "ccp/journal.hpp"
#include "ccp/machine.hpp"

namespace pppcomp::ccp {
namespace {

constexpr Time kInspectionInterval = 4 * kSecond;
// Our Ack may wait behind a tty's whole buffer, and the kernel gives no word when it has gone.
constexpr Time kStartingPoll = 10;
constexpr Time kLongestStart = 60 * kSecond;
// pppd repeats a request for 30 s, from some time before we opened.
constexpr Time kPeerStillAsks = 10 * kSecond;
constexpr Time kForgiveAfter = 10 * 60 * kSecond;

pppcomp_ccp_totals totals_of(Bytes options, const pppcomp_unit_traffic& traffic) {
    return {options.empty() ? 0U : options[0], traffic.plain, traffic.wire};
}

} // namespace

void Machine::come_up() {
    session_ = {.since = host_.now()};
    session_.confirmed = !offers_.receiving() && !offers_.sending();
    inbound_.start(offers_.receiving(), offers_.lzs().receiving().option);
    if (offers_.sends_extended())
        unit_.allow_short_protocol(false);
    if (ack_.owed)
        ack_.at = host_.now();
    // A repeat of the peer's request would restart the sequence numbers, which costs a reset.
    if (offers_.sending() == PPPCOMP_METHOD_LZS && crossing_time() > kLeastTimeout &&
        flaps_ < kFlapsBeforeWithholding && unit_.hold(offers_.acked())) {
        if (ack_.owed)
            send_held_ack();
        outbound_.start(0, {});
        unit_.go_up();
        session_.phase = Session::kSettling;
        state_ = kOpen;
        due_ = ack_.at + crossing_time();
    } else {
        start_compressor(ack_.owed ? ack_.id : second_ack_id());
    }
    if (inbound_lacks() || outbound_lacks())
        plan_retry();
    else
        retry_at_ = kNever;
}

void Machine::start_compressor(u8 ack_id) {
    session_.sending = offers_.sending() && offers_.prepare_sender();
    // BSD-Compress and Deflate count native packets too, from the first Ack on.
    session_.resync = session_.sending && offers_.sending() != PPPCOMP_METHOD_LZS && !ack_.owed;
    session_.phase = Session::kStarting;
    session_.starting_until = host_.now() + kLongestStart;
    outbound_.start(offers_.sending(), offers_.lzs().sending().option);
    silence_.start(host_.now());
    unit_.await_acks();
    if (session_.sending || ack_id == ack_.id)
        send({kConfigureAck, ack_id, offers_.acked()});
    ack_.owed = false;
    await_compressor();
}

// Were the flags UP before the Ack has left the queue, it would start nothing.
void Machine::await_compressor() {
    if (session_.sending && !unit_.compresses() && host_.now() < session_.starting_until)
        return enter(kOpen, kStartingPoll);
    unit_.go_up();
    if (session_.resync)
        send({kResetAck, second_ack_id(), {}});
    if (!session_.announced)
        offers_.announce();
    session_.announced = true;
    session_.phase = Session::kRunning;
    enter(kOpen, kInspectionInterval);
}

// Leaves the kernel as it is, and comes before the kernel loses the totals.
void Machine::go_down() {
    if (state_ != kOpen)
        return;
    state_ = kAsking;
    Counts counts;
    if (session_.announced && unit_.count(counts)) {
        log_totals(host_, "receive", totals_of(offers_.request(), counts.received),
                   inbound_.failures());
        log_totals(host_, "transmit", totals_of(offers_.acked(), counts.sent),
                   outbound_.requests());
    }
    if (offers_.sends_extended())
        unit_.allow_short_protocol(true);
    if (!was_brief())
        rounds_ = 0;
}

bool Machine::was_brief() const {
    return host_.now() - session_.since <= line_.round_trip() * 3 / 2 + 200;
}

// For how long after our Ack the peer may have repeated its request, not having the Ack yet.
Time Machine::crossing_time() const {
    return max(line_.round_trip(), min(request_.took, Line::kLongestGuess)) + kSecond / 2;
}

void Machine::take_request_while_open(const Message& request) {
    // The peer's timer is shorter than the round trip. If we began again, so would it, for ever.
    if (request.id == ack_.id && same(request.data, offers_.acked()) &&
        host_.now() - ack_.at <= crossing_time()) {
        if (session_.phase == Session::kSettling)
            return send({kConfigureAck, request.id, request.data});
        return start_compressor(request.id);
    }

    if (const Verdict verdict = outbound_.take_renegotiation())
        retreat_outbound(verdict);
    if (flaps_ < kFlapsBeforeWithholding)
        flaps_ = was_brief() && request.id != ack_.id ? flaps_ + 1 : 0;
    reopen(kAfresh);
    take_request(request);
}

void Machine::inspect() {
    if (session_.phase == Session::kSettling)
        return start_compressor(second_ack_id());
    if (session_.phase == Session::kStarting)
        return await_compressor();
    enter(kOpen, kInspectionInterval);
    if (const Verdict verdict = inbound_.inspect())
        return judge_inbound(verdict);
    if (session_.sending && !unit_.compresses())
        return judge_outbound({Verdict::kStuck, "the kernel stopped the compressor", host_.now()});
    outbound_.inspect();
    if (host_.now() - session_.since >= kForgiveAfter && retry_at_ == kNever) {
        inbound_.fallback().forgive();
        outbound_.fallback().forgive();
        retries_ = 0;
    }

    Counts counts;
    if (!session_.confirmed && unit_.count(counts) && counts.received.compressed_packets)
        session_.confirmed = true;
    if (!session_.confirmed) {
        session_.probing_since = min(session_.probing_since, host_.now());
        line_.probe();
    }
    if (offers_.sends_extended() && silence_.watching())
        watch_silence();
}

// If our Ack was lost in an outage, the peer is not open: it discards what we compress, and pppd
// has by now stopped asking and drops its own packets too.
void Machine::confirm() {
    if (session_.confirmed || line_.last_heard() < session_.probing_since)
        return;
    session_.confirmed = true;
    if (line_.last_heard() - session_.probing_since > kPeerStillAsks)
        judge_outbound({Verdict::kStuck, "the line was out as CCP opened", host_.now()});
}

void Machine::watch_silence() {
    Counts counts;
    if (!unit_.count(counts))
        return;
    switch (silence_.inspect(host_.now(), counts, line_, outbound_.fallback().on_probation())) {
    case Silence::kCarryOn:
        return;
    case Silence::kProbe:
        return line_.probe();
    case Silence::kPause:
        session_.sending = !unit_.hold(offers_.acked());
        return line_.probe();
    case Silence::kResume:
        return start_compressor(second_ack_id());
    case Silence::kGiveUp:
        return judge_outbound(
            {Verdict::kBroken, "nothing comes back while we compress", silence_.since()});
    }
}

// The promise has one minute for both directions. So when the peer has failed one, it takes less
// to judge the other, in the same negotiation.
void Machine::judge_inbound(const Verdict& verdict) {
    if (!verdict)
        return;
    if (verdict.kind == Verdict::kBroken && !offers_.receiving()) // There is no less to ask for.
        return give_up(verdict.reason);
    if (retreat_inbound(verdict) != Fallback::kAgain) {
        const Negotiator& lzs = offers_.lzs();
        if (const Verdict suspicion = outbound_.suspicion())
            retreat_outbound(suspicion);
        else if (lzs.receiving().chosen && lzs.sending().chosen &&
                 lzs.receiving().option.check == lzs.sending().option.check &&
                 lzs.sending().option.check != PPPCOMP_LZS_SEQUENCE)
            outbound_.fallback().beware(verdict.since);
    }
    reopen(kAfresh);
}

void Machine::judge_outbound(const Verdict& verdict) {
    if (!verdict)
        return;
    const Verdict suspicion =
        retreat_outbound(verdict) != Fallback::kAgain ? inbound_.suspicion() : Verdict();
    if (suspicion)
        retreat_inbound(suspicion);
    reopen(suspicion ? kAfresh : kAsBefore);
}

Fallback::Step Machine::retreat_inbound(const Verdict& verdict) {
    const Fallback::Step step =
        retreat(verdict, inbound_.fallback(), offers_.receiving(), "receiving");
    if (step != Fallback::kAgain && offers_.receiving() == PPPCOMP_METHOD_LZS) {
        const lzs::Option option = offers_.lzs().receiving().option;
        offers_.lzs().terms().failed.add(option);
        may_restore_ |= option == offers_.lzs().first_choice() && option.histories &&
                        option.check == PPPCOMP_LZS_SEQUENCE;
    }
    return step;
}

Fallback::Step Machine::retreat_outbound(const Verdict& verdict) {
    return retreat(verdict, outbound_.fallback(), offers_.sending(), "sending");
}

Fallback::Step Machine::retreat(const Verdict& verdict, Fallback& fallback, Methods method,
                                const char* direction) {
    const Fallback::Step step = verdict.kind == Verdict::kStuck
                                    ? Fallback::kAgain
                                    : fallback.take(verdict, method, host_.now(), line_);
    if (step == Fallback::kShun) {
        host_.warn("Compression disabled: %s; not %s %s for now", verdict.reason, direction,
                   name_of(fallback.shunned() == kAllMethods ? kAllMethods : method));
    } else {
        host_.log(PPPCOMP_CCP_WARNING, "CCP: %s; %s", verdict.reason,
                  step == Fallback::kSafer ? "trying a safer mode" : "negotiating again");
    }
    return step;
}

} // namespace pppcomp::ccp
