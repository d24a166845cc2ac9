// SPDX-License-Identifier: GPL-2.0-only OR MIT
// A real LZS sender and receiver, joined by a line that does whatever it is told. It knows what
// each frame stands for, and counts every packet that comes out wrong.
#pragma once

#include <algorithm>
#include <deque>
#include <map>
#include <utility>

#include "support/pair.hpp"

namespace pppcomp::testing {

// What the plugin writes to the sender for a Reset-Request.
inline Octets reset_command(unsigned history, u8 id, u8 round_trip, bool bare = false) {
    Octets command = two_octets(protocol::kLinkCcp);
    append(command, two_octets(history));
    append(command, ccp_frame(ccp::kResetAck, id, bare ? Octets() : two_octets(history)));
    command.push_back(round_trip);
    return command;
}

// `Draw` returns a number below its argument. It makes every choice, and 0 is the mildest.
template <typename Draw>
class UnrulyLine {
public:
    explicit UnrulyLine(Draw draw) : draw_(draw) {
        const unsigned counts[] = {1, 0, 2, 3, 8, 16, 32, 72, 73, 256, draw_(80)};
        option_ = {static_cast<u16>(counts[draw_(std::size(counts))])};
        if (option_.histories == 1 && draw_(3))
            option_.check = PPPCOMP_LZS_EXTENDED;
        // The ends need not agree on whether the histories go in turn.
        const u8 level = draw_(2); // The best is slow, and makes no difference here.
        const u8 flags = draw_(16);
        const bool in_turn = ((flags & PPPCOMP_LZS_IN_TURN) != 0) != (draw_(4) == 3);
        tx_ = make_compressor(lzs_options({option_, level, flags}));
        rx_ = make_decompressor(
            lzs_options({option_, 0, static_cast<u8>(in_turn ? PPPCOMP_LZS_IN_TURN : 0)}));
    }

    usize wrong = 0;
    usize after_gaps = 0; // Delivered, though out of sequence.

    void step() {
        switch (draw_(16)) {
        case 0 ... 5:
            return carry(1 + draw_(24));
        case 6:
            return lose(1);
        case 7:
            return lose(draw_(4) == 3 ? 255 + draw_(3) : 2 + draw_(30));
        case 8: // It is overtaken.
            return held_.push_back(send(next_packet()));
        case 9: // It will come again.
            held_.push_back(send(next_packet()));
            return arrive(held_.back());
        case 10:
            return release();
        case 11:
            return arrive(send(native_packet()));
        case 12:
        case 13:
            return answer_all();
        default:
            return answer_badly();
        }
    }

    // The line behaves from now on. Returns whether that is the end of all discards.
    bool recovers() {
        for (usize left = 2 * PPPCOMP_LZS_MAX_TX_HISTORIES; left; left--) {
            carry(1);
            answer_all();
        }
        // A history that has lain idle since a loss still fails, but only once.
        failures_.clear();
        for (usize left = PPPCOMP_LZS_MAX_TX_HISTORIES; left; left--) {
            carry(1);
            answer_all();
        }
        for (const auto& [history, count] : failures_) {
            if (count > 1)
                return false;
        }
        return true;
    }

private:
    struct Item {
        Octets frame;
        Octets packet = {};
        unsigned history = 0; // If it is compressed.
        u64 serial = 0;       // In that history, from 1.
    };

    struct Track {
        u64 sent = 0;
        u64 arrived = 0;
        bool deceived = false; // Its numbers have gone right round, which the format cannot see.
    };

    static constexpr usize kMru = 1500;

    u8 noise() { return (noise_ = noise_ * 1664525 + 1013904223) >> 24; }

    // Packets are alike and of few sizes, so that a wrong history decodes, to a wrong packet.
    Octets next_packet() {
        constexpr u8 kProtocols[] = {0x21, 0x21, 0x21, 0x57, 0x21, 0x2f, 0x21, 0x2d};
        Octets packet(noise() < 8 ? 400 : 32, '.');
        packet[0] = 0;
        packet[1] = kProtocols[noise() % 8];
        for (usize at = 2; at < packet.size(); at += 10)
            std::fill_n(&packet[at], 4, 0x3e + noise() % 4);
        return packet;
    }

    Octets native_packet() {
        Octets packet = two_octets(protocol::kIpv4);
        while (packet.size() < 500)
            packet.push_back(noise());
        return packet;
    }

    Item send(const Octets& packet) {
        Item item{transmit(*tx_, packet, kMru), packet};
        if (protocol_of(item.frame) == protocol::kCompressed) {
            const usize width = option_.number_size();
            item.history = width ? item.frame[kProtocolSize + width - 1] : 1;
            item.serial = ++tracks_[item.history].sent;
        }
        return item;
    }

    void arrive(const Item& item) {
        const Received got = take_in(*rx_, item.frame, kMru);
        if (!item.history)
            return;
        Track& track = tracks_[item.history];
        const u64 skipped = item.serial - std::exchange(track.arrived, item.serial) - 1;
        const bool unseen = skipped % (option_.extended() ? 4096 : 256) == 0;
        track.deceived = option_.histories && unseen && (track.deceived || skipped);

        if (!got.fault) {
            wrong += !track.deceived && got.packet != item.packet;
            after_gaps += !unseen && option_.histories;
        } else if (got.fault != PPPCOMP_VJ_TOSSED) {
            track.deceived = false;
            failures_[item.history]++;
            requests_[got.report().history] = got.report().id;
        }
    }

    void carry(unsigned count) {
        while (count--)
            arrive(send(next_packet()));
    }

    void lose(unsigned count) {
        while (count--)
            send(next_packet());
    }

    void release() {
        if (held_.empty())
            return;
        const auto chosen = held_.begin() + draw_(min<usize>(held_.size(), 256));
        arrive(*chosen);
        if (draw_(4) != 3)
            held_.erase(chosen);
    }

    std::map<unsigned, u8> take_requests() {
        const Octets missed = rx_->missed();
        for (usize at = 0; at < missed.size(); at += 2)
            requests_[missed[at]] = missed[at + 1];
        return std::exchange(requests_, {});
    }

    Item answer(unsigned history, u8 id, u8 round_trip, bool bare) {
        answered_.emplace_back(history, id);
        return {transmit(*tx_, reset_command(history, id, round_trip, bare), kMru)};
    }

    void answer_all() {
        for (const auto& [history, id] : take_requests())
            arrive(answer(history, id, 4, false));
    }

    void answer_badly() {
        const unsigned how = draw_(6);
        const bool bare = draw_(4) == 3;
        const u8 round_trip = draw_(256);
        if (how == 5 && !answered_.empty()) { // An old request comes again.
            const auto [history, id] = answered_[draw_(min<usize>(answered_.size(), 256))];
            return arrive(answer(history, id, round_trip, bare));
        }
        for (const auto& [history, id] : take_requests()) {
            if (how == 0)
                arrive(answer(history, id, round_trip, bare));
            else if (how == 1) // The Ack is lost,
                answer(history, id, round_trip, bare);
            else if (how == 2) // or late,
                held_.push_back(answer(history, id, round_trip, bare));
            else if (how == 3) // or comes from a sender that has cleared nothing.
                arrive({ccp_frame(ccp::kResetAck, id, two_octets(history))});
        }
    }

    Draw draw_;
    lzs::Option option_;
    std::unique_ptr<Compressor> tx_;
    std::unique_ptr<Decompressor> rx_;
    u32 noise_ = 1;
    std::deque<Item> held_;
    std::map<unsigned, Track> tracks_;
    std::map<unsigned, u8> requests_;
    std::map<unsigned, unsigned> failures_;
    std::vector<std::pair<unsigned, u8>> answered_;
};

} // namespace pppcomp::testing
