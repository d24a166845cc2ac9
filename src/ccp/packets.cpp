// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "ccp/packets.hpp"

#include <pppcomp/bsd.h>

namespace pppcomp::ccp {

Methods method_of_type(unsigned type) {
    switch (type) {
    case PPPCOMP_LZS_OPTION:
        return PPPCOMP_METHOD_LZS;
    case PPPCOMP_BSD_OPTION:
        return PPPCOMP_METHOD_BSD;
    case kDraftDeflateOption:
    case kDeflateOption:
        return PPPCOMP_METHOD_DEFLATE;
    default:
        return PPPCOMP_METHOD_OTHER;
    }
}

const char* name_of(Methods method) {
    switch (method) {
    case PPPCOMP_METHOD_LZS:
        return "Stac LZS";
    case PPPCOMP_METHOD_BSD:
        return "BSD-Compress";
    case PPPCOMP_METHOD_DEFLATE:
        return "Deflate";
    default:
        return "CCP";
    }
}

void send_message(const Host& host, u16 protocol, const Message& message) {
    u8 frame[kProtocolSize + kHeaderSize + kMaxData];
    host.send(compose(frame, protocol, {message.code, message.id, message.data.at_most(kMaxData)}));
}

void send_greeting(const Host& host, u32 magic_number) {
    u8 data[] = {0, 0, 0, 0, kGreetingId};
    store_be(data, magic_number);
    send_message(host, protocol::kLcp, {lcp::kDiscardRequest, kGreetingId, data});
}

void send_reset_request(const Host& host, u8 id, unsigned number) {
    u8 data[2];
    store_be<u16>(data, number);
    send_message(host, protocol::kCcp, {kResetRequest, id, number ? Bytes(data) : Bytes()});
}

// A Reset-Ack that passes through the unit clears every history. To clear just one, or to send no
// Ack, the reply goes inside a command; in extended mode it is a frame that peers ignore.
void reset_lzs_sender(const Host& host, lzs::Option option, const Message& request, bool bare,
                      u32 magic_number, Bytes round_trip) {
    constexpr usize kCommandSize = kProtocolSize + 2;
    const bool numbered = request.data.size() >= 2;
    u8 command[kCommandSize + kProtocolSize + kHeaderSize + 4];
    const Buffer enclosed = Buffer(command).from(kCommandSize);
    u8 magic[4];
    store_be(magic, magic_number);

    const Bytes echo = numbered && !bare ? request.data.first(2) : Bytes();
    const Bytes reply =
        option.extended()
            ? compose(enclosed, protocol::kLcp, {lcp::kDiscardRequest, request.id, magic})
            : compose(enclosed, protocol::kCcp, {kResetAck, request.id, echo});
    if (!option.extended() && (option.histories <= 1 || !numbered))
        return host.send(reply);
    store_be(command, protocol::kLinkCcp);
    store_be<u16>(&command[kProtocolSize], option.extended() ? 1 : history_in(request, 1));
    usize size = kCommandSize + reply.size();
    if (!option.extended() && !round_trip.empty())
        command[size++] = round_trip[0];
    host.send(Bytes(command).first(size));
}

} // namespace pppcomp::ccp
