// SPDX-License-Identifier: GPL-2.0-only OR MIT
// The receiving half of RFC 1974: decides which frames are delivered, and which histories wait.
//
// A history is emptied at each gap in its sequence numbers and at each failure, and an offset past
// what it holds is refused. So what it holds is always a true tail of the sender's history, and
// whatever decodes against it is right: a stale or misplaced Reset-Ack can cost a packet but cannot
// corrupt one.
//
// For that reason the frame after a gap is tried, where section 2.5.3.3 would discard it. If the
// sender has cleared its history since the loss, the frame decodes, and the loss costs no more.
#include "lzs/frame.hpp"
#include "lzs/report.hpp"
#include "lzs/resets.hpp"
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
        : reader_(settings.option),
          histories_(new(arena) History[histories_used(option())], histories_used(option())),
          turns_(settings) {}

    bool start(Bytes options) {
        if (!option().is_first_of(options))
            return false;
        for (History& history : histories_)
            history.restart();
        vj_ = {};
        turns_.restart();
        stats_ = {};
        return true;
    }

    Result decompress(Bytes frame, Buffer packet) {
        if (unlikely(!reader_.has_number(frame)))
            return report_stray(PPPCOMP_TRUNCATED, packet);
        const usize number = reader_.number(frame);
        if (unlikely(number - 1 >= histories_.size()))
            return report_stray(PPPCOMP_BAD_HISTORY, packet);
        History& history = histories_[number - 1];
        resets_.look_for_ack(history.reset);
        if (unlikely(!reader_.has_header(frame)))
            return report_failure(PPPCOMP_TRUNCATED, Order::kNext, number, packet);

        const Order order = follow(frame, number, history);
        if (unlikely(history.reset.stopped()))
            return report_failure(PPPCOMP_AWAITING_RESET, order, number, packet);
        // In extended mode only bit A may follow a gap.
        const Result result = unlikely(order != Order::kNext) && option().extended()
                                  ? failure(PPPCOMP_BAD_SEQUENCE)
                                  : reader_.unpack(frame, history.window, packet);
        if (unlikely(result.fault))
            return report_failure(result.fault, order, number, packet);

        history.relapse = false;
        if (unlikely(!vj_.admits(packet.first(result.size))))
            return Report{static_cast<u16>(number), 0, PPPCOMP_VJ_TOSSED, 0}.write(packet);
        if (reader_.is_uncompressed(frame))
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
        } else if (number == protocol::kCcp && !option().extended()) {
            const ccp::Message message = ccp::parse(frame.from(kProtocolSize));
            if (message.code == ccp::kResetAck)
                take_reset_ack(message);
        }
    }

    // This runs beside the rest, and from the constructor on. It goes only by what that fixed, and
    // by peek_early().
    usize list_missed(u8* list) const {
        usize size = 0;
        for (usize number = 1; turns_.watches(number); number++) {
            const int id = resets_.peek_early(histories_[number - 1].reset);
            if (id >= 0) {
                list[size++] = number;
                list[size++] = id;
            }
        }
        return size;
    }

    // So does this.
    bool count_lost(unsigned& lost) const {
        lost = 0;
        for (const History& history : histories_)
            lost += history.sequence.lost();
        return option().check == PPPCOMP_LZS_SEQUENCE || option().extended();
    }

    const Stats& stats() const { return stats_; }

private:
    struct History {
        Sequence sequence;
        Reset reset;
        bool relapse = false; // Nothing has been delivered since the last failure.
        Window window;

        void restart() {
            sequence.restart();
            reset.end();
            relapse = false;
            window.clear();
        }
    };
    static_assert(sizeof(History) <= 4096);

    static usize histories_used(Option option) { return max<usize>(option.histories, 1); }

    Option option() const { return reader_.option(); }

    // Leaves in the window only what this frame may rest on. The count is followed even while the
    // history is stopped, as section 2.5.3.3 asks.
    Order follow(Bytes frame, usize number, History& history) {
        const Order order = reader_.order(frame, history.sequence);
        if (unlikely(order != Order::kNext || !option().histories))
            history.window.clear();
        // With several histories the loss may be a lap old, and VJ has borne it as on any link.
        if (unlikely(order != Order::kNext) && histories_.size() == 1)
            vj_.note_loss();
        if (reader_.is_flushed(frame)) {
            history.window.clear();
            history.reset.end();
            return Order::kNext;
        }
        if (turns_.watches(number))
            follow_turns(number, order);
        return order;
    }

    // Out of line, to leave the registers to a link that has one history.
    [[gnu::noinline]] void follow_turns(usize number, Order order) {
        const Turns::Sign sign = turns_.take(number, order, [this](unsigned skipped) {
            resets_.ask_early(histories_[skipped - 1].reset);
        });
        Reset& reset = histories_[number - 1].reset;
        if (sign == Turns::kLate)
            reset.withdraw();
        // Even if this frame decodes, the next may refer to what we have just thrown away.
        if (sign == Turns::kUnforeseen)
            resets_.ask_early(reset);
    }

    Result report_failure(Fault fault, Order order, usize number, Buffer out) {
        if (!option().histories)
            return report_stray(fault, out);
        History& history = histories_[number - 1];
        u8 flags = PPPCOMP_LZS_REPORT_STOPPED;
        if (order == Order::kStale)
            flags |= PPPCOMP_LZS_REPORT_STALE;
        if (!history.reset.stopped()) {
            if (order != Order::kNext)
                fault = PPPCOMP_BAD_SEQUENCE;
            if (history.relapse)
                flags |= PPPCOMP_LZS_REPORT_RELAPSE;
            history.relapse = true;
            history.window.clear();
            resets_.stop(history.reset);
        }
        vj_.note_loss();
        return Report{static_cast<u16>(number), history.reset.id(), static_cast<u8>(fault), flags}
            .write(out);
    }

    // A bad frame that spoils no history: it names none, or none is kept. Nothing has to wait.
    Result report_stray(Fault fault, Buffer out) {
        vj_.note_loss();
        return Report{1, resets_.new_id(), static_cast<u8>(fault), 0}.write(out);
    }

    void take_reset_ack(const ccp::Message& ack) {
        if (ack.data.size() < 2)
            return resets_.take_bare_ack(ack.id);
        const usize index = usize{load_be<u16>(ack.data.data())} - 1;
        if (index < histories_.size())
            histories_[index].reset.take_ack(ack.id);
    }

    FrameReader reader_;
    Span<History> histories_;
    Stats stats_ = {};
    vj::Guard vj_;
    Turns turns_;
    Resets resets_;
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

int pppcomp_lzs_rx_lost(const pppcomp_lzs_rx* rx, unsigned* lost) {
    return rx->count_lost(*lost);
}

const pppcomp_stats* pppcomp_lzs_rx_stats(const pppcomp_lzs_rx* rx) {
    return &rx->stats();
}
