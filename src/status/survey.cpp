// SPDX-License-Identifier: GPL-2.0-only OR MIT
// Brings each of the plugin's records up to date from the kernel, as ledger/ledger.h describes.
#include "status/survey.hpp"

#include <cerrno>
#include <cstring>
#include <ctime>
#include <map>
#include <stdexcept>

#include <pppcomp/control.h>
#include <pppcomp/lzs.h>

#include "core/ppp.hpp"
#include "hosted/descriptor.hpp"
#include "status/record.hpp"

namespace pppcomp::status {
namespace {

// One of our modules' states.
struct State {
    ledger_reading reading = {};
    std::vector<u8> option = std::vector<u8>(PPPCOMP_LZS_OPTION_SIZE);
};

// By the name that the kernel gives its unit, and whether it sends.
using States = std::map<std::pair<std::string, bool>, State>;
using Interfaces = std::map<int, ledger_interface>;

std::string first_name(u32 unit) {
    return "ppp" + std::to_string(unit);
}

void take_state(const nlmsghdr* message, void* states) {
    State state;
    u32 unit = 0;
    u8 transmit = 0;
    ledger_parse_state(message, &state.reading);
    netlink_attribute(message, GENL_HDRLEN, PPPCOMP_CONTROL_OPTION, state.option.data(),
                      state.option.size());
    if (netlink_get(message, PPPCOMP_CONTROL_UNIT, &unit, sizeof(unit)) &&
        netlink_get(message, PPPCOMP_CONTROL_TRANSMIT, &transmit, sizeof(transmit)))
        (*static_cast<States*>(states))[{first_name(unit), transmit}] = state;
}

States list_states() {
    const Descriptor generic(netlink_open(NETLINK_GENERIC, nullptr));
    States states;
    for (const char* name : {PPPCOMP_CONTROL_LZS_FAMILY, PPPCOMP_CONTROL_BSD_FAMILY}) {
        if (const u16 family = netlink_family(generic, name))
            netlink_dump(generic, family, PPPCOMP_CONTROL_GET, take_state, &states);
    }
    return states;
}

void take_interface(const nlmsghdr* message, void* interfaces) {
    if (ledger_interface interface; ledger_parse_interface(message, &interface))
        (*static_cast<Interfaces*>(interfaces))[interface.index] = interface;
}

Interfaces list_interfaces() {
    const Descriptor route(netlink_open(NETLINK_ROUTE, nullptr));
    Interfaces interfaces;
    if (route < 0 || !ledger_ask_interfaces(route, 0, take_interface, &interfaces))
        throw std::runtime_error(std::string("cannot list the interfaces: ") +
                                 std::strerror(errno));
    return interfaces;
}

template <usize size>
std::string text_of(const char (&field)[size]) {
    return {field, strnlen(field, size)};
}

Direction traffic_after(ledger_direction& totals, ledger_reading now, ledger_traffic interface) {
    now.interface = interface;
    now.running = totals.last.running;
    ledger_advance(&totals, &now);
    Direction direction;
    direction.before = totals.traffic.before;
    direction.after = totals.traffic.after;
    direction.packets = totals.traffic.packets;
    return direction;
}

Direction with_plugin(const ledger& record, const ledger_interface& interface, bool transmit,
                      const States& states) {
    ledger_direction totals = record.directions[transmit];
    ledger_reading now = {};
    if (totals.last.source == LEDGER_IOCTL)
        ledger_read_state(interface.name, transmit, &now);
    else if (const auto own = states.find({first_name(record.unit), transmit});
             own != states.end() && totals.last.source == LEDGER_CHANNEL)
        now = own->second.reading;

    Direction direction = traffic_after(totals, now, interface.traffic[transmit]);
    direction.option.assign(totals.option, totals.option + PPPCOMP_LZS_OPTION_SIZE);
    direction.reason = text_of(totals.reason);
    direction.lost = totals.lost;
    direction.discarded = totals.discarded;
    direction.resets = totals.resets;
    direction.lost_is_estimate = totals.lost_is_estimate;
    direction.discarded_is_estimate = transmit;
    return direction;
}

// The interface's whole life, less what its present state has saved. Only its name tells its unit.
Direction without_plugin(const ledger_interface& interface, bool transmit, const States& states) {
    ledger_reading now = {};
    ledger_read_state(interface.name, transmit, &now);
    ledger_direction totals = {};
    totals.last.source = now.source;
    Direction direction = traffic_after(totals, now, interface.traffic[transmit]);
    // Nobody has seen whether the state's counters wrapped.
    if (now.state.packets && interface.traffic[transmit].before > UINT32_MAX)
        direction.after.reset();

    if (now.is_deflate)
        direction.option = {ccp::kDeflateOption};
    else if (const auto own = states.find({interface.name, transmit}); own != states.end())
        direction.option = own->second.option;
    else if (!now.state.packets)
        direction.reason = "no packet has been through a compressor";
    return direction;
}

u64 seconds_until(u64 milliseconds) {
    timespec now = {};
    clock_gettime(CLOCK_MONOTONIC, &now);
    return max<u64>(milliseconds / 1000, now.tv_sec) - now.tv_sec;
}

Link describe(const ledger_interface& interface, const std::optional<ledger>& record,
              const States& states) {
    Link link;
    link.index = interface.index;
    link.name = interface.name;
    link.has_plugin = record.has_value();
    for (const bool transmit : {false, true}) {
        (transmit ? link.sent : link.received) =
            record ? with_plugin(*record, interface, transmit, states)
                   : without_plugin(interface, transmit, states);
    }
    if (record)
        link.state = text_of(record->state);
    if (record && record->round_trip)
        link.round_trip = record->round_trip;
    if (record && record->next_try)
        link.next_try = seconds_until(record->next_try);
    return link;
}

} // namespace

// The records are read first, so that the kernel's counters are the newer.
Links survey() {
    std::map<int, std::optional<ledger>> records;
    for (const auto& [index, interface] : list_interfaces())
        records[index] = read_record(index);
    const Interfaces interfaces = list_interfaces();
    const States states = list_states();
    Links links;
    for (const auto& [index, interface] : interfaces) {
        if (records.contains(index))
            links.push_back(describe(interface, records[index], states));
    }
    return links;
}

} // namespace pppcomp::status
