// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "capture/formats.hpp"

#include <string_view>

#include "capture/pcap.hpp"
#include "capture/pcapng.hpp"
#include "capture/recording.hpp"

namespace pppcomp::capture {
namespace {

using namespace std::string_view_literals;

constexpr usize kHeadSize = 24;

struct Signature {
    std::string_view magic;
    const char* name;
};

constexpr Signature kPackers[] = {
    {"\x1f\x8b", "zcat"}, {"\xfd\x37zXZ", "xzcat"},       {"\x28\xb5\x2f\xfd", "zstdcat"},
    {"BZh", "bzcat"},     {"\x04\x22\x4d\x18", "lz4cat"}, {"PK\3\4", "funzip"}};

constexpr Signature kTexts[] = {
    {"\xff\xfe", "UTF-16"}, {"\xfe\xff", "UTF-16"}, {"\xef\xbb\xbf", "UTF-8"}};

// Those that editcap reads.
constexpr Signature kOtherFormats[] = {
    {"GMBU", "Microsoft NetMon"},
    {"RTSS", "Microsoft NetMon"},
    {"snoop\0\0\0"sv, "Sun snoop"},
    {"XCP\0"sv, "NetXray or Windows Sniffer"},
    {"VL\0\0"sv, "NetXray"},
    {"TRSNIFF data", "DOS Sniffer"},
    {"iptrace ", "AIX iptrace"},
    {"\x7fver", "EtherPeek or OmniPeek"},
    {"ObserverPktBuffer", "Viavi Observer"},
    {"\5VNF", "Visual Networks"},
    {"\xaa\xaa\xaa\xaa", "InfoVista 5View"},
    {"\1\x10\x4c\0"sv, "Novell LANalyzer"},
    {"TR\0d\0"sv, "HP-UX nettl"},
    {"\0\0\2\0\x12\5\0\x10"sv, "Tektronix K12"},
    {"btsnoop\0"sv, "Bluetooth snoop"},
};

const char* look_up(Span<const Signature> signatures, Bytes head) {
    const std::string_view text(reinterpret_cast<const char*>(head.data()), head.size());
    for (const Signature& signature : signatures) {
        if (text.starts_with(signature.magic))
            return signature.name;
    }
    return nullptr;
}

std::string as_shell_word(const std::string& name) {
    if (name.find_first_of(" !\"#$&'()*;<>?[\\]`{|}~") == std::string::npos)
        return name;
    std::string word = "'";
    for (const char letter : name)
        word += letter == '\'' ? "'\\''" : std::string(1, letter);
    return word + "'";
}

std::string describe_foreign(Bytes head, const std::string& name) {
    const std::string convert = "editcap -F pcapng " +
                                (name == "standard input" ? "FILE" : as_shell_word(name)) +
                                " converted.pcapng";
    if (head.empty())
        return "the file is empty";
    if (const char* const program = look_up(kPackers, head))
        return std::string("the file is compressed; pipe it through ") + program +
               " and give - as its name";
    if (const char* const encoding = look_up(kTexts, head))
        return std::string("the file has been saved as text, in ") + encoding +
               " (PowerShell's > does that), so it is no capture; copy the original as binary";
    if (const char* const format = look_up(kOtherFormats, head))
        return std::string("this is a capture in ") + format +
               " format; convert it with: " + convert;
    return "not a pcap or pcapng capture, and not a pppd recording; if Wireshark can open it, "
           "convert it with: " +
           convert;
}

} // namespace

bool is_capture(Input& input) {
    const Bytes head = input.peek(kHeadSize);
    return PcapReader::recognises(head) || PcapngReader::recognises(head);
}

std::unique_ptr<FrameSource> open_source(Input& input) {
    const Bytes head = input.peek(kHeadSize);
    if (PcapReader::recognises(head))
        return std::make_unique<PcapReader>(input);
    if (PcapngReader::recognises(head))
        return std::make_unique<PcapngReader>(input);
    if (RecordingReader::recognises(head))
        return std::make_unique<RecordingReader>(input);
    throw Error(input.name() + ": " + describe_foreign(head, input.name()));
}

} // namespace pppcomp::capture
