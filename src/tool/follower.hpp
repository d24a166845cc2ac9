// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include <functional>
#include <list>
#include <map>
#include <string>

#include "capture/frame.hpp"
#include "codec/codec.hpp"
#include "lzs/report.hpp"

namespace pppcomp::tool {

// Watches CCP from the side, and decompresses each direction as its receiver would have.
class Follower {
public:
    using Notify = std::function<void(const Frame&, const std::string& event)>;

    explicit Follower(Notify notify) : notify_(std::move(notify)) {}

    // The packet in a PPP frame: decompressed if that is called for and can be done, and otherwise
    // the frame itself. It lasts until the next call.
    Bytes follow(const Frame& frame);

    u64 decompressed = 0;
    u64 left_compressed = 0;

private:
    struct Stream {
        std::unique_ptr<Decompressor> decompressor;
        bool lzs = false;
        bool explained = false;     // Why frames stay compressed has been said.
        std::map<u16, u8> failures; // The identifier that each stopped history waits for.
    };

    struct Link {
        decltype(Frame::session) session;
        Stream streams[2];
    };

    Link& link_of(const Frame& frame);
    void follow_control(const Frame& frame, Stream& own, Stream& other);
    void start(const Frame& frame, Bytes options, Stream& stream);
    void acknowledge(const ccp::Message& ack, Stream& stream);
    Bytes decompress(const Frame& frame, Stream& stream);
    void lose(const Frame& frame, Stream& stream, const lzs::Report& report);
    void explain(const Frame& frame, Stream& stream, const std::string& why);

    Notify notify_;
    std::list<Link> links_; // The most recent first.
    Octets packet_ = Octets(kProtocolSize + 65535);
};

} // namespace pppcomp::tool
