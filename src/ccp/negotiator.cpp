// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "ccp/negotiator.hpp"

namespace pppcomp::ccp {
namespace {

using lzs::Option;

// The first option of a list. One with an impossible length takes the rest with it.
Bytes first_option(Bytes options) {
    return options.size() >= 2 && options[1] >= 2 ? options.at_most(options[1]) : options;
}

} // namespace

bool Negotiator::open() {
    available_ = config_.enabled;
    if (available_ && prepare({}, false) < 0) {
        host_.log(PPPCOMP_CCP_WARNING, "Stac LZS is not available: the kernel has no ppp_lzs "
                                       "module (try modprobe ppp_lzs); going on without it");
        available_ = false;
    }
    restart();
    return available_;
}

void Negotiator::restart() {
    tried_default_ = false;
    sending_.chosen = receiving_.chosen = false;
    if (available_)
        ask_for(Option{static_cast<u16>(config_.histories), static_cast<u8>(config_.check)}
                    .made_safe());
}

void Negotiator::ask_for(Option option) {
    receiving_ = {true, option};
    tried_default_ |= option == Option();
}

int Negotiator::prepare(Option option, bool transmit) const {
    u8 flags = config_.delete_zeros ? PPPCOMP_LZS_DELETE_ZEROS : 0;
    if (config_.short_protocol && config_.peer_takes_short_protocol)
        flags |= PPPCOMP_LZS_SHORT_PROTOCOL;
    u8 settings[PPPCOMP_LZS_SETTINGS_SIZE];
    lzs::Settings{option, static_cast<u8>(config_.level), flags, static_cast<u16>(config_.peer_mru)}
        .write(settings);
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

// pppd counts Naks, and has us take one too many as a Reject.
void Negotiator::take_nak(Bytes options) {
    for (; !options.empty(); options = options.from(first_option(options).size())) {
        if (!Option::heads(options))
            continue;
        const Option hint = Option::read(options);
        if (hint.can_receive() && hint != receiving_.option)
            return ask_for(hint);
    }
    take_reject();
}

// Some peers take only the default, and Reject anything else where they should Nak it.
void Negotiator::take_reject() {
    if (tried_default_)
        receiving_.chosen = false;
    else
        ask_for({});
}

// The nearest option that we can send. Multilink shortens 00FD, which extended mode forbids.
Option Negotiator::sendable(Option option) const {
    const Option safe = option.made_safe();
    return safe.extended() && config_.multilink ? Option() : safe;
}

// The first option 17 that we can send as it is, or else the first that can be put right.
Bytes Negotiator::pick(Bytes options) const {
    Bytes picked;
    for (; !options.empty(); options = options.from(first_option(options).size())) {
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
    const Option option = sendable(Option::read(picked));
    const bool agreed = option == Option::read(picked);
    if ((!agreed && !may_nak) || prepare(option, true) <= 0)
        return {};

    if (picked.size() < options.size()) {
        const usize before = picked.begin() - options.begin();
        copy_overlapping(options.data() + before, options.from(before + picked.size()));
        return {kConfigureReject, options.size() - picked.size()};
    }
    option.write(options);
    sending_ = {agreed, option};
    return {agreed ? kConfigureAck : kConfigureNak, options.size()};
}

} // namespace pppcomp::ccp
