// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "ccp/verdict.hpp"

namespace pppcomp::ccp {

// How far one direction has retreated from a peer that fails it: to a safer mode, then to the next
// method, then to none. Each step is on probation, so that it is judged quickly, and steps are
// left out if they would not fit into the 60 s that are promised.
class Fallback {
public:
    enum Step : u8 { kAgain, kSafer, kShun };

    Step take(const Verdict& verdict, Methods method, Time now, const Line& line) {
        const bool doubt = verdict.kind == Verdict::kDoubtful && !probation_;
        if (!probation_ || since_ == kNever)
            since_ = verdict.since;
        probation_ = true;
        if (doubt)
            return kAgain;
        retreated_ = missed_ = true;
        const Time another_step = 12 * kSecond + 6 * line.round_trip();
        if (verdict.kind == Verdict::kRefused || now - since_ + another_step > 55 * kSecond)
            shunned_ = kAllMethods;
        else if (steps_++)
            shunned_ |= method;
        else
            return method == PPPCOMP_METHOD_LZS ? kSafer : kAgain;
        return kShun;
    }

    // Takes the safer mode before it is needed.
    void beware(Time since) {
        retreated_ = missed_ = probation_ = true;
        since_ = since;
    }

    // Tries every method again, on probation.
    void retry() {
        shunned_ = steps_ = 0;
        probation_ = true;
        since_ = kNever;
    }
    // The peer may have lowered its request on our account, which is still to be put right.
    void forget() {
        const bool missed = missed_;
        *this = {};
        missed_ = missed;
    }
    void pass_probation() { probation_ = false; }
    void forgive() { steps_ = 0; }

    Methods shunned() const { return shunned_; }
    bool on_probation() const { return probation_; }
    bool retreated() const { return retreated_; }
    // Whether a retry could do better than `agreed`.
    bool lacks(Methods agreed) const { return shunned_ || (missed_ && !agreed); }

private:
    Methods shunned_ = 0;
    unsigned steps_ = 0;
    bool probation_ = false;
    bool retreated_ = false;
    bool missed_ = false;
    Time since_ = kNever;
};

} // namespace pppcomp::ccp
