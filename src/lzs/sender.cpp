// SPDX-License-Identifier: GPL-2.0-only OR MIT
// The sending half of RFC 1974: chooses a history, frames the block, and decides what goes native.
#include "lzs/check.hpp"
#include "lzs/chooser.hpp"
#include "lzs/command.hpp"
#include "lzs/encoder.hpp"
#include "lzs/growth.hpp"
#include "lzs/options.hpp"

namespace pppcomp::lzs {
namespace {

class Sender {
public:
    static usize memory_for(Bytes options) {
        if (!Option::heads(options))
            return 0;
        const Settings settings = Settings::read(options);
        if (!settings.option.can_send() || settings.level > PPPCOMP_LZS_BEST)
            return 0;
        return sizeof(Sender) + settings.option.histories_sent() * sizeof(History) +
               (chooses(settings) ? sizeof(Chooser) : 0) +
               Encoder::extra_memory(static_cast<Level>(settings.level));
    }

    Sender(const Settings& settings, Arena& arena)
        : settings_(settings), number_size_(option().number_size()),
          header_size_(option().header_size()),
          chooser_(chooses(settings) ? new(arena) Chooser(option().histories_sent()) : nullptr),
          histories_(new(arena) History[option().histories_sent()](), option().histories_sent()),
          encoder_(static_cast<Level>(settings.level), arena),
          growth_(static_cast<int>(histories_.size())),
          rotation_(histories_.size(), settings.in_turn()) {
        if (option().extended())
            settings_.flags &= PPPCOMP_LZS_NO_GROWTH; // Section 5.1 forbids the others.
    }

    bool start(Bytes options) {
        if (!option().is_first_of(options))
            return false;
        reset();
        for (History& history : histories_)
            history.sequence = option().extended() ? 0 : 1;
        rotation_.restart();
        growth_.fund(static_cast<int>(rotation_.span()));
        stats_ = {};
        return true;
    }

    void reset() {
        for (usize index = 0; index < histories_.size(); index++)
            clear(index);
    }

    usize compress(Bytes packet, Buffer frame) {
        const u16 number = protocol_of(packet);
        if (unlikely(!may_be_compressed(number)))
            return number == protocol::kLinkCcp ? obey(packet, frame) : 0;
        if (settings_.peer_mru)
            frame = frame.at_most(kProtocolSize + settings_.peer_mru);

        const Chooser::Choice choice = chooser_ ? chooser_->choose(packet, rotation_)
                                                : Chooser::Choice{rotation_.history(), false};
        usize size = put_compressed(packet, choice.history,
                                    frame.at_most(limit_for(packet, choice.repeats)));
        const bool native = size == 0;
        if (native) {
            histories_[choice.history].clear();
            if (option().extended())
                size = put_uncompressed(packet, frame);
            count_native(stats_, packet.size(), size ? size : packet.size());
        } else {
            count_compressed(stats_, packet.size(), size);
        }
        growth_.record(packet.size(),
                       native ? 0 : static_cast<int>(uncompressed_size(packet) - size), native);
        if (histories_.size() > 1)
            rotation_.record(choice.history, native);
        if (chooser_)
            chooser_->record(native ? packet.size() : size, native);
        return size;
    }

    const Stats& stats() const { return stats_; }

private:
    struct History {
        MatchFinder finder;
        u16 sequence;
        bool flushed; // The next frame is the first since the history was cleared.

        void clear() {
            finder.clear();
            flushed = true;
        }
    };
    static_assert(sizeof(History) <= 16384);
    static_assert(alignof(History) <= alignof(Chooser)); // They follow it in the arena.

    Option option() const { return settings_.option; }

    static bool chooses(const Settings& settings) {
        return settings.option.histories > 1 && !settings.in_turn();
    }

    void clear(usize index) {
        histories_[index].clear();
        if (chooser_)
            chooser_->forget(index);
    }

    usize uncompressed_size(Bytes packet) const {
        return packet.size() + (option().extended() ? header_size_ : 0);
    }

    bool keeps_history() const { return option().histories && !rotation_.stands_alone(); }

    // The size of the largest frame worth sending.
    usize limit_for(Bytes packet, bool repeats) {
        const GrowthPolicy::Plan plan = growth_.plan(packet, repeats);
        if (plan.hopeless)
            return 0;
        const bool may_grow = keeps_history() && !(settings_.flags & PPPCOMP_LZS_NO_GROWTH);
        return uncompressed_size(packet) + (may_grow ? plan.allowance : 0);
    }

    // Returns 0 if the packet is better sent as it is.
    usize put_compressed(Bytes packet, usize index, Buffer frame) {
        if (frame.size() <= header_size_)
            return 0;

        History& history = histories_[index];
        if (!keeps_history())
            history.clear();
        const bool shorten = (settings_.flags & PPPCOMP_LZS_SHORT_PROTOCOL) && packet[0] == 0;
        const Bytes plain = packet.from(shorten);
        usize size =
            header_size_ + encoder_.encode(plain, history.finder, frame.from(header_size_));
        if (size > frame.size())
            return 0;
        // The end marker leaves at most one.
        if ((settings_.flags & PPPCOMP_LZS_DELETE_ZEROS) && frame[size - 1] == 0)
            size--;

        store_be(frame.data(), protocol::kCompressed);
        if (number_size_ == 1)
            frame[kProtocolSize] = index + 1;
        else if (number_size_ == 2)
            store_be<u16>(&frame[kProtocolSize], index + 1);
        put_check(plain, history, frame.from(kProtocolSize + number_size_));
        return size;
    }

    void put_check(Bytes plain, History& history, Buffer field) const {
        if (option().check == PPPCOMP_LZS_SEQUENCE)
            field[0] = history.sequence++;
        else if (option().check == PPPCOMP_LZS_LCB)
            field[0] = lcb(plain);
        else if (option().check == PPPCOMP_LZS_CRC)
            store_le(field.data(), crc(plain));
        else if (option().extended())
            put_coherency(history, extended::kCompressed, field);
    }

    static void put_coherency(History& history, u16 bits, Buffer field) {
        if (history.flushed)
            bits |= extended::kFlushed;
        history.flushed = false;
        store_be<u16>(field.data(), bits | (history.sequence++ & extended::kCountMask));
    }

    // Extended mode wraps what it does not compress, unless that would pass the peer's MRU.
    usize put_uncompressed(Bytes packet, Buffer frame) {
        if (header_size_ + packet.size() > frame.size())
            return 0;
        store_be(frame.data(), protocol::kCompressed);
        put_coherency(histories_[0], 0, frame.from(kProtocolSize));
        copy(&frame[header_size_], packet);
        return header_size_ + packet.size();
    }

    usize obey(Bytes packet, Buffer frame) {
        const Command command = Command::read(packet);
        if (command.frame.empty() || command.frame.size() > frame.size())
            return 0;
        const usize index = usize{command.history} - 1;
        if (index < histories_.size()) {
            clear(index);
            if (histories_.size() > 1) {
                const unsigned before = rotation_.span();
                rotation_.take_reset(index, command.round_trip);
                growth_.fund(static_cast<int>(rotation_.span() - before) + 1);
            }
        }
        copy(frame.data(), command.frame);
        return command.frame.size();
    }

    Settings settings_;
    u8 number_size_; // These two follow from the option, and each packet needs them.
    u8 header_size_;
    Chooser* chooser_; // Only if there is a choice.
    Span<History> histories_;
    Encoder encoder_;
    Stats stats_ = {};
    GrowthPolicy growth_;
    Rotation rotation_;
};

} // namespace
} // namespace pppcomp::lzs

using namespace pppcomp;

struct pppcomp_lzs_tx : lzs::Sender {
    using Sender::Sender;
};

unsigned pppcomp_lzs_tx_size(const u8* options, unsigned size) {
    return lzs::Sender::memory_for({options, size});
}

pppcomp_lzs_tx* pppcomp_lzs_tx_create(void* memory, const u8* options, unsigned size) {
    Arena arena(memory);
    return new (arena) pppcomp_lzs_tx(lzs::Settings::read({options, size}), arena);
}

int pppcomp_lzs_tx_start(pppcomp_lzs_tx* tx, const u8* options, unsigned size) {
    return tx->start({options, size});
}

unsigned pppcomp_lzs_compress(pppcomp_lzs_tx* tx, const u8* packet, unsigned size, u8* frame,
                              unsigned room) {
    return tx->compress({packet, size}, {frame, room});
}

void pppcomp_lzs_tx_reset(pppcomp_lzs_tx* tx) {
    tx->reset();
}

const pppcomp_stats* pppcomp_lzs_tx_stats(const pppcomp_lzs_tx* tx) {
    return &tx->stats();
}
