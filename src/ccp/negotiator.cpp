// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "ccp/negotiator.hpp"

namespace pppcomp::ccp {
namespace {

using lzs::Option;

// Asks least of a peer that cannot keep a history in step.
constexpr Option kWithoutHistory = {0, PPPCOMP_LZS_SEQUENCE};

} // namespace

bool Negotiator::open() {
    available_ = config_.enabled;
    if (available_ && prepare({}, false) < 0) {
        // modprobe says nothing, and succeeds, when the kernel's refusal is EEXIST.
        host_.log(PPPCOMP_CCP_WARNING,
                  "Stac LZS is not available: the kernel has no ppp_lzs module (to see why, run "
                  "modprobe ppp_lzs and then dmesg); going on without it");
        available_ = false;
    }
    peers_ = last_acked_ = {};
    in_turn_ = false;
    restart_request();
    restart_answers();
    return available_;
}

bool Negotiator::look_again() {
    if (available_ || !config_.enabled)
        return false;
    available_ = prepare({}, false) >= 0;
    return available_;
}

void Negotiator::restart_request() {
    tried_ = {};
    tried_default_ = receiving_.chosen = false;
    if (terms_.receive == kAsConfigured)
        ask_for(first_choice());
    else if (!ask_for({}))
        ask_for(kWithoutHistory);
}

Option Negotiator::first_choice() const {
    const u16 histories = terms_.histories ? terms_.histories : config_.histories;
    return Option{histories, static_cast<u8>(config_.check)}.made_safe();
}

bool Negotiator::allows(Option option) const {
    return terms_.receive == kAsConfigured ||
           (terms_.receive == kSaferMode && option != terms_.failed) ||
           (terms_.receive == kNoHistory && !option.histories);
}

bool Negotiator::ask_for(Option option) {
    if (!available_ || !allows(option) || (!option.histories && terms_.needs_history))
        return false;
    receiving_ = {true, option};
    tried_.add(option);
    tried_default_ |= option == Option();
    return true;
}

lzs::Settings Negotiator::settings_for(Option option, bool transmit) const {
    const bool safely = terms_.transmit != kAsConfigured;
    u8 flags = (transmit ? raises(option) : terms_.histories != 0) ? PPPCOMP_LZS_IN_TURN : 0;
    if (config_.delete_zeros && !safely)
        flags |= PPPCOMP_LZS_DELETE_ZEROS;
    if (config_.short_protocol && config_.peer_takes_short_protocol && !safely)
        flags |= PPPCOMP_LZS_SHORT_PROTOCOL;
    if (terms_.no_growth || (safely && option.extended()))
        flags |= PPPCOMP_LZS_NO_GROWTH;
    return {option, static_cast<u8>(config_.level), flags, static_cast<u16>(config_.peer_mru)};
}

int Negotiator::prepare(Option option, bool transmit) const {
    u8 settings[PPPCOMP_LZS_SETTINGS_SIZE];
    settings_for(option, transmit).write(settings);
    return host_.prepare(settings, transmit);
}

usize Negotiator::request(Buffer out) {
    while (receiving_.chosen && prepare(receiving_.option, false) <= 0) {
        host_.log(PPPCOMP_CCP_WARNING, "Stac LZS: the kernel has no memory for %d histories",
                  receiving_.option.histories);
        take_reject();
    }
    if (!receiving_.chosen)
        return 0;
    receiving_.option.write(out);
    return PPPCOMP_LZS_OPTION_SIZE;
}

bool Negotiator::is_ack(Bytes options) const {
    return options.size() == PPPCOMP_LZS_OPTION_SIZE && receiving_.option.is_first_of(options);
}

// The caller counts Naks, and has us take one too many as a Reject.
void Negotiator::take_nak(Bytes options) {
    for (; !options.empty(); options = after_first(options)) {
        if (!Option::heads(options))
            continue;
        const Option hint = Option::read(options);
        if (hint.can_receive() && hint != receiving_.option && ask_for(hint))
            return;
    }
    take_reject();
}

// Some peers take only the default, and Reject anything else where they should Nak it.
void Negotiator::take_reject() {
    terms_.needs_history |= terms_.receive == kNoHistory;
    if (tried_default_ || !ask_for({}))
        receiving_.chosen = false;
}

bool Negotiator::try_peers_option() {
    return !receiving_.chosen && peers_.chosen && !tried_.has(peers_.option) &&
           ask_for(peers_.option);
}

// The nearest option that we can send. Multilink shortens 00FD, which extended mode forbids.
Option Negotiator::sendable(Option option) const {
    const Option safe = option.made_safe();
    return safe.extended() && config_.multilink ? Option() : safe;
}

// Sequence numbers are the one mode that every peer must have.
Option Negotiator::steer(Option option) const {
    if (terms_.transmit == kNoHistory && option.histories)
        return kWithoutHistory;
    if (terms_.transmit != kAsConfigured && option.check != PPPCOMP_LZS_NONE)
        option.check = PPPCOMP_LZS_SEQUENCE;
    return option;
}

// A peer that comes to want more histories in the course of a call has seen the line lose a frame.
bool Negotiator::raises(Option option) const {
    return option.histories > 1 && last_acked_.chosen &&
           (in_turn_ || option.histories > last_acked_.option.histories);
}

// The first option 17 that we can send as it is, or else the first that can be put right.
Bytes Negotiator::pick(Bytes options) const {
    Bytes picked;
    for (; !options.empty(); options = after_first(options)) {
        if (!Option::heads(options))
            continue;
        if (sendable(Option::read(options)) == Option::read(options))
            return first_option(options);
        if (picked.empty())
            picked = first_option(options);
    }
    return picked;
}

Negotiator::Reply Negotiator::answer(Buffer options, bool may_nak) {
    sending_.chosen = false;
    const Bytes picked = available_ ? pick(options) : Bytes();
    if (picked.empty())
        return {};
    const Option asked = Option::read(picked);
    peers_ = {asked.can_receive(), asked};
    // One that insists on its own mode has its way, unless it is a history that costs too much.
    const Option option = may_nak ? steer(sendable(asked)) : sendable(asked);
    const bool agreed = option == asked;
    if (terms_.transmit > kNoHistory || (terms_.transmit == kNoHistory && option.histories) ||
        (!agreed && !may_nak) || prepare(option, true) <= 0)
        return {};

    if (picked.size() < options.size()) {
        const usize before = picked.begin() - options.begin();
        copy_overlapping(options.data() + before, options.from(before + picked.size()));
        return {kConfigureReject, options.size() - picked.size()};
    }
    option.write(options);
    sending_ = {agreed, option};
    if (agreed) {
        in_turn_ = raises(option);
        last_acked_ = sending_;
    }
    return {agreed ? kConfigureAck : kConfigureNak, options.size()};
}

} // namespace pppcomp::ccp
