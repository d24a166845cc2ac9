// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "tool/lossy_lzs.hpp"

namespace pppcomp::tool {

LossyLzs::LossyLzs(u16 histories, double loss)
    : histories_(histories), loss_(loss),
      sender_(
          make_compressor(lzs_options({{histories}, PPPCOMP_LZS_DEFAULT, PPPCOMP_LZS_IN_TURN}))) {}

usize LossyLzs::compress(Bytes packet, Buffer frame, usize in_flight) {
    const usize size = sender_->compress(packet, frame);
    packets_++;
    losses_due_ += loss_;
    if (losses_due_ >= 1 && size && histories_) {
        losses_due_--;
        reset(frame[kProtocolSize], in_flight);
    }
    return size;
}

// The plugin's command, whose layout is in pppcomp/lzs.h.
void LossyLzs::reset(u8 history, usize in_flight) {
    const u8 round_trip = min<usize>(in_flight, 0xff);
    const u8 command[] = {0x80, 0xfb, 0, history, 0x80, 0xfd, ccp::kResetAck, 0, 0, 4, round_trip};
    u8 ack[sizeof(command)];
    sender_->compress({command, sizeof(command)}, ack);
}

} // namespace pppcomp::tool
