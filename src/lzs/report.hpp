// SPDX-License-Identifier: GPL-2.0-only OR MIT
// What a receiver hands to the plugin in place of a frame that it discards. The layout is in
// pppcomp/lzs.h.
#pragma once

#include <pppcomp/lzs.h>

#include "core/ppp.hpp"

namespace pppcomp::lzs {

constexpr u8 kReportMagic[] = {'L', 'Z', 'S', '!'};

struct Report {
    static constexpr usize kBodySize = PPPCOMP_LZS_REPORT_SIZE - kProtocolSize;

    u16 history;
    u8 id;
    u8 fault;
    u8 flags;

    // A body is what follows the protocol. Later modules may make it longer.
    static bool heads(Bytes body) {
        return body.size() >= kBodySize && starts_with(body, kReportMagic);
    }

    static Report read(Bytes body) { return {load_be<u16>(&body[4]), body[6], body[7], body[8]}; }

    Result write(Buffer out) const {
        if (out.size() < PPPCOMP_LZS_REPORT_SIZE)
            return failure(static_cast<Fault>(fault));
        store_be(out.data(), protocol::kCompressed);
        copy(&out[2], kReportMagic);
        store_be(&out[6], history);
        out[8] = id;
        out[9] = fault;
        out[10] = flags;
        return {PPPCOMP_LZS_REPORT_SIZE, static_cast<Fault>(fault)};
    }
};

} // namespace pppcomp::lzs
