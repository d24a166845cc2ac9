// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "support/end.hpp"

#include <cstdio>
#include <cstdlib>

#include <pppcomp/bsd.h>

#include "support/station.hpp"

namespace pppcomp::testing {

constexpr unsigned kStopped = PPPCOMP_UNIT_ERROR | PPPCOMP_UNIT_FATAL_ERROR;
constexpr unsigned kOpenAndUp = PPPCOMP_UNIT_OPEN | PPPCOMP_UNIT_UP;

struct EndHost {
    static End& end(void* context) { return *static_cast<End*>(context); }

    static void set_flags(void* context, unsigned flags) {
        End& self = end(context);
        self.flags = flags ? (self.flags & ~kOpenAndUp) | flags : 0;
        if (flags)
            return;
        self.tx_ = nullptr;
        self.rx_ = nullptr;
        self.tx_settings.clear();
        self.rx_settings.clear();
    }

    static pppcomp_unit_traffic traffic_of(const Direction* direction) {
        const Stats stats = direction ? direction->stats() : Stats{};
        return {static_cast<unsigned>(stats.plain_bytes),
                static_cast<unsigned>(stats.compressed_bytes + stats.native_bytes),
                static_cast<unsigned>(stats.compressed_packets + stats.native_packets),
                static_cast<unsigned>(stats.compressed_packets)};
    }

    static int count(void* context, pppcomp_unit_counts* counts) {
        const End& self = end(context);
        if (self.has_counts)
            *counts = {traffic_of(self.rx_.get()), traffic_of(self.tx_.get()), self.frames_in_};
        return self.has_counts;
    }

    static int hold(void* context, int hold) {
        End& self = end(context);
        if (self.has_channel)
            self.held_ = hold;
        return self.has_channel;
    }

    static int missed(void* context, u8* list, unsigned* packets) {
        const End& self = end(context);
        if (!self.has_channel || !self.rx_)
            return -1;
        const Octets missed = self.rx_->missed();
        std::copy(missed.begin(), missed.end(), list);
        *packets = self.rx_->stats().compressed_packets;
        return missed.size();
    }

    static int idle(void* context, unsigned* sent, unsigned* received) {
        const End& self = end(context);
        *sent = (self.now - self.data_sent_at_) / ccp::kSecond;
        *received = (self.now - self.data_received_at_) / ccp::kSecond;
        return self.has_idle;
    }

    static void write_log(void* context, pppcomp_ccp_log level, const char* format, ...) {
        va_list arguments;
        va_start(arguments, format);
        if (std::getenv("PPPCOMP_TRACE")) {
            std::printf("%9.3f %s: ", static_cast<double>(end(context).now) / 1000,
                        end(context).name);
            std::vprintf(format, arguments);
            std::puts("");
            va_end(arguments);
            va_start(arguments, format);
        }
        append_log(end(context).log, level, format, arguments);
        va_end(arguments);
    }

    static unsigned request(void* context, u8* options) {
        End& self = end(context);
        const Octets option = bsd_options(self.asked_bits_);
        if (!self.asked_bits_ || self.prepare(option, false) <= 0)
            return 0;
        copy(options, option);
        return option.size();
    }

    // A Nak changes nothing, as with pppd when it names no fewer bits.
    static int reply(void* context, unsigned code, const u8* options, unsigned size) {
        const bool fits = ccp::same({options, size}, bsd_options(end(context).asked_bits_));
        if (fits && code == ccp::kConfigureReject)
            end(context).asked_bits_ = 0;
        return fits || code == ccp::kConfigureNak;
    }

    // NOLINTNEXTLINE(readability-non-const-parameter)
    static unsigned answer(void* context, u8* options, unsigned* size, int /*may_nak*/) {
        End& self = end(context);
        // Like pppd, it looks no further than the first option.
        const Bytes asked = ccp::first_option({options, *size});
        const bool takes = asked.empty() || (ccp::same(asked, bsd_options(self.bsd_bits)) &&
                                             self.prepare(asked, true) > 0);
        return takes ? ccp::kConfigureAck : ccp::kConfigureReject;
    }

    static pppcomp_machine_host calls(End& self) {
        return {
            .context = &self,
            .milliseconds = [](void* it) -> unsigned long long { return end(it).now; },
            .set_timer =
                [](void* it, unsigned delay) {
                    end(it).timer = delay ? end(it).now + delay : ccp::kNever;
                },
            .log = write_log,
            .send = [](void* it, const u8* frame,
                       unsigned size) { end(it).write(to_octets({frame, size})); },
            .send_past_unit =
                [](void* it, const u8* frame, unsigned size) {
                    end(it).outbox.push_back(to_octets({frame, size}));
                },
            .prepare = [](void* it, const u8* options, unsigned size,
                          int transmit) { return end(it).prepare({options, size}, transmit); },
            .get_flags = [](void* it) { return end(it).flags; },
            .set_flags = set_flags,
            .set_mru = [](void* it, unsigned mru) { end(it).mru = mru; },
            .count = count,
            .allow_short_protocol = [](void* it, int allow) { end(it).short_protocol = allow; },
            .others =
                {
                    .restart =
                        [](void* it, unsigned shunned) {
                            end(it).asked_bits_ =
                                shunned & PPPCOMP_METHOD_BSD ? 0 : end(it).bsd_bits;
                        },
                    .request = request,
                    .reply = reply,
                    .answer = answer,
                    .announce =
                        [](void* it, int /*receive*/, int /*transmit*/) {
                            end(it).log.emplace_back("BSD-Compress compression enabled");
                        },
                },
        };
    }
};

pppcomp_machine_config End::defaults() {
    pppcomp_machine_config config = {};
    config.lzs = Station::defaults();
    config.restart_seconds = 3;
    config.mru = 1500;
    return config;
}

End::End(const pppcomp_machine_config& wanted)
    : config(wanted), memory_(new u8[pppcomp_machine_size()]) {
    const pppcomp_machine_host calls = EndHost::calls(*this);
    machine = pppcomp_machine_create(memory_.get(), &calls);
    extras = {};
    extras.hold = EndHost::hold;
    extras.idle = EndHost::idle;
    extras.missed = EndHost::missed;
}

bool End::open() {
    pppcomp_machine_extend(machine, &extras, sizeof(extras));
    return pppcomp_machine_open(machine, &config);
}

int End::prepare(Bytes options, bool transmit) {
    const bool lzs = options[0] == PPPCOMP_LZS_OPTION;
    if (lzs && !has_lzs)
        return -1;
    const auto size_of = lzs ? (transmit ? pppcomp_lzs_tx_size : pppcomp_lzs_rx_size)
                             : (transmit ? pppcomp_bsd_tx_size : pppcomp_bsd_rx_size);
    const usize size = size_of(options.data(), options.size());
    if (!has_memory || !size || size > largest_state)
        return 0;
    (transmit ? tx_settings : rx_settings) = to_octets(options);
    flags &= transmit ? ~PPPCOMP_UNIT_COMPRESSING : ~PPPCOMP_UNIT_DECOMPRESSING;
    held_ &= !transmit;
    if (transmit)
        tx_ = nullptr;
    else
        rx_ = nullptr;
    return 1;
}

void End::start(Bytes options, bool inbound) {
    Octets settings = inbound ? rx_settings : tx_settings;
    if ((flags & kOpenAndUp) != PPPCOMP_UNIT_OPEN || settings.empty() ||
        !starts_with(options, ccp::first_option(settings)))
        return;
    if (inbound) {
        rx_ = make_decompressor(settings);
        flags = (flags & ~kStopped) | PPPCOMP_UNIT_DECOMPRESSING;
        return;
    }
    if (alter_compressor)
        alter_compressor(settings);
    tx_ = make_compressor(settings);
    flags |= PPPCOMP_UNIT_COMPRESSING;
}

void End::peek(const Octets& frame, bool inbound) {
    if (protocol_of(frame) != protocol::kCcp || frame.size() < kProtocolSize + ccp::kHeaderSize)
        return;
    switch (frame[kProtocolSize]) {
    case ccp::kConfigureRequest:
        flags &= inbound ? ~PPPCOMP_UNIT_COMPRESSING : ~PPPCOMP_UNIT_DECOMPRESSING;
        break;
    case ccp::kTerminateRequest:
    case ccp::kTerminateAck:
        flags &= ~(PPPCOMP_UNIT_COMPRESSING | PPPCOMP_UNIT_DECOMPRESSING);
        break;
    case ccp::kConfigureAck:
        start(ccp::parse(Bytes(frame).from(kProtocolSize)).data, inbound);
        break;
    case ccp::kResetAck:
        if (inbound && has(PPPCOMP_UNIT_UP | PPPCOMP_UNIT_DECOMPRESSING)) {
            rx_->reset();
            flags &= ~PPPCOMP_UNIT_ERROR;
        } else if (!inbound && has(PPPCOMP_UNIT_UP | PPPCOMP_UNIT_COMPRESSING)) {
            tx_->reset();
        }
        break;
    default:
        break;
    }
}

void End::write(const Octets& packet) {
    to_channel_.push_back(packet);
    push();
}

void End::push() {
    for (; !blocked && !to_channel_.empty(); to_channel_.pop_front())
        send(to_channel_.front());
}

void End::send(const Octets& packet) {
    const u16 number = protocol_of(packet);
    peek(packet, false);
    if (number < protocol::kFirstControl)
        data_sent_at_ = now;
    if (!has(PPPCOMP_UNIT_COMPRESSING) || number == protocol::kLcp || number == protocol::kCcp)
        return outbox.push_back(packet);
    const Octets frame = transmit(*tx_, packet, held_ ? 0 : max(config.lzs.peer_mru, 1500U));
    if (frame == packet || has(PPPCOMP_UNIT_UP))
        outbox.push_back(frame);
    else
        dropped++;
}

void End::arrive(const Octets& frame) {
    Octets packet = frame;
    if (protocol_of(frame) == protocol::kLcp)
        return to_pppd_.push_back(frame);
    frames_in_++;
    if (has(PPPCOMP_UNIT_DECOMPRESSING) && !(flags & kStopped)) {
        if (protocol_of(frame) != protocol::kCompressed)
            rx_->observe(frame);
        else if (const Received got = take_in(*rx_, frame, mru); !got.packet.empty())
            packet = got.packet;
        else
            flags |= PPPCOMP_UNIT_ERROR;
    }
    peek(packet, true);
    discarded += protocol_of(packet) == protocol::kCompressed;
    if (protocol_of(packet) == protocol::kIpv4) {
        data_received_at_ = now;
        delivered.push_back(packet);
    } else if (packet.size() <= kProtocolSize + 1500) {
        to_pppd_.push_back(packet);
    }
}

void End::run(Time time) {
    push();
    for (; !to_pppd_.empty(); to_pppd_.pop_front()) {
        Octets& frame = to_pppd_.front();
        pppcomp_machine_input(machine, frame.data(), frame.size());
        if (protocol_of(frame) == protocol::kLcp && frame.size() > kProtocolSize &&
            frame[kProtocolSize] == ccp::lcp::kEchoRequest) {
            frame[kProtocolSize] = ccp::lcp::kEchoReply;
            outbox.push_back(frame);
        }
    }
    while (timer <= time) {
        now = max(now, timer);
        timer = ccp::kNever;
        wakeups++;
        pppcomp_machine_timeout(machine);
    }
    now = time;
}

usize End::count_log(const std::string& text) const {
    return count_lines(log, text);
}

} // namespace pppcomp::testing
