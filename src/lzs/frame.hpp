// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "lzs/check.hpp"
#include "lzs/decoder.hpp"
#include "lzs/options.hpp"
#include "lzs/sequence.hpp"

namespace pppcomp::lzs {

// Takes apart the frames of protocol 00FD that one option gives.
class FrameReader {
public:
    explicit FrameReader(Option option)
        : option_(option), check_at_(kProtocolSize + option.number_size()),
          header_size_(option.header_size()) {}

    Option option() const { return option_; }

    bool has_number(Bytes frame) const { return frame.size() >= check_at_; }
    bool has_header(Bytes frame) const { return frame.size() >= header_size_; }

    // Of its history, from 1.
    usize number(Bytes frame) const {
        if (check_at_ == kProtocolSize)
            return 1;
        return option_.number_size() == 1 ? frame[kProtocolSize]
                                          : load_be<u16>(&frame[kProtocolSize]);
    }

    // The rest need a whole header.

    // With no count, every frame passes for the next.
    Order order(Bytes frame, Sequence& sequence) const {
        if (likely(option_.check == PPPCOMP_LZS_SEQUENCE))
            return sequence.take(frame[check_at_], 0xff);
        return option_.extended() ? sequence.take(coherency(frame), extended::kCountMask)
                                  : Order::kNext;
    }

    bool is_flushed(Bytes frame) const {
        return unlikely(option_.extended()) && (coherency(frame) & extended::kFlushed);
    }

    bool is_uncompressed(Bytes frame) const {
        return unlikely(option_.extended()) && !(coherency(frame) & extended::kCompressed);
    }

    // After a fault the window may hold anything.
    PPPCOMP_INLINE Result unpack(Bytes frame, Window& window, Buffer packet) const {
        const Bytes data = frame.from(header_size_);
        const Result plain = is_uncompressed(frame)
                                 ? unwrap(data, packet)
                                 : decode(data, !option_.extended(), window, packet);
        if (unlikely(plain.fault))
            return plain;
        if (unlikely(!check_holds(frame.from(check_at_), packet.first(plain.size))))
            return failure(PPPCOMP_BAD_CHECK);
        return widen_protocol(packet, plain.size);
    }

private:
    static u16 coherency(Bytes frame) { return load_be<u16>(&frame[kProtocolSize]); }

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
    PPPCOMP_INLINE static Result widen_protocol(Buffer packet, usize size) {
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

    Option option_;
    u8 check_at_;
    u8 header_size_;
};

} // namespace pppcomp::lzs
