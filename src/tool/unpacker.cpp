// SPDX-License-Identifier: GPL-2.0-only OR MIT
// A frame that we cannot follow may have been lost on the link, or only from the capture. In the
// first case the receiver asks for a reset, so a loss is not reported until that is known.
#include "tool/unpacker.hpp"

#include <pppcomp/bsd.h>

#include "codec/deflate.hpp"
#include "tool/control.hpp"

namespace pppcomp::tool {
namespace {

// How long a receiver may take to ask.
constexpr u64 kResetPatience = 60 * capture::kSecond;

std::string name_of(Bytes option) {
    if (lzs::Option::heads(option)) {
        const lzs::Option lzs = lzs::Option::read(option);
        return "Stac LZS (histories " + std::to_string(lzs.histories) + ", check mode " +
               std::to_string(lzs.check) + ")";
    }
    if (option[0] == PPPCOMP_BSD_OPTION && option.size() >= PPPCOMP_BSD_OPTION_SIZE)
        return "BSD-Compress (" + std::to_string(option[2] & 31) + ")";
    if (names_deflate(option))
        return "Deflate";
    if (option[0] == 1 || option[0] == 2)
        return "Predictor";
    return option[0] == 18 ? "MPPC or MPPE" : "CCP option " + std::to_string(option[0]);
}

void explain_once(bool& explained, const Frame& frame, const std::string& why, Listener& listener) {
    if (!explained)
        listener.note(listener.place_of(frame), why);
    explained = true;
}

} // namespace

void Unpacker::take(Frame&& frame, Treatment treatment, Listener& listener) {
    if (!unsettled_.empty() && frame.time > unsettled_.back().time + kResetPatience)
        settle_losses(false, listener);

    const u16 number = protocol_of(frame.packet);
    if (number == protocol::kCompressed) {
        treatment = unpack(frame, treatment, listener);
    } else if (number == protocol::kLinkCompressed) {
        explain_once(explained_, frame,
                     "compressed for one link of a bundle, which pppcomp cannot decode", listener);
        treatment.left = Treatment::Left::kCompressed;
    } else if (number == protocol::kCcp) {
        follow_ccp(frame, listener);
    } else if (decompressor_) {
        observe(frame, listener);
    }

    if (is_vj(protocol_of(frame.packet))) {
        treatment.rebuilt = rebuild(frame, listener);
        if (!treatment.rebuilt)
            treatment.left = Treatment::Left::kVj;
    }
    listener.take(std::move(frame), treatment);
}

void Unpacker::note_damage() {
    after_damage_ = true;
    vj_.note_loss();
}

void Unpacker::note_request(Bytes options) {
    if (!lzs_)
        return;
    Octets running(PPPCOMP_LZS_OPTION_SIZE);
    lzs_->option().write(running);
    const Bytes wanted = find_option(options, PPPCOMP_LZS_OPTION).value_or(Bytes());
    superseded_ |= !starts_with(wanted, Bytes(running).from(2));
}

void Unpacker::stop(Listener& listener) {
    settle_losses(false, listener);
    decompressor_ = nullptr;
    lzs_.reset();
    failures_.clear();
    superseded_ = explained_ = false;
}

Rewind Unpacker::checkpoint() {
    return [this, saved = *this, rewind = decompressor_ ? decompressor_->checkpoint() : nullptr] {
        *this = saved;
        if (rewind)
            rewind();
    };
}

// A Configure-Ack starts what its own sender compresses.
void Unpacker::follow_ccp(const Frame& frame, Listener& listener) {
    const ccp::Message message = ccp::parse(Bytes(frame.packet).from(kProtocolSize));
    if (message.code == ccp::kConfigureAck || message.code == ccp::kResetAck)
        confirm_losses(listener);
    if (message.code == ccp::kConfigureAck || message.code == ccp::kTerminateAck)
        stop(listener);
    if (message.code == ccp::kConfigureAck && !message.data.empty())
        start(frame, message.data, listener);
    if (message.code == ccp::kResetAck && decompressor_)
        acknowledge(message, listener);
}

void Unpacker::start(const Frame& frame, Bytes options, Listener& listener) {
    Octets option = to_octets(options);
    if (lzs::Option::heads(option)) {
        lzs::Option agreed = lzs::Option::read(option);
        agreed.histories = min<u16>(agreed.histories, PPPCOMP_LZS_MAX_RX_HISTORIES);
        agreed.write(option);
        if (agreed.can_receive())
            lzs_.emplace(agreed);
        sequences_.assign(max<usize>(agreed.histories, 1), {});
    }
    decompressor_ = names_deflate(option) ? make_inflater(option) : make_decompressor(option);
    if (decompressor_)
        listener.note(listener.place_of(frame), name_of(options) + " starts");
    else
        explain_once(explained_, frame,
                     name_of(options) + " was agreed, which pppcomp cannot decode", listener);
}

// Our decompressor chose identifiers of its own, so it is given an Ack with those.
void Unpacker::acknowledge(const ccp::Message& ack, Listener& listener) {
    decompressor_->reset();
    const usize resumed = std::erase_if(failures_, [&](const auto& failure) {
        u8 history[2];
        store_be(history, failure.first);
        if (lzs_ && ack.data.size() >= 2 && !starts_with(ack.data, history))
            return false;
        u8 frame[kProtocolSize + ccp::kHeaderSize + sizeof(history)];
        decompressor_->observe(
            ccp::compose(frame, protocol::kCcp, {ccp::kResetAck, failure.second, history}));
        return true;
    });
    if (resumed)
        listener.regain_step();
}

bool Unpacker::follows_gap(const Frame& frame) {
    if (!lzs_ || !lzs_->has_header(frame.packet))
        return false;
    const usize index = lzs_->number(frame.packet) - 1;
    return index < sequences_.size() &&
           lzs_->order(frame.packet, sequences_[index]) != lzs::Order::kNext;
}

Treatment Unpacker::unpack(Frame& frame, Treatment treatment, Listener& listener) {
    const bool gap = follows_gap(frame);
    // If their Ack was lost, this frame has another header, and might decode to nonsense.
    if (gap && superseded_) {
        stop(listener);
        listener.lose_step();
        explain_once(explained_, frame,
                     "out of sequence after a request for other options; their Configure-Ack may "
                     "be lost, so nothing is decoded until one comes",
                     listener);
    }
    treatment.decompressed = decompress(frame, listener);
    treatment.after_gap = gap && treatment.decompressed;
    if (treatment.after_gap)
        listener.lose_step();
    if (!treatment.decompressed) {
        treatment.left = Treatment::Left::kCompressed;
        vj_.note_loss();
    }
    return treatment;
}

bool Unpacker::decompress(Frame& frame, Listener& listener) {
    if (!decompressor_) {
        explain_once(explained_, frame,
                     "compressed, but CCP's Configure-Ack is not in the file before it", listener);
        return false;
    }
    // A cut BSD frame could pass for a whole one. Four octets are at most a header.
    u8 packet[kProtocolSize + 65535];
    const Bytes octets = Bytes(frame.packet).at_most(frame.cut ? 4 : sizeof(packet));
    const Result result = decompressor_->decompress(octets, packet);
    const Bytes output = Bytes(packet).first(result.size);
    if (!result.fault && !frame.cut) {
        frame.packet = to_octets(output);
        after_damage_ = false;
        return true;
    }
    if (result.fault && lzs_)
        lose(frame, lzs::Report::read(output.from(kProtocolSize)), listener);
    else if (result.fault)
        lose(frame, {1, 0, static_cast<u8>(result.fault), PPPCOMP_LZS_REPORT_STOPPED}, listener);
    return false;
}

// BSD-Compress and Deflate need the whole of a native packet too. An empty frame stops them.
void Unpacker::observe(const Frame& frame, Listener& listener) {
    if (frame.cut && !lzs_ && protocol_of(frame.packet) < protocol::kCompressed) {
        Frame empty = frame;
        empty.packet = {0, protocol::kCompressed};
        decompress(empty, listener);
    }
    decompressor_->observe(frame.packet);
}

bool Unpacker::rebuild(Frame& frame, Listener& listener) {
    Octets packet = vj_.decompress(frame.packet);
    if (packet.empty()) {
        explain_once(vj_explained_, frame,
                     frame.cut ? "VJ header not rebuilt: the snap length cut the frame short"
                               : "VJ header not rebuilt: it rests on a frame that is not in the "
                                 "file, or could not be read",
                     listener);
        return false;
    }
    frame.packet = std::move(packet);
    return true;
}

void Unpacker::lose(const Frame& frame, const lzs::Report& report, Listener& listener) {
    if (report.fault == PPPCOMP_AWAITING_RESET)
        return;
    listener.lose_step();
    const std::string why =
        frame.cut ? "the snap length cut the frame short, which is no fault of the link"
                  : pppcomp_fault_text(report.fault);
    if (!(report.flags & PPPCOMP_LZS_REPORT_STOPPED))
        return listener.note(listener.place_of(frame), "not decompressed: " + why);

    failures_[report.history] = report.id;
    const std::string where = lzs_ ? " in history " + std::to_string(report.history) : "";
    if (frame.cut || after_damage_)
        return listener.note(listener.place_of(frame), "synchronisation lost" + where + ": " + why);
    if (unsettled_.size() == PPPCOMP_LZS_MAX_RX_HISTORIES)
        settle_losses(false, listener);
    unsettled_.push_back({listener.place_of(frame), frame.time, where + ": " + why});
}

void Unpacker::settle_losses(bool confirmed, Listener& listener) {
    for (const Loss& loss : unsettled_) {
        listener.note(loss.place, confirmed
                                      ? "synchronisation lost" + loss.where_and_why
                                      : "cannot follow" + loss.where_and_why +
                                            "; no reset comes after it, so the fault is "
                                            "probably the capture's, such as a dropped frame");
    }
    unsettled_.clear();
}

} // namespace pppcomp::tool
