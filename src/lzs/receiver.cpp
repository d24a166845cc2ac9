// SPDX-License-Identifier: GPL-2.0-only OR MIT
// The receiving half of RFC 1974: checks each frame, and keeps each history's failure state.
//
// A history that fails is emptied at once, and an offset past what a history holds is refused. So
// whenever it resumes, and on whatever sequence number, what it holds is a true tail of the
// sender's history: a stale or misplaced Reset-Ack can cost a packet but cannot corrupt one.
//
// For the same reason the frame after a gap is tried against an empty history. If the sender has
// cleared its own since the loss, the frame decodes, and the loss has cost nothing more.
#include "lzs/check.hpp"
#include "lzs/decoder.hpp"
#include "lzs/options.hpp"
#include "lzs/report.hpp"
#include "lzs/turns.hpp"
#include "lzs/vj.hpp"

namespace pppcomp::lzs {
namespace {

class Receiver {
public:
    static usize memory_for(Bytes options) {
        if (!Option::heads(options) || !Option::read(options).can_receive())
            return 0;
        return sizeof(Receiver) + histories_used(Option::read(options)) * sizeof(History);
    }

    Receiver(const Settings& settings, Arena& arena)
        : option_(settings.option), in_turn_(settings.in_turn()),
          histories_(new(arena) History[histories_used(option_)], histories_used(option_)) {}

    bool start(Bytes options) {
        if (!option_.is_first_of(options))
            return false;
        for (History& history : histories_) {
            history.window.clear();
            history.status = {};
        }
        vj_ = {};
        turns_ = Turns(in_turn_);
        stats_ = {};
        return true;
    }

    Result decompress(Bytes frame, Buffer packet) {
        if (frame.size() < kProtocolSize + option_.number_size())
            return report_stray(PPPCOMP_TRUNCATED, packet);
        const usize number = history_number(frame);
        if (number - 1 >= histories_.size())
            return report_stray(PPPCOMP_BAD_HISTORY, packet);

        History& history = histories_[number - 1];
        Status& status = history.status;
        if (unlikely(status.awaits_ack) && acked_bare_[status.id])
            status.stopped = status.awaits_ack = false;
        if (frame.size() < option_.header_size())
            return report_failure(PPPCOMP_TRUNCATED, 0, number, packet);
        const Turns::Sign sign = follow_count(frame, number);
        const bool gap = sign >= Turns::kExpectedGap && !status.stopped && option_.histories;
        // In extended mode only bit A may follow a gap.
        const Result result = unlikely(gap) && option_.extended() ? failure(PPPCOMP_BAD_SEQUENCE)
                                                                  : receive(frame, history, packet);
        if (unlikely(result.fault)) {
            return report_failure(gap ? PPPCOMP_BAD_SEQUENCE : result.fault,
                                  sign == Turns::kStale ? PPPCOMP_LZS_REPORT_STALE : 0, number,
                                  packet);
        }

        status.relapse = false;
        if (unlikely(!vj_.admits(packet.first(result.size))))
            return Report{static_cast<u16>(number), 0, PPPCOMP_VJ_TOSSED, 0}.write(packet);
        if (is_uncompressed(frame))
            count_native(stats_, result.size, frame.size());
        else
            count_compressed(stats_, result.size, frame.size());
        return result;
    }

    void observe(Bytes frame) {
        const u16 number = protocol_of(frame);
        if (may_be_compressed(number)) {
            count_native(stats_, frame.size(), frame.size());
            vj_.admits(frame);
        } else if (number == protocol::kCcp && !option_.extended()) {
            const ccp::Message message = ccp::parse(frame.from(kProtocolSize));
            if (message.code == ccp::kResetAck)
                take_reset_ack(message);
        }
    }

    usize list_missed(u8* list) const {
        usize size = 0;
        for (usize index = 0; index < min<usize>(histories_.size(), PPPCOMP_LZS_MAX_TX_HISTORIES);
             index++) {
            const volatile Status& status = histories_[index].status;
            const u8 id = status.id;
            if (status.awaits_ack && !status.stopped && !acked_bare_[id]) {
                list[size++] = index + 1;
                list[size++] = id;
            }
        }
        return size;
    }

    const Stats& stats() const { return stats_; }

private:
    struct Status {
        u16 expected = 0;        // The next sequence number or coherency count.
        bool counting = false;   // Any number may come first.
        bool awaits_ack = false; // Reset-Ack `id`, or bit A.
        bool stopped = false;    // Frames are discarded until then.
        bool relapse = false;    // Nothing has been delivered since the last failure.
        u8 id = 0;
        u8 misses = 0; // Turns skipped since its last frame.
    };
    // After so many the sender has dropped the history from its lap.
    static constexpr u8 kMaxMisses = 3;

    struct History {
        Status status;
        Window window;
    };
    static_assert(sizeof(History) <= 4096);

    static usize histories_used(Option option) { return max<usize>(option.histories, 1); }

    usize history_number(Bytes frame) const {
        if (option_.number_size() == 0)
            return 1;
        return option_.number_size() == 1 ? frame[kProtocolSize]
                                          : load_be<u16>(&frame[kProtocolSize]);
    }

    bool is_uncompressed(Bytes frame) const {
        return option_.extended() && !(load_be<u16>(&frame[kProtocolSize]) & extended::kCompressed);
    }

    // Follows the count even while stopped, as section 2.5.3.3 asks, and empties the history at a
    // gap.
    Turns::Sign follow_count(Bytes frame, usize number) {
        if (option_.check < PPPCOMP_LZS_SEQUENCE)
            return Turns::kInSequence;
        History& history = histories_[number - 1];
        Status& status = history.status;
        const u8* const check = &frame[option_.header_size() - option_.check_size()];
        const u16 count = option_.extended() ? load_be<u16>(check) : *check;
        const u16 mask = option_.extended() ? extended::kCountMask : 0xff;
        const u16 lost = status.counting ? (count - status.expected) & mask : 0;
        status.counting = true;
        status.expected = count + 1;

        Turns::Sign sign = status.misses ? Turns::kLate : Turns::kInSequence;
        if (unlikely(lost)) {
            sign = lost > mask / 2 ? Turns::kStale
                   : status.misses ? Turns::kExpectedGap
                                   : Turns::kGap;
            history.window.clear();
            // With several histories the loss was a lap ago, and VJ has borne it as on any link.
            if (histories_.size() == 1)
                vj_.note_loss();
        }
        if (count & extended::kFlushed) {
            history.window.clear();
            status.stopped = status.awaits_ack = false;
            return Turns::kInSequence;
        }
        // The frames of the history that is set aside rest on no other, and take no turn.
        if (histories_.size() > 1 && !(in_turn_ && number == histories_.size()))
            follow_turns(number, sign);
        return sign;
    }

    void follow_turns(usize number, Turns::Sign sign) {
        Status& status = histories_[number - 1].status;
        turns_.take(number, sign, [this](unsigned skipped) {
            Status& missed = histories_[skipped - 1].status;
            if (missed.misses < kMaxMisses) {
                missed.misses++;
                ask_for_reset(missed);
            }
        });
        status.misses = 0;
        if (sign == Turns::kLate && !status.stopped)
            status.awaits_ack = false;
        // Even if this frame decodes, the next may refer to what we have just thrown away.
        if (sign >= Turns::kGap)
            ask_for_reset(status);
    }

    void ask_for_reset(Status& status) {
        if (status.awaits_ack && !acked_bare_[status.id])
            return;
        status.awaits_ack = true;
        status.stopped = false;
        status.id = ++last_id_;
        acked_bare_[status.id] = false;
    }

    Result receive(Bytes frame, History& history, Buffer packet) {
        const usize header_size = option_.header_size();
        const Bytes check = frame.from(header_size - option_.check_size());
        const Bytes data = frame.from(header_size);
        if (history.status.stopped)
            return failure(PPPCOMP_AWAITING_RESET);

        if (!option_.histories)
            history.window.clear();
        const Result plain = is_uncompressed(frame)
                                 ? unwrap(data, packet)
                                 : decode(data, !option_.extended(), history.window, packet);
        if (plain.fault)
            return plain;
        if (!check_holds(check, packet.first(plain.size)))
            return failure(PPPCOMP_BAD_CHECK);
        return widen_protocol(packet, plain.size);
    }

    static Result unwrap(Bytes data, Buffer packet) {
        if (data.size() > packet.size())
            return failure(PPPCOMP_TOO_LONG);
        copy(packet.data(), data);
        return success(data.size());
    }

    bool check_holds(Bytes check, Bytes plain) const {
        if (option_.check == PPPCOMP_LZS_LCB)
            return check[0] == lcb(plain);
        return option_.check != PPPCOMP_LZS_CRC || load_le<u16>(check.data()) == crc(plain);
    }

    // A one-octet protocol is odd, and the first octet of any other is even.
    static Result widen_protocol(Buffer packet, usize size) {
        if (size && (packet[0] & 1)) {
            if (size == packet.size())
                return failure(PPPCOMP_TOO_LONG);
            copy_overlapping(packet.data() + 1, packet.first(size++));
            packet[0] = 0;
        }
        if (size < kProtocolSize)
            return failure(PPPCOMP_TRUNCATED);
        return may_be_compressed(protocol_of(packet)) ? success(size)
                                                      : failure(PPPCOMP_BAD_PROTOCOL);
    }

    Result report_failure(Fault fault, u8 flags, usize number, Buffer out) {
        if (!option_.histories)
            return report_stray(fault, out);
        History& history = histories_[number - 1];
        Status& status = history.status;
        flags |= PPPCOMP_LZS_REPORT_STOPPED;
        if (!status.stopped) {
            if (status.relapse)
                flags |= PPPCOMP_LZS_REPORT_RELAPSE;
            history.window.clear();
            ask_for_reset(status);
            status.stopped = status.relapse = true;
        }
        vj_.note_loss();
        return Report{static_cast<u16>(number), status.id, static_cast<u8>(fault), flags}.write(
            out);
    }

    // A bad frame that spoils no history: it names none, or none is kept. Nothing has to wait.
    Result report_stray(Fault fault, Buffer out) {
        vj_.note_loss();
        return Report{1, ++last_id_, static_cast<u8>(fault), 0}.write(out);
    }

    void take_reset_ack(const ccp::Message& ack) {
        if (ack.data.size() < 2) {
            acked_bare_[ack.id] = true;
            return;
        }
        const usize index = usize{load_be<u16>(ack.data.data())} - 1;
        if (index >= histories_.size())
            return;
        Status& status = histories_[index].status;
        if (status.id == ack.id)
            status.stopped = status.awaits_ack = false;
    }

    Option option_;
    bool in_turn_;
    Span<History> histories_;
    Stats stats_ = {};
    vj::Guard vj_;
    Turns turns_{false};
    u8 last_id_ = 0;
    // Some peers leave the history number out of a Reset-Ack. Each history looks here for its
    // identifier when its next frame comes, which saves searching them all.
    bool acked_bare_[256] = {};
};

} // namespace
} // namespace pppcomp::lzs

using namespace pppcomp;

struct pppcomp_lzs_rx : lzs::Receiver {
    using Receiver::Receiver;
};

unsigned pppcomp_lzs_rx_size(const u8* options, unsigned size) {
    return lzs::Receiver::memory_for({options, size});
}

pppcomp_lzs_rx* pppcomp_lzs_rx_create(void* memory, const u8* options, unsigned size) {
    Arena arena(memory);
    return new (arena) pppcomp_lzs_rx(lzs::Settings::read({options, size}), arena);
}

int pppcomp_lzs_rx_start(pppcomp_lzs_rx* rx, const u8* options, unsigned size) {
    return rx->start({options, size});
}

pppcomp_result pppcomp_lzs_decompress(pppcomp_lzs_rx* rx, const u8* frame, unsigned size,
                                      u8* packet, unsigned room) {
    return rx->decompress({frame, size}, {packet, room});
}

void pppcomp_lzs_observe(pppcomp_lzs_rx* rx, const u8* frame, unsigned size) {
    rx->observe({frame, size});
}

unsigned pppcomp_lzs_rx_missed(const pppcomp_lzs_rx* rx, u8* list) {
    return rx->list_missed(list);
}

const pppcomp_stats* pppcomp_lzs_rx_stats(const pppcomp_lzs_rx* rx) {
    return &rx->stats();
}
