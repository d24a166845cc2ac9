// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include <functional>
#include <string>

#include "support/traffic.hpp"

namespace pppcomp::bench {

struct Codec {
    std::string name;
    std::function<std::unique_ptr<Compressor>()> compressor;
    std::function<std::unique_ptr<Decompressor>()> decompressor;
};

Codec our_codec(const std::string& name, const Octets& options);
Codec deflate_codec(int level);

// Traffic in one or two directions, each with its own compressor.
struct Workload {
    std::string name;
    std::vector<traffic::Packets> directions;
    usize mtu = 1500;
};

std::vector<Workload> read_corpus(const std::string& directory);
std::vector<Workload> generate_corpus();
std::vector<Workload> hurtful_workloads(usize mtu);

struct Figures {
    double plain = 0; // Octets.
    double wire = 0;
    double compress_seconds = 0;
    double decompress_seconds = 0;

    void operator+=(const Figures& more) {
        plain += more.plain;
        wire += more.wire;
        compress_seconds += more.compress_seconds;
        decompress_seconds += more.decompress_seconds;
    }

    double ratio() const { return plain / wire; }
    double compress_speed() const { return plain / compress_seconds / 1e6; }
    double decompress_speed() const { return plain / decompress_seconds / 1e6; }
};

// Checks each codec's round trip, then times them in turn and keeps the best of `passes`.
std::vector<Figures> measure(const Workload& workload, const std::vector<Codec>& codecs,
                             unsigned passes);

// The best ratio that LZS can reach with one history and sequence numbers.
double lzs_limit(const Workload& workload);

// The tables that follow the main one. `text` is Calgary, or what stands in for it.
void print_worst_cases(const Workload& text, const std::vector<Codec>& codecs, unsigned passes);
void print_memory();
void print_without_history(const Workload& text);
void print_history_gain();

} // namespace pppcomp::bench
