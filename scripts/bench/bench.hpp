// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include <cstdio>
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

// The three levels of LZS, our BSD-Compress, and last the kernel's.
std::vector<Codec> kernel_codecs();
Codec lz4_codec();

// Traffic in one or two directions, each with its own compressor.
struct Workload {
    std::string name;
    std::vector<traffic::Packets> directions;
    usize mtu = 1500;
};

std::vector<Workload> read_corpus(const std::string& directory);
std::vector<Workload> generate_corpus();
std::vector<Workload> hurtful_workloads(usize mtu);

// How a corpus is handed to a program that cannot read captures.
void write_packets(FILE* file, const std::vector<Workload>& corpus);
std::vector<Workload> read_packets(FILE* file);

// The program's clock: seconds of the thread's processor time, or a count of instructions.
double now();

struct Figures {
    double plain = 0; // Octets.
    double wire = 0;
    double frames = 0; // Those of protocol 00FD.
    double compress_time = 0;
    double decompress_time = 0;

    void operator+=(const Figures& more) {
        plain += more.plain;
        wire += more.wire;
        frames += more.frames;
        compress_time += more.compress_time;
        decompress_time += more.decompress_time;
    }

    double ratio() const { return plain / wire; }
    double compress_speed() const { return plain / compress_time / 1e6; }
    double decompress_speed() const { return plain / decompress_time / 1e6; }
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
void print_modes(std::vector<Workload> corpus);

} // namespace pppcomp::bench
