// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "support/station.hpp"

#include <algorithm>
#include <cstdio>

namespace pppcomp::testing {
namespace {

Station& station(void* context) {
    return *static_cast<Station*>(context);
}

int prepare(void* context, const u8* options, unsigned size, int transmit) {
    Station& self = station(context);
    if (self.kernel <= 0)
        return self.kernel;
    if (!transmit)
        return (self.rx = make_decompressor({options, size})) != nullptr;
    self.tx_settings = to_octets({options, size});
    return (self.tx = make_compressor({options, size})) != nullptr;
}

void send(void* context, const u8* data, unsigned size) {
    Station& self = station(context);
    const Bytes frame(data, size);
    if (protocol_of(frame) != protocol::kCcp)
        return self.outbox.push_back(transmit(*self.tx, frame, 1500));
    if (frame[2] == ccp::kResetAck)
        self.tx->reset();
    self.outbox.push_back(to_octets(frame));
}

void set_timer(void* context, unsigned history, unsigned seconds) {
    if (seconds)
        station(context).timers[history] = station(context).now + seconds;
    else
        station(context).timers.erase(history);
}

void write_log(void* context, pppcomp_ccp_log level, const char* format, ...) {
    va_list arguments;
    va_start(arguments, format);
    append_log(station(context).log, level, format, arguments);
    va_end(arguments);
}

} // namespace

void append_log(std::vector<std::string>& log, pppcomp_ccp_log level, const char* format,
                va_list arguments) {
    char line[200];
    std::vsnprintf(line, sizeof(line), format, arguments);
    if (level != PPPCOMP_CCP_DEBUG)
        log.emplace_back(line);
}

usize count_lines(const std::vector<std::string>& log, const std::string& text) {
    return std::count_if(log.begin(), log.end(), [&](const std::string& line) {
        return line.find(text) != std::string::npos;
    });
}

pppcomp_ccp_config Station::defaults() {
    pppcomp_ccp_config config = {};
    config.enabled = 1;
    config.histories = 1;
    config.check = PPPCOMP_LZS_SEQUENCE;
    config.peer_mru = 1500;
    config.magic_number = 0x01020304;
    return config;
}

Station::Station(const pppcomp_ccp_config& config, int kernel_answer)
    : kernel(kernel_answer), memory_(new u8[pppcomp_ccp_size()]) {
    const pppcomp_ccp_host host = {this,
                                   prepare,
                                   send,
                                   set_timer,
                                   [](void* context) { return station(context).now; },
                                   write_log,
                                   [](void* context, const char* /*reason*/) {
                                       station(context).go_down();
                                       station(context).closed = true;
                                   },
                                   [](void* context) {
                                       station(context).go_down();
                                       station(context).renegotiations++;
                                   }};
    ccp = pppcomp_ccp_create(memory_.get(), &host);
    available = pppcomp_ccp_open(ccp, &config);
}

Octets Station::request() {
    Octets option(PPPCOMP_LZS_OPTION_SIZE);
    option.resize(pppcomp_ccp_request(ccp, option.data()));
    return option;
}

unsigned Station::answer(Octets& options, bool may_nak) {
    unsigned size = options.size();
    const unsigned code = pppcomp_ccp_answer(ccp, options.data(), &size, may_nak);
    options.resize(size);
    return code;
}

void Station::agree() {
    pppcomp_ccp_restart(ccp);
    Octets option = request();
    answer(option);
    pppcomp_ccp_up(ccp);
    up = true;
}

void Station::go_down() {
    const pppcomp_ccp_totals received = {PPPCOMP_LZS_OPTION, 2000, 3000};
    const pppcomp_ccp_totals sent = {21, 4000000000, 1000000000};
    if (up)
        pppcomp_ccp_down(ccp, &received, &sent);
    up = false;
}

Received Station::receive(const Octets& frame) {
    Received result = take_in(*rx, frame, 1500);
    const Bytes data = Bytes(result.packet).from(min(kProtocolSize, result.packet.size()));
    if (result.fault) {
        pppcomp_ccp_discarded(ccp, data.data(), data.size());
    } else if (protocol_of(frame) == protocol::kCcp) {
        const ccp::Message message = ccp::parse(data);
        pppcomp_ccp_reset(ccp, message.code, message.id, message.data.data(), message.data.size());
    }
    return result;
}

void Station::advance(unsigned seconds) {
    while (seconds--) {
        now++;
        for (const auto& [history, deadline] : std::map(timers)) {
            if (deadline <= now && timers.erase(history))
                pppcomp_ccp_timeout(ccp, history);
        }
    }
}

usize Station::count_log(const std::string& text) const {
    return count_lines(log, text);
}

} // namespace pppcomp::testing
