// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "capture/foreign.hpp"

#include <algorithm>
#include <string_view>

namespace pppcomp::capture {
namespace {

using namespace std::string_view_literals;

// In a system log, pppd's first line may be far down.
constexpr usize kSearchedSize = 1 << 18;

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

// In any encoding that has ASCII in it.
bool mentions(Bytes head, std::initializer_list<std::string_view> phrases) {
    std::string text(head.begin(), head.end());
    std::erase(text, '\0');
    return std::ranges::any_of(
        phrases, [&](std::string_view phrase) { return text.find(phrase) != std::string::npos; });
}

std::string as_shell_word(const std::string& path) {
    const bool plain = printable(path) == path;
    if (plain && path.find_first_of(" !\"#$&'()*;<>?[\\]`{|}~") == std::string::npos)
        return path;
    std::string word;
    for (const char letter : path) {
        if (letter == '\'')
            word += plain ? "'\\''" : "\\'";
        else
            word.append(letter == '\\' && !plain ? 2 : 1, letter);
    }
    return (plain ? "'" : "$'") + printable(word) + "'";
}

std::string describe_foreign(Bytes head, const std::string& path) {
    const std::string convert =
        "editcap -F pcapng " + (path == "-" ? "FILE" : as_shell_word(path)) + " converted.pcapng";
    if (head.empty())
        return "the file is empty";
    if (const char* const program = look_up(kPackers, head))
        return std::string("the file is compressed; pipe it through ") + program +
               " and give - as its name";
    if (const char* const format = look_up(kOtherFormats, head))
        return std::string("this is a capture in ") + format +
               " format; convert it with: " + convert;
    if (mentions(head, {"pppd[", "pppd: ", "pppd 2.", "sent [", "rcvd [", "Using interface ppp"}))
        return "this is pppd's log, which does not hold the traffic; add 'record FILE' to pppd's "
               "options, call again, and give that file";
    if (mentions(head.at_most(256), {"\nsent ", "\nrcvd "}))
        return "this is what pppdump prints; give the file that pppd's record option wrote";
    if (const char* const encoding = look_up(kTexts, head))
        return std::string("the file has been saved as text, in ") + encoding +
               " (PowerShell's > does that), so it is no capture; copy the original as binary";
    if (mentions(head.at_most(4096), {", length ", ": Flags ["}))
        return "this is what tcpdump prints, and not a capture; give tcpdump -w FILE, or -w -";
    return "not a pcap or pcapng capture, and not a pppd recording; if Wireshark can open it, "
           "convert it with: " +
           convert;
}

} // namespace

Error foreign_file(Input& input) {
    const Bytes head = input.peek(kSearchedSize);
    if (head.empty())
        input.check_stream();
    return Error(input.name() + ": " + describe_foreign(head, input.path()));
}

} // namespace pppcomp::capture
