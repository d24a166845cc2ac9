// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "capture/record.hpp"

#include "capture/datagram.hpp"
#include "capture/link_layer.hpp"

namespace pppcomp::capture {

Frame Interface::frame_of(const Record& record) {
    Frame frame;
    frame.time = record.time;
    frame.size = max(record.size, record.captured.size());
    frame.way = record.way;
    frame.link.mix(index_);
    frame.vantage.mix(link_type_);

    Bytes captured = record.captured;
    bool damaged = record.damaged;
    usize missing = frame.size - captured.size();
    if (missing) {
        const usize trailer = fcs_.size();
        captured = captured.at_most(frame.size - min(trailer, frame.size));
        missing -= min(missing, trailer);
    } else if (const std::optional<usize> skipped = serial_prefix(link_type_)) {
        damaged |= !fcs_.strip(captured, *skipped);
    } else {
        damaged |= !fcs_.strip_declared(captured, 0);
    }

    frame.cut = missing != 0;
    unwrap(link_type_, captured, frame);
    if (damaged)
        frame.omit(Omission::kDamaged);
    // What was left off may be only the link's trailer.
    if (const auto datagram = Datagram::parse(frame.packet); datagram && datagram->states_length)
        frame.cut = false;
    return frame;
}

Bytes take_record(Input& input, u32 size) {
    if (size > kMaxRecord)
        throw input.damaged("a record of " + std::to_string(size) +
                            " octets is past the limit of " + std::to_string(kMaxRecord));
    return input.take(size);
}

Error unsupported_link(const Input& input, unsigned link_type) {
    return Error(input.name() + ": link type " + name_of_link(link_type) +
                 " is not supported; use Ethernet, Linux cooked, raw IP, Cisco HDLC or PPP");
}

} // namespace pppcomp::capture
