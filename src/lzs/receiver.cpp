// SPDX-License-Identifier: GPL-2.0-only OR MIT
// The receiving half of RFC 1974: checks each frame, and keeps each history's failure state.
//
// A history that fails is emptied at once, and an offset past what a history holds is refused. So
// whenever it resumes, and on whatever sequence number, what it holds is a true tail of the
// sender's history: a stale or misplaced Reset-Ack can cost a packet but cannot corrupt one.
#include "lzs/check.hpp"
#include "lzs/decoder.hpp"
#include "lzs/options.hpp"
#include "lzs/report.hpp"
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

    Receiver(Option option, Arena& arena)
        : option_(option),
          histories_(new(arena) History[histories_used(option)], histories_used(option)) {}

    bool start(Bytes options) {
        if (!option_.is_first_of(options))
            return false;
        for (History& history : histories_) {
            history.window.clear();
            history.status = {};
        }
        vj_ = {};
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
        if (unlikely(status.stopped) && acked_bare_[status.id])
            status.stopped = false;
        const Result result = receive(frame, history, packet);
        if (unlikely(result.fault))
            return report_failure(result.fault, number, packet);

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

    const Stats& stats() const { return stats_; }

private:
    struct Status {
        u16 expected = 0;      // The next sequence number or coherency count.
        bool counting = false; // Any number may come first.
        bool stopped = false;  // Frames are discarded until Reset-Ack `id`, or bit A.
        bool relapse = false;  // Nothing has been delivered since the last failure.
        u8 id = 0;
    };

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

    // Follows the count even while stopped, as section 2.5.3.3 asks.
    bool in_sequence(Bytes check, History& history) {
        if (option_.check < PPPCOMP_LZS_SEQUENCE)
            return true;
        Status& status = history.status;
        const u16 number = option_.extended() ? load_be<u16>(check.data()) : check[0];
        const u16 mask = option_.extended() ? extended::kCountMask : 0xff;
        const bool gap = status.counting && ((number ^ status.expected) & mask);
        status.counting = true;
        status.expected = number + 1;
        if (unlikely(gap))
            vj_.note_loss();

        const bool flushed = number & extended::kFlushed;
        if (flushed) {
            history.window.clear();
            status.stopped = false;
        }
        // A frame that rests on no history can follow anything (section 2.3).
        return !gap || flushed || !option_.histories;
    }

    Result receive(Bytes frame, History& history, Buffer packet) {
        const usize header_size = option_.header_size();
        if (frame.size() < header_size)
            return failure(PPPCOMP_TRUNCATED);
        const Bytes check = frame.from(header_size - option_.check_size());
        const Bytes data = frame.from(header_size);

        const bool in_order = in_sequence(check, history);
        if (history.status.stopped)
            return failure(PPPCOMP_AWAITING_RESET);
        if (!in_order)
            return failure(PPPCOMP_BAD_SEQUENCE);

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

    Result report_failure(Fault fault, usize number, Buffer out) {
        if (!option_.histories)
            return report_stray(fault, out);
        History& history = histories_[number - 1];
        Status& status = history.status;
        u8 flags = PPPCOMP_LZS_REPORT_STOPPED;
        if (!status.stopped) {
            if (status.relapse)
                flags |= PPPCOMP_LZS_REPORT_RELAPSE;
            history.window.clear();
            status.stopped = status.relapse = true;
            status.id = ++last_id_;
            acked_bare_[status.id] = false;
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
        if (index < histories_.size() && histories_[index].status.id == ack.id)
            histories_[index].status.stopped = false;
    }

    Option option_;
    Span<History> histories_;
    Stats stats_ = {};
    vj::Guard vj_;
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
    return new (arena) pppcomp_lzs_rx(lzs::Option::read({options, size}), arena);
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

const pppcomp_stats* pppcomp_lzs_rx_stats(const pppcomp_lzs_rx* rx) {
    return &rx->stats();
}
