// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "compat/recovery.hpp"

namespace pppcomp::ccp {
namespace {

constexpr u8 kFirstDelay = 1;
constexpr u8 kMaxDelay = 8;

// A peer that keeps sending and never answers is given up after 39 s. Silence may be an outage,
// and is borne for almost four minutes.
constexpr u8 kMaxStrikes = 30;
constexpr u8 kStrikesIfPeerIsAlive = 5;

// A peer that answers, and whose frames still never decode.
constexpr unsigned kMaxRelapses = 32;
constexpr unsigned kMinRelapseSeconds = 30;

} // namespace

void Recovery::start(lzs::Option option) {
    option_ = option;
    failures_ = relapses_ = 0;
}

void Recovery::stop() {
    for (unsigned number = 1; number <= histories().size(); number++)
        finish(number);
}

void Recovery::take_report(const lzs::Report& report) {
    if (report.fault == PPPCOMP_VJ_TOSSED || report.history - 1U >= histories().size())
        return;
    History& history = histories_[report.history - 1];
    if (!(report.flags & PPPCOMP_LZS_REPORT_STOPPED)) {
        // Nothing waits for the Ack, so nothing but the clock limits these.
        if (host_.seconds() >= next_stray_at_) {
            next_stray_at_ = host_.seconds() + 1;
            begin(report);
        }
    } else if (history.waiting && history.id == report.id) {
        history.discarding = true;
        if (history.overdue)
            repeat(report.history);
    } else if (relapses_for_ever(report)) {
        host_.give_up("the peer's LZS frames fail after every reset");
    } else {
        history = {.waiting = true, .id = report.id, .delay = kFirstDelay};
        host_.set_timer(report.history, history.delay);
        begin(report);
    }
}

void Recovery::begin(const lzs::Report& report) {
    failures_++;
    host_.log(PPPCOMP_CCP_DEBUG, "Stac LZS history %d: %s", report.history,
              pppcomp_fault_text(report.fault));
    send_request(report.history, report.id);
}

bool Recovery::relapses_for_ever(const lzs::Report& report) {
    relapses_ = report.flags & PPPCOMP_LZS_REPORT_RELAPSE ? relapses_ + 1 : 0;
    if (relapses_ <= 1)
        relapsing_since_ = host_.seconds();
    return relapses_ >= kMaxRelapses && host_.seconds() - relapsing_since_ >= kMinRelapseSeconds;
}

void Recovery::timeout(unsigned number) {
    if (option_.extended())
        histories_[number - 1].overdue = true;
    else
        repeat(number);
}

void Recovery::repeat(unsigned number) {
    History& history = histories_[number - 1];
    history.strikes += history.discarding ? kStrikesIfPeerIsAlive : 1;
    if (history.strikes > kMaxStrikes)
        return host_.give_up("the peer does not answer Reset-Requests");
    history.discarding = history.overdue = false;
    history.delay = min<u8>(2 * history.delay, kMaxDelay);
    host_.set_timer(number, history.delay);
    send_request(number, history.id);
}

void Recovery::take_ack(const Message& ack) {
    if (option_.extended())
        return;
    const Named named(ack, histories().size());
    for (unsigned number = named.first; number <= named.last; number++) {
        if (histories_[number - 1].id == ack.id)
            finish(number);
    }
}

void Recovery::finish(unsigned number) {
    if (histories_[number - 1].waiting)
        host_.set_timer(number, 0);
    histories_[number - 1] = {};
}

void Recovery::send_request(unsigned number, u8 id) {
    send_reset_request(host_, id, option_.extended() ? 0 : number);
}

} // namespace pppcomp::ccp
