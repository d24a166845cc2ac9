// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include <cstdio>
#include <cstdlib>

#include "support/end.hpp"
#include "support/traffic.hpp"

namespace pppcomp::testing {

// Two ends, a line between them, and numbered packets both ways. $PPPCOMP_TRACE prints the control
// frames.
class Call {
public:
    // The direction from the end of the same index.
    struct Way {
        bool out = false;
        unsigned data_loss = 0;    // Per cent.
        unsigned control_loss = 0; // Per cent; as many again are repeated.
        unsigned loss = 0;         // Per mille, of frames of any kind,
        unsigned burst = 1;        // which go in bursts of so many, on average.
        unsigned swaps = 0;        // Per mille of data frames, which overtake the one before.
        unsigned repeats = 0;      // Likewise, which come twice.
        Time interval = 1000;      // Between packets, on average; kNever for none.
        // Sees each frame as it arrives, and may change it, or take it and return false.
        std::function<bool(Octets&)> habit;

        struct Packet {
            Time sent_at;
            unsigned history = 0; // 0 if it was not compressed.
            bool arrived = false;
        };
        std::vector<Packet> packets;
        usize commands = 0; // That reached the wire.
        usize terminates = 0;
        usize lost_on_line = 0; // Packets.
        usize wrong = 0;        // Delivered, and never sent.
        usize data_octets = 0;
        usize control_octets = 0; // With HDLC's address, control, FCS and flags.

        bool in_burst = false;
        Time next_packet_at = 0;
        std::deque<std::pair<Time, Octets>> in_flight;
    };

    explicit Call(u64 seed) : random(seed) {
        ends[1].name = "end 1";
        for (usize side = 0; side < 2; side++)
            ends[side].config.lzs.magic_number = traffic::Random(2 * seed + side).below(~0U);
    }

    Time now() const { return ends[0].now; }

    void open() {
        for (End& end : ends)
            end.open();
    }

    void run_for(Time duration) {
        const Time until = now() + duration;
        for (Time time = now(); time <= until; time = next_event()) {
            for (End& end : ends)
                end.run(time);
            step(0);
            step(1);
        }
        for (End& end : ends)
            end.run(until);
    }

    // Of the packets that `side` sent from `since` on, and that have had time to arrive.
    struct Fate {
        usize sent = 0;
        usize lost = 0;
        usize compressed = 0;
        Time last_loss = 0;
    };
    Fate fate(usize side, Time since) const {
        Fate sum;
        for (const Way::Packet& packet : ways[side].packets) {
            if (packet.sent_at < since || packet.sent_at + delay >= now())
                continue;
            sum.sent++;
            sum.lost += !packet.arrived;
            sum.compressed += packet.history != 0;
            sum.last_loss = packet.arrived ? sum.last_loss : packet.sent_at;
        }
        return sum;
    }

    void send_packet(usize side) {
        Way& way = ways[side];
        ends[side].write(packet_for(way.packets.size()));
        const std::vector<Octets>& wire = ends[side].outbox;
        way.packets.push_back({now(), wire.empty() ? 0 : history_of(wire.back(), ends[side])});
    }

    static constexpr usize kPacketSize = 54;

    traffic::Random random;
    End ends[2];
    Way ways[2];
    Time delay = 25; // One way.

private:
    static constexpr usize kNumberAt = 26;

    // It shrinks a little by itself, and much against those before it.
    static Octets packet_for(u32 number) {
        Octets packet(kPacketSize, 'x');
        store_be(packet.data(), protocol::kIpv4);
        for (u8 at = kProtocolSize; at < kNumberAt; at++)
            packet[at] = at;
        store_be(&packet[kNumberAt], number);
        return packet;
    }

    static unsigned history_of(const Octets& frame, const End& sender) {
        if (protocol_of(frame) != protocol::kCompressed)
            return 0;
        const Octets& settings = sender.tx_settings;
        const usize size =
            lzs::Option::heads(settings) ? lzs::Option::read(settings).number_size() : 0;
        return size ? frame[kProtocolSize + size - 1] : 1;
    }

    Time next_event() const {
        Time first = ccp::kNever;
        for (usize side = 0; side < 2; side++) {
            const Way& way = ways[side];
            first = min(first, ends[side].outbox.empty() ? ends[side].timer : now());
            if (way.interval != ccp::kNever)
                first = min(first, way.next_packet_at);
            if (!way.in_flight.empty())
                first = min(first, way.in_flight.front().first);
        }
        return max(first, now());
    }

    void step(usize side) {
        Way& way = ways[side];
        if (way.interval != ccp::kNever && way.next_packet_at <= now()) {
            send_packet(side);
            way.next_packet_at = now() + way.interval * 3 / 4 + random.below(way.interval / 2 + 1);
        }
        for (const Octets& frame : ends[side].outbox)
            put(way, frame);
        ends[side].outbox.clear();

        End& far = ends[1 - side];
        for (; !way.in_flight.empty() && way.in_flight.front().first <= now();
             way.in_flight.pop_front()) {
            Octets& frame = way.in_flight.front().second;
            if (!way.habit || way.habit(frame))
                far.arrive(frame);
        }
        far.run();
        for (const Octets& packet : far.delivered) {
            // A check value lets a spoilt packet through now and then.
            const usize number =
                packet.size() < kNumberAt + 4 ? ~0U : load_be<u32>(&packet[kNumberAt]);
            if (number < way.packets.size() && packet == packet_for(number))
                way.packets[number].arrived = true;
            else
                way.wrong++;
        }
        far.delivered.clear();
    }

    void trace(const Way& way, const Octets& frame, bool lost) const {
        std::printf("%9.3f %s", static_cast<double>(now()) / 1000,
                    &way == ways ? "->" : "\t\t\t<-");
        for (const u8 octet : Bytes(frame).at_most(11))
            std::printf(" %02x", octet);
        std::puts(lost ? " lost" : "");
    }

    void put(Way& way, const Octets& frame) {
        const u16 number = protocol_of(frame);
        const bool control = number >= protocol::kFirstControl;
        way.control_octets += control ? frame.size() + 6 : 0;
        way.commands += number == protocol::kLinkCcp;
        way.terminates += number == protocol::kCcp && frame[2] == ccp::kTerminateRequest;
        way.data_octets += control ? 0 : frame.size();
        const unsigned chance = random.below(100);
        if (way.loss) {
            way.in_burst = (way.in_burst && !random.one_in(way.burst)) ||
                           random.below(1000 * way.burst - way.loss * (way.burst - 1)) < way.loss;
        }
        const bool lost = way.out || (way.loss && way.in_burst) ||
                          chance < (control ? way.control_loss : way.data_loss);
        if (control && std::getenv("PPPCOMP_TRACE"))
            trace(way, frame, lost);
        way.lost_on_line += lost && !control;
        if (lost)
            return;
        way.in_flight.emplace_back(now() + delay, frame);
        const usize count = way.in_flight.size();
        if (!control && way.swaps && count > 1 && random.below(1000) < way.swaps)
            std::swap(way.in_flight[count - 1].second, way.in_flight[count - 2].second);
        if (control ? chance < 2 * way.control_loss
                    : way.repeats && random.below(1000) < way.repeats)
            way.in_flight.emplace_back(now() + delay, frame);
    }
};

} // namespace pppcomp::testing
