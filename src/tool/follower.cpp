// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "tool/follower.hpp"

#include <algorithm>

#include <pppcomp/bsd.h>

namespace pppcomp::tool {
namespace {

// PPPoE sessions at a time. It bounds the memory.
constexpr usize kMaxLinks = 64;

std::string name_of(Bytes option) {
    if (lzs::Option::heads(option)) {
        const lzs::Option lzs = lzs::Option::read(option);
        return "Stac LZS (histories " + std::to_string(lzs.histories) + ", check mode " +
               std::to_string(lzs.check) + ")";
    }
    if (option[0] == PPPCOMP_BSD_OPTION && option.size() >= PPPCOMP_BSD_OPTION_SIZE)
        return "BSD-Compress (" + std::to_string(option[2] & 31) + ")";
    if (option[0] == 24 || option[0] == 26)
        return "Deflate";
    return option[0] == 18 ? "MPPC or MPPE" : "CCP option " + std::to_string(option[0]);
}

} // namespace

Follower::Link& Follower::link_of(const Frame& frame) {
    const auto found = std::find_if(links_.begin(), links_.end(), [&](const Link& link) {
        return link.session == frame.session;
    });
    if (found != links_.end()) {
        links_.splice(links_.begin(), links_, found);
        return links_.front();
    }
    if (links_.size() == kMaxLinks)
        links_.pop_back();
    return links_.emplace_front(Link{frame.session, {}});
}

Bytes Follower::follow(const Frame& frame) {
    Link& link = link_of(frame);
    Stream& stream = link.streams[frame.way == Way::kSent];
    const u16 number = protocol_of(frame.packet);
    if (number == protocol::kCompressed) {
        const Bytes packet = decompress(frame, stream);
        (packet.empty() ? left_compressed : decompressed)++;
        return packet.empty() ? Bytes(frame.packet) : packet;
    }

    if (number == protocol::kCcp || number == protocol::kLcp) {
        follow_control(frame, stream, link.streams[frame.way != Way::kSent]);
    } else if (number == protocol::kMultilink) {
        explain(frame, stream, "multilink fragments are not put together or decompressed");
    } else if (stream.decompressor) {
        // BSD-Compress needs the whole of a native packet too. An empty frame stops it.
        if (frame.cut && !stream.lzs && number < protocol::kCompressed)
            decompress(frame, stream);
        stream.decompressor->observe(frame.packet);
    }
    return frame.packet;
}

// A Configure-Ack starts what its own sender compresses.
void Follower::follow_control(const Frame& frame, Stream& own, Stream& other) {
    const ccp::Message message = ccp::parse(Bytes(frame.packet).from(kProtocolSize));
    const bool lcp = protocol_of(frame.packet) == protocol::kLcp;
    if (message.code == ccp::kTerminateAck || (lcp && message.code == ccp::kConfigureRequest)) {
        own = {};
        other = {};
    } else if (lcp) {
        return;
    } else if (message.code == ccp::kConfigureAck) {
        if (!message.data.empty())
            start(frame, message.data, own);
        else if (frame.way != Way::kUnknown)
            own = {};
    } else if (message.code == ccp::kResetAck && own.decompressor) {
        acknowledge(message, own);
    }
}

void Follower::start(const Frame& frame, Bytes options, Stream& stream) {
    Octets option = to_octets(options);
    stream = {};
    stream.lzs = lzs::Option::heads(option);
    if (stream.lzs) {
        lzs::Option agreed = lzs::Option::read(option);
        agreed.histories = min<u16>(agreed.histories, PPPCOMP_LZS_MAX_RX_HISTORIES);
        agreed.write(option);
    }
    stream.decompressor = make_decompressor(option);
    if (stream.decompressor)
        notify_(frame, name_of(options) + " starts");
    else
        explain(frame, stream, name_of(options) + " was agreed, which pppcomp cannot decode");
}

// Our decompressor chose identifiers of its own, so it is given an Ack with those.
void Follower::acknowledge(const ccp::Message& ack, Stream& stream) {
    stream.decompressor->reset();
    std::erase_if(stream.failures, [&](const auto& failure) {
        u8 history[2];
        store_be(history, failure.first);
        if (stream.lzs && ack.data.size() >= 2 && !starts_with(ack.data, history))
            return false;
        u8 frame[kProtocolSize + ccp::kHeaderSize + sizeof(history)];
        stream.decompressor->observe(
            ccp::compose(frame, protocol::kCcp, {ccp::kResetAck, failure.second, history}));
        return true;
    });
}

Bytes Follower::decompress(const Frame& frame, Stream& stream) {
    if (!stream.decompressor) {
        explain(frame, stream, "compressed, but CCP's Configure-Ack is not in the file before it");
        return {};
    }
    // A cut BSD frame could pass for a whole one. Four octets are at most a header.
    const Bytes octets = Bytes(frame.packet).at_most(frame.cut ? 4 : packet_.size());
    const Result result = stream.decompressor->decompress(octets, packet_);
    const Bytes output = Bytes(packet_).first(result.size);
    if (!result.fault)
        return output;
    if (stream.lzs)
        lose(frame, stream, lzs::Report::read(output.from(kProtocolSize)));
    else
        lose(frame, stream, {1, 0, static_cast<u8>(result.fault), PPPCOMP_LZS_REPORT_STOPPED});
    return {};
}

void Follower::lose(const Frame& frame, Stream& stream, const lzs::Report& report) {
    if (report.fault == PPPCOMP_AWAITING_RESET)
        return;
    std::string why =
        frame.cut ? "the snap length cut the frame short" : pppcomp_fault_text(report.fault);
    if (frame.way == Way::kUnknown)
        why += " (this link type does not tell the two directions apart)";
    if (!(report.flags & PPPCOMP_LZS_REPORT_STOPPED))
        return notify_(frame, "not decompressed: " + why);
    stream.failures[report.history] = report.id;
    const std::string where = stream.lzs ? " in history " + std::to_string(report.history) : "";
    notify_(frame, "synchronisation lost" + where + ": " + why);
}

void Follower::explain(const Frame& frame, Stream& stream, const std::string& why) {
    if (!stream.explained)
        notify_(frame, why);
    stream.explained = true;
}

} // namespace pppcomp::tool
