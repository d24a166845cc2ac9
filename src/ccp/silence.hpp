// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "ccp/unit.hpp"
#include "ccp/verdict.hpp"

namespace pppcomp::ccp {

// Some peers agree to extended mode and then discard every frame without a word. From here that
// looks just like traffic that wants no reply, so it takes a trial to tell: send native for a
// while, and see if something comes back. Once data keeps coming back in that mode, there are no
// more.
class Silence {
public:
    enum Advice : u8 { kCarryOn, kProbe, kPause, kResume, kGiveUp };

    void open() { *this = {}; }
    // The compressor starts, or resumes.
    void start(Time now) {
        since_ = started_ = now;
        sent_ = 0;
        if (watching())
            heard_ = 0;
        based_ = paused_ = false;
    }
    void count_control_frame() { control_frames_++; }
    bool watching() const { return heard_ < kEnoughHeard; }
    Time since() const { return since_; }

    Advice inspect(Time now, const Counts& counts, const Line& line, bool probation) {
        // The unit counts control frames too, a moment before we do.
        const unsigned data_in = counts.frames_in - control_frames_;
        const unsigned heard = based_ ? max<int>(data_in - data_in_, 0) : 0;
        data_in_ = based_ ? data_in_ + heard : data_in;
        based_ = now - started_ > line.round_trip(); // Until then, native packets draw replies.
        if (paused_) {
            if (heard)
                return kGiveUp;
            if (now < paused_until_)
                return kProbe;
            if (line.replies() - replies_ >= 2) // A trial in an outage shows nothing.
                next_trial_at_ = now + (2 * 60 * kSecond << min(trials_++, 8U));
            return kResume;
        }
        heard_ += heard > 0;
        if (heard || counts.sent.packets <= sent_) {
            since_ = now;
            sent_ = counts.sent.packets;
        }
        // An outage is silent too, and its end would look like the trial's doing. So the line must
        // first answer a run of echoes.
        if (since_ == now || now - line.last_heard() > line.round_trip() + 6 * kSecond)
            replies_ = line.replies();
        if (since_ == now || now < next_trial_at_)
            return kCarryOn;
        if (now - since_ < (probation ? 8 : 20) * kSecond + line.round_trip() ||
            counts.sent.packets - sent_ < kEnoughSent ||
            line.replies() - replies_ < (probation ? 2U : 3U))
            return kProbe;
        paused_ = true;
        replies_ = line.replies();
        paused_until_ = now + 8 * kSecond + line.round_trip();
        return kPause;
    }

private:
    // Inspections that find data. Late replies to native packets account for a few.
    static constexpr unsigned kEnoughHeard = 8;
    static constexpr unsigned kEnoughSent = 3;

    Time started_ = 0;
    Time since_ = 0;
    Time paused_until_ = 0;
    Time next_trial_at_ = 0;
    unsigned control_frames_ = 0;
    unsigned data_in_ = 0;
    unsigned sent_ = 0; // At `since_`.
    unsigned heard_ = 0;
    unsigned trials_ = 0;
    unsigned replies_ = 0; // The line's, as the run of echoes or the trial began.
    bool based_ = false;
    bool paused_ = false;
};

} // namespace pppcomp::ccp
