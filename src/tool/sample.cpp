// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "tool/sample.hpp"

#include "capture/link_layer.hpp"
#include "capture/offload.hpp"
#include "capture/tunnels.hpp"
#include "codec/deflate.hpp"

namespace pppcomp::tool {
namespace {

constexpr usize kMtu = 1500;
// After this long ppp_async opens a frame with a flag.
constexpr u64 kPause = capture::kSecond;

constexpr const char* kLzsPeer =
    "Stac LZS (RFC 1974): a router that has it, or Linux with pppcomp and the same options";
constexpr const char* kBsdPeer =
    "BSD-Compress (RFC 1977); 64-bit Linux needs pppcomp's bsd_comp module, as this end does";
constexpr const char* kWideBsdPeer =
    "BSD-Compress at 16 bits: Linux with pppcomp and the same options";
constexpr const char* kDeflatePeer =
    "Deflate (RFC 1979), which Linux and pppd have by default; neither end needs pppcomp";

Method make_method(const char* name, const char* pppd, const char* far_end, const Octets& option) {
    using Family = Method::Family;
    if (names_deflate(option))
        return {
            name, Family::kDeflate, pppd, far_end, {make_deflater(option), make_deflater(option)}};
    return {name,
            lzs::Option::heads(option) ? Family::kLzs : Family::kBsd,
            pppd,
            far_end,
            {make_compressor(option), make_compressor(option)}};
}

u64 as_ticks(double seconds) {
    return static_cast<u64>(seconds * capture::kSecond);
}

Method make_lzs(const char* name, const char* pppd, const lzs::Settings& settings) {
    Method method = make_method(name, pppd, kLzsPeer, lzs_options(settings));
    method.has_history = settings.option.histories;
    method.options += method.has_history ? "" : " lzs-histories 0";
    return method;
}

} // namespace

Sample::Sample(const Arguments& arguments)
    : arguments_(arguments),
      copies_(capture::Copies::Of::kDatagrams, [this](Frame&& frame) { add_frame(frame); }) {
    // Resets would collide too. The plugin finds that out, but only after TCP has stalled.
    const lzs::Option option = arguments.collisions ? lzs::Option{0} : lzs::Option();
    methods.push_back(make_lzs("lzs", "plugin lzs.so", {option}));
    methods.push_back(
        make_lzs("lzs-fast", "plugin lzs.so lzs-level fast", {option, PPPCOMP_LZS_FAST}));
    methods.push_back(
        make_lzs("lzs-best", "plugin lzs.so lzs-level best", {option, PPPCOMP_LZS_BEST}));
    methods.push_back(make_method("bsd-12", "nodeflate bsdcomp 12", kBsdPeer, bsd_options(12)));
    methods.push_back(make_method("bsd-15", "nodeflate bsdcomp 15", kBsdPeer, bsd_options(15)));
    methods.push_back(make_method("bsd-16", "plugin lzs.so nolzs nodeflate bsdcomp16", kWideBsdPeer,
                                  bsd_options(16)));
    methods.push_back(make_method("deflate", "deflate 15", kDeflatePeer, deflate_options()));
    if (!arguments.loss)
        return;
    const auto add_mode = [&](u16 histories) {
        lossy_modes.push_back(
            {histories, {{histories, *arguments.loss}, {histories, *arguments.loss}}});
    };
    add_mode(0);
    for (const unsigned histories : lzs::kHistoryCounts)
        add_mode(histories);
}

void Sample::take(Frame&& frame, const Treatment& treatment) {
    if (treatment.left != Treatment::Left::kNothing)
        return left_out.add(frame, treatment.left);
    capture::strip_labels(frame);
    const bool is_ip = capture::Datagram::parse(frame.packet).has_value();
    originals_ += is_ip || frame.omission == capture::Omission::kCopy;
    on_pppoe_or_l2tp += is_ip && (frame.carrier == capture::Carrier::kPppoe ||
                                  frame.carrier == capture::Carrier::kL2tp);
    decompressed += treatment.decompressed;
    copies_.add(std::move(frame));
}

void Sample::add_frame(const Frame& frame) {
    originals_ -= frame.omission == capture::Omission::kCopy;
    const auto datagram = capture::Datagram::parse(frame.packet);
    if (!datagram || (frame.cut && !datagram->states_length))
        return left_out.add(frame, Treatment::Left::kNothing);
    // Thousands of frames have been held back by now, and most of them decide what the link is.
    if (!only_lzs_)
        only_lzs_ = 2 * on_pppoe_or_l2tp > originals_;
    compressed_inside += capture::tunnels_compressed_frame(*datagram);
    const bool way = frame.way == Way::kUnknown ? datagram->upward() : frame.way == Way::kSent;
    const bool tcp = datagram->transport == inet::kTcp;
    capture::undo_offload(*datagram, kMtu,
                          [&](Bytes packet) { add_packet(packet, way, frame.time, tcp); });
}

void Sample::add_packet(Bytes packet, bool way, u64 time, bool tcp) {
    Lane& lane = lanes_[way];
    const bool after_pause = !lane.last_time || time >= *lane.last_time + kPause;
    lane.last_time = time;
    packets++;
    ip_octets += packet.size();

    const Octets plain = has_vj() ? lane.vj.compress(packet) : to_octets(packet);
    u8 frame[kProtocolSize + kMtu];
    const auto tally = [&](usize compressed_size) -> Tally {
        const Bytes sent = compressed_size ? Bytes(frame, compressed_size) : Bytes(plain);
        return {sent.size(),
                arguments_.speed > 0 ? line_bits(arguments_.framing, sent, after_pause) : 0};
    };
    uncompressed.add(tally(0));
    Tally lzs;
    for (Method& method : methods) {
        const Tally sent = tally(method.compressors[way]->compress(plain, frame));
        method.sent.add(sent);
        if (&method == methods.data())
            lzs = sent;
    }
    if (!arguments_.rtt)
        return;

    const double on_line =
        lzs.line_bits ? static_cast<double>(lzs.line_bits) / arguments_.speed : 0;
    const usize in_flight =
        traffic[way].add({time, packet.size(), tcp, as_ticks(on_line)}, as_ticks(*arguments_.rtt));
    for (LossyMode& mode : lossy_modes) {
        const Tally sent = tally(mode.senders[way].compress(plain, frame, in_flight));
        mode.sent.add(mode.senders[way].is_starting() ? lzs : sent);
    }
}

} // namespace pppcomp::tool
