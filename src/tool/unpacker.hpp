// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include <map>
#include <optional>

#include "codec/codec.hpp"
#include "codec/vj.hpp"
#include "lzs/frame.hpp"
#include "lzs/report.hpp"
#include "tool/listener.hpp"

namespace pppcomp::tool {

// Watches one direction's CCP from the side, and undoes its compression and then VJ's, as its
// receiver would have. A copy shares the decompressor, and is of use only to checkpoint().
class Unpacker {
public:
    void take(Frame&& frame, Treatment treatment, Listener& listener);

    // The line damaged a frame of this direction.
    void note_damage();
    // A multilink packet is missing.
    void note_gap() { vj_.note_loss(); }
    // The receiver has asked for a reset, so it lost what we lost.
    void confirm_losses(Listener& listener) { settle_losses(true, listener); }
    // The receiver has sent a Configure-Request.
    void note_request(Bytes options);
    // CCP is down, or the file is over.
    void stop(Listener& listener);

    bool running() const { return decompressor_ != nullptr; }
    usize memory() const { return decompressor_ ? decompressor_->memory() : 0; }
    Rewind checkpoint();

private:
    struct Loss {
        Place place;
        u64 time;
        std::string where_and_why;
    };

    void follow_ccp(const Frame& frame, Listener& listener);
    void start(const Frame& frame, Bytes options, Listener& listener);
    void acknowledge(const ccp::Message& ack, Listener& listener);
    bool follows_gap(const Frame& frame);
    Treatment unpack(Frame& frame, Treatment treatment, Listener& listener);
    bool decompress(Frame& frame, Listener& listener);
    void observe(const Frame& frame, Listener& listener);
    bool rebuild(Frame& frame, Listener& listener);
    void lose(const Frame& frame, const lzs::Report& report, Listener& listener);
    void settle_losses(bool confirmed, Listener& listener);

    std::shared_ptr<Decompressor> decompressor_;
    std::optional<lzs::FrameReader> lzs_;
    std::vector<lzs::Sequence> sequences_; // The decompressor tells only of gaps that stop it.
    bool superseded_ = false;              // The receiver has asked for other options than these.
    bool explained_ = false;               // Why frames stay compressed has been said.
    bool vj_explained_ = false;
    bool after_damage_ = false;  // Nothing has been decompressed since a wrong FCS.
    std::map<u16, u8> failures_; // The identifier that each stopped history waits for.
    std::vector<Loss> unsettled_;
    VjDecompressor vj_;
};

} // namespace pppcomp::tool
