// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "tool/arguments.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <getopt.h>
#include <unistd.h>
#include <vector>

#include "capture/output.hpp"

namespace pppcomp::tool {

const char* const kUsage = R"(Usage: pppcomp estimate [OPTION...] FILE...
       pppcomp decode FILE... -o OUT.pcap
       pppcomp status [INTERFACE] [--json] [--watch]

estimate  What would Stac LZS, BSD-Compress and Deflate save on this traffic?
decode    Undo a link's compression, VJ and multilink, for Wireshark.
status    Is compression on now, and what has it saved?

FILE is a pcap or pcapng capture or a pppd recording, gzipped or not.
Several files are read as one capture.

  -s, --speed BPS     also give the time saved at this speed: 2400, 9k6, 64kbps
      --framing KIND  the line's, for --speed: async (the default), sync or none
      --novj          the link has no VJ header compression
      --loss SHARE    the frames that the link loses, such as 0.5% or 2%, and
      --rtt TIME      its round trip, 1.5s or 600ms: allow for them in the advice
      --collisions    that loss is from collisions, on a half-duplex radio channel
  -j, --json          print JSON
  -o, --output FILE   where decode writes its capture
  -h, --help          print this
  -V, --version       print the version

A file named - is standard input or output. Ctrl-C ends a pipe, and what
has been read is used.
)";

namespace {

enum LongOnly { kNoVj = 256, kFraming, kLoss, kRtt, kCollisions };

struct Quantity {
    double number; // Not a number, if there is none.
    std::string unit;
};

Quantity split_quantity(const std::string& text) {
    char* end = nullptr;
    const double number = std::strtod(text.c_str(), &end);
    return {end == text.c_str() ? NAN : number, end + (*end == ' ')};
}

std::string as_number(double number) {
    char text[32];
    std::snprintf(text, sizeof(text), "%g", number);
    return text;
}

bool is_one_of(const std::string& unit, std::initializer_list<const char*> units) {
    return std::count(units.begin(), units.end(), unit);
}

double parse_speed(const std::string& text) {
    auto [number, unit] = split_quantity(text);
    if (const usize prefix = std::string("kKmMgG").find(unit[0]); prefix != std::string::npos) {
        // The prefix may stand for the decimal point, as in 9k6.
        const usize end = min(unit.find_first_not_of("0123456789", 1), unit.size());
        if (end > 1 && text.find('.') != std::string::npos)
            number = NAN;
        number += std::strtod(("0." + unit.substr(1, end - 1)).c_str(), nullptr);
        number *= std::pow(1e3, 1 + (prefix >> 1));
        unit.erase(0, end);
    }
    // A capital B would mean bytes.
    if (!is_one_of(unit, {"", "b", "bit", "bits", "bps", "b/s", "bit/s", "bits/s", "baud"}) ||
        !std::isfinite(number) || number < 1)
        throw UsageError("--speed takes bits a second, such as 2400, 9k6, 64kbps or 1.5M, not '" +
                         text + "'");
    return number;
}

// A bare number is a share of 1, though ping and mtr would have it a percentage.
void take_loss(const std::string& text, Arguments& arguments) {
    constexpr double kDoubtful = 0.1;
    const auto [number, unit] = split_quantity(text);
    const double share = is_one_of(unit, {"%", "percent"}) ? number / 100
                         : unit.empty()                    ? number
                                                           : NAN;
    const std::string otherwise =
        "; for " + as_number(number) + " percent, write " + as_number(number) + "%";
    if (!(share >= 0 && share < 1))
        throw UsageError("--loss takes a share of the frames, such as 2% or 0.02, not '" + text +
                         "'" + (unit.empty() && number >= 1 && number < 100 ? otherwise : ""));
    if (unit.empty() && share >= kDoubtful)
        arguments.doubts.push_back("--loss " + as_number(number) + " was read as " +
                                   as_percent(share) + otherwise + ".");
    arguments.loss = share;
}

// A bare number is seconds; but 600 is more likely milliseconds than ten minutes, so it is refused.
void take_rtt(const std::string& text, Arguments& arguments) {
    constexpr double kDoubtful = 5;
    constexpr double kLongestBare = 30;
    const auto [number, unit] = split_quantity(text);
    const bool in_seconds = is_one_of(unit, {"s", "sec", "secs", "second", "seconds"}) ||
                            (unit.empty() && number <= kLongestBare);
    const double seconds = is_one_of(unit, {"ms", "msec"}) ? number / 1000
                           : in_seconds                    ? number
                                                           : NAN;
    if (!(seconds >= 0 && seconds <= 3600))
        throw UsageError("--rtt takes a time with its unit, such as 1.5s or 600ms, not '" + text +
                         "'");
    if (unit.empty() && seconds >= kDoubtful)
        arguments.doubts.push_back("--rtt " + as_number(number) + " was read as " +
                                   as_time(seconds) + "; for milliseconds, write " +
                                   as_number(number) + "ms.");
    arguments.rtt = seconds;
}

Framing parse_framing(const std::string& text) {
    for (const Framing framing : {Framing::kAsync, Framing::kSync, Framing::kNone}) {
        if (text == name_of(framing))
            return framing;
    }
    throw UsageError("--framing takes async, sync or none, not '" + text + "'");
}

// `word` is the argument in which getopt met what it could not take.
UsageError bad_option(int flag, const std::string& word) {
    const bool is_long = word.starts_with("--");
    std::string name = is_long ? word : std::string{'-', static_cast<char>(optopt)};
    if (name != word)
        name += " in " + word;
    if (flag == ':')
        return UsageError("no value for " + name);
    if (is_long && optopt)
        return UsageError(word.substr(0, word.find('=')) + " takes no value");
    return UsageError("unknown option " + name +
                      (word == "-vj" ? "; for a link without VJ, give --novj" : ""));
}

void take_words(const std::vector<std::string>& words, Arguments& arguments) {
    if (words.empty() || (words[0] != "estimate" && words[0] != "decode"))
        throw UsageError("the command must be estimate, decode or status");
    if (words.size() < 2)
        throw UsageError(words[0] + " needs a file, or - for standard input");
    arguments.command = words[0] == "estimate" ? Command::kEstimate : Command::kDecode;
    arguments.inputs.assign(words.begin() + 1, words.end());
    if (std::ranges::count(arguments.inputs, "-") && isatty(STDIN_FILENO))
        throw UsageError("standard input is a terminal; pipe a file in, or name one");
}

void check_estimate(const Arguments& arguments, bool framing_given) {
    if (!arguments.output.empty())
        throw UsageError("-o is for decode");
    if (framing_given && arguments.framing != Framing::kNone && arguments.speed == 0)
        throw UsageError("--framing needs --speed, since only the time counts it");
    if (arguments.loss.has_value() != arguments.rtt.has_value())
        throw UsageError("--loss and --rtt go together");
    if (arguments.collisions && !arguments.loss)
        throw UsageError("--collisions needs --loss and --rtt");
}

void check_decode(const Arguments& arguments, bool framing_given) {
    if (arguments.json || arguments.speed > 0)
        throw UsageError("--json and --speed are for estimate");
    if (framing_given || !arguments.vj || arguments.loss || arguments.rtt || arguments.collisions)
        throw UsageError("--framing, --novj, --collisions, --loss and --rtt are for estimate");
    if (arguments.output.empty() ||
        (capture::Output::is_standard_output(arguments.output) && isatty(STDOUT_FILENO)))
        throw UsageError("decode needs -o OUT.pcap");
}

} // namespace

std::string as_percent(double share) {
    return as_number(100 * share) + "%";
}

std::string as_time(double seconds) {
    return seconds < 1 ? as_number(1000 * seconds) + " ms" : as_number(seconds) + " s";
}

Arguments parse_arguments(int argc, char** argv) {
    static const option kOptions[] = {{"speed", required_argument, nullptr, 's'},
                                      {"framing", required_argument, nullptr, kFraming},
                                      {"novj", no_argument, nullptr, kNoVj},
                                      {"loss", required_argument, nullptr, kLoss},
                                      {"rtt", required_argument, nullptr, kRtt},
                                      {"collisions", no_argument, nullptr, kCollisions},
                                      {"json", no_argument, nullptr, 'j'},
                                      {"output", required_argument, nullptr, 'o'},
                                      {"help", no_argument, nullptr, 'h'},
                                      {"version", no_argument, nullptr, 'V'},
                                      {}};
    Arguments arguments;
    std::vector<std::string> words;
    bool framing_given = false;
    // The leading - keeps the arguments in their order, so `at` is the one being read.
    for (int at = optind, flag = 0;
         (flag = getopt_long(argc, argv, "-:s:jo:hV", kOptions, nullptr)) != -1; at = optind) {
        switch (flag) {
        case 1:
            words.emplace_back(optarg);
            break;
        case 's':
            arguments.speed = parse_speed(optarg);
            break;
        case kFraming:
            arguments.framing = parse_framing(optarg);
            framing_given = true;
            break;
        case kNoVj:
            arguments.vj = false;
            break;
        case kLoss:
            take_loss(optarg, arguments);
            break;
        case kRtt:
            take_rtt(optarg, arguments);
            break;
        case kCollisions:
            arguments.collisions = true;
            break;
        case 'j':
            arguments.json = true;
            break;
        case 'o':
            arguments.output = optarg;
            break;
        case 'h':
        case 'V':
            arguments.command = flag == 'h' ? Command::kHelp : Command::kVersion;
            return arguments;
        default:
            throw bad_option(flag, argv[at]);
        }
    }
    words.insert(words.end(), argv + min(optind, argc), argv + argc);
    take_words(words, arguments);
    if (arguments.command == Command::kEstimate)
        check_estimate(arguments, framing_given);
    else
        check_decode(arguments, framing_given);
    return arguments;
}

} // namespace pppcomp::tool
