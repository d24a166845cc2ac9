// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "capture/capture.hpp"

#include <cerrno>
#include <cstring>
#include <pcap/pcap.h>

#include "capture/link_layer.hpp"

namespace pppcomp::tool {

CaptureReader::CaptureReader(Input& input) : name_(input.name()), handle_(nullptr, pcap_close) {
    char reason[PCAP_ERRBUF_SIZE] = {};
    FILE* const stream = input.open_stream();
    handle_.reset(pcap_fopen_offline(stream, reason));
    if (!handle_) {
        const bool cut = std::feof(stream);
        std::fclose(stream);
        throw Error(name_ + (cut ? ": the file is cut off in its header: " : ": ") + reason);
    }
    link_type_ = pcap_datalink(handle_.get());
    if (!is_known_link(link_type_))
        throw Error(name_ + ": link type " + pcap_datalink_val_to_description_or_dlt(link_type_) +
                    " is not supported; use Ethernet, Linux cooked, raw IP or PPP");
}

bool CaptureReader::next(Frame& frame) {
    pcap_pkthdr* header = nullptr;
    const u8* data = nullptr;
    const int status = pcap_next_ex(handle_.get(), &header, &data);
    if (status == PCAP_ERROR_BREAK)
        return false;
    if (status != 1)
        throw Error(name_ +
                    (std::feof(pcap_file(handle_.get()))
                         ? ": the file is cut off after frame "
                         : ": the file is unreadable after frame ") +
                    std::to_string(frames_) + ": " + pcap_geterr(handle_.get()));
    frame = {};
    frame.number = ++frames_;
    frame.time = header->ts;
    unwrap(link_type_, {data, header->caplen}, frame);
    // What was left off may be only the link's trailer.
    frame.cut = header->caplen < header->len && find_datagram(frame.packet).packet.empty();
    return true;
}

CaptureWriter::CaptureWriter(const std::string& path)
    : path_(path), handle_(pcap_open_dead(DLT_PPP_WITH_DIR, 1 << 18), pcap_close),
      dumper_(pcap_dump_open(handle_.get(), path.c_str()), pcap_dump_close) {
    if (!dumper_)
        throw Error(pcap_geterr(handle_.get()));
}

void CaptureWriter::write(const Frame& frame, Bytes packet) {
    record_ = {frame.way == Way::kSent, 0xff, 0x03};
    append(record_, packet);
    const auto size = static_cast<u32>(record_.size());
    const pcap_pkthdr header{frame.time, size, size};
    pcap_dump(reinterpret_cast<u8*>(dumper_.get()), &header, record_.data());
}

void CaptureWriter::finish() {
    if (pcap_dump_flush(dumper_.get()) != 0 || std::ferror(pcap_dump_file(dumper_.get())))
        throw Error(path_ + ": " + std::strerror(errno));
}

} // namespace pppcomp::tool
