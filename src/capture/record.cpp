// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "capture/record.hpp"

#include "capture/datagram.hpp"
#include "capture/link_layer.hpp"

namespace pppcomp::capture {

Interface::Interface(usize index, unsigned link_type)
    : index_(index), link_type_(link_type), line_(marks_way(link_type)) {}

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
    if (is_loopback_link(link_type_) && SerialLine::recognises(captured))
        link_type_ = kPppLink;
    Octets room;
    if (is_serial_link(link_type_)) {
        const Way way = line_.strip_way(captured);
        frame.way = record.way == Way::kUnknown ? way : record.way;
        line_.strip_framing(captured, missing, room);
    }
    if (missing) {
        const usize size = captured.size() + missing;
        captured = captured.at_most(size - min(fcs_.size(), size));
        missing -= min(missing, fcs_.size());
    } else {
        damaged |=
            !(is_serial_link(link_type_) ? fcs_.strip(captured) : fcs_.strip_declared(captured));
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

void check_record_size(const Input& input, u32 size) {
    if (size > kMaxRecord)
        throw input.damaged("a record of " + std::to_string(size) +
                            " octets is past the limit of " + std::to_string(kMaxRecord));
}

Error unsupported_link(const Input& input, unsigned link_type) {
    return Error(input.name() + ": link type " + name_of_link(link_type) +
                 " is not supported; use Ethernet, Linux cooked, raw IP, Cisco HDLC or PPP");
}

} // namespace pppcomp::capture
