// SPDX-License-Identifier: GPL-2.0-only OR MIT
// A file of records, each behind its length in two octets. For each direction there is the name of
// its workload, its packets, and an empty record.
#include <stdexcept>

#include "bench/bench.hpp"

namespace pppcomp::bench {
namespace {

void write_record(FILE* file, const Octets& record) {
    Octets framed(2);
    store_be<u16>(framed.data(), record.size());
    append(framed, record);
    if (std::fwrite(framed.data(), framed.size(), 1, file) != 1)
        throw std::runtime_error("cannot write the packets");
}

// Returns false at an empty record or the end of the file.
bool read_record(FILE* file, Octets& record) {
    u8 length[2];
    if (std::fread(length, sizeof(length), 1, file) != 1)
        return false;
    record.resize(load_be<u16>(length));
    if (!record.empty() && std::fread(record.data(), record.size(), 1, file) != 1)
        throw std::runtime_error("the packets are cut short");
    return !record.empty();
}

} // namespace

void write_packets(FILE* file, const std::vector<Workload>& corpus) {
    for (const Workload& workload : corpus) {
        for (const traffic::Packets& packets : workload.directions) {
            write_record(file, {workload.name.begin(), workload.name.end()});
            for (const Octets& packet : packets)
                write_record(file, packet);
            write_record(file, {});
        }
    }
}

std::vector<Workload> read_packets(FILE* file) {
    std::vector<Workload> corpus;
    for (Octets record; read_record(file, record);) {
        const std::string name(record.begin(), record.end());
        if (corpus.empty() || corpus.back().name != name)
            corpus.push_back({name, {}});
        traffic::Packets& packets = corpus.back().directions.emplace_back();
        while (read_record(file, record))
            packets.push_back(record);
    }
    return corpus;
}

} // namespace pppcomp::bench
