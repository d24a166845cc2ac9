// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <algorithm>
#include <filesystem>
#include <fstream>
#include <iterator>

#include "bench/bench.hpp"
#include "capture/datagram.hpp"
#include "capture/formats.hpp"
#include "lzs/match_finder.hpp"

namespace pppcomp::bench {
namespace {

constexpr usize kMtu = 1500;
constexpr usize kHurtfulSize = 600000;

std::vector<traffic::Packets> read_file(const std::string& path) {
    capture::Input input(path);
    if (!capture::is_capture(input)) {
        std::ifstream file(path, std::ios::binary);
        return {traffic::cut(Octets(std::istreambuf_iterator<char>(file), {}), kMtu)};
    }
    std::vector<traffic::Packets> directions(2);
    try {
        const auto source = capture::open_source(input);
        for (capture::Frame frame; source->next(frame);) {
            const auto datagram = capture::Datagram::parse(frame.packet);
            if (datagram && datagram->packet.size() <= kProtocolSize + kMtu)
                directions[datagram->upward()].push_back(to_octets(datagram->packet));
        }
    } catch (const capture::Error& error) {
        std::fprintf(stderr, "%s\n", error.what());
    }
    return directions;
}

template <typename Piece>
Octets pieces(Piece piece) {
    Octets octets;
    while (octets.size() < kHurtfulSize)
        append(octets, piece());
    return octets;
}

// Triples that all fall in one of the LZS encoder's chains, and repeat enough not to be skipped.
Octets lzs_collisions(traffic::Random& random) {
    std::vector<u32> triples;
    for (u32 triple = 0; triple < 1 << 24; triple++) {
        if (lzs::MatchFinder::hash_triple(triple) == 0)
            triples.push_back(triple);
    }
    return pieces([&] {
        const u32 triple = triples[random.below(400)];
        return Octets{static_cast<u8>(triple), static_cast<u8>(triple >> 8),
                      static_cast<u8>(triple >> 16)};
    });
}

} // namespace

std::vector<Workload> read_corpus(const std::string& directory) {
    std::vector<std::filesystem::path> paths(std::filesystem::directory_iterator(directory), {});
    std::sort(paths.begin(), paths.end());
    std::vector<Workload> corpus;
    for (const auto& path : paths) {
        if (!std::filesystem::is_regular_file(path))
            continue;
        Workload workload{path.filename(), read_file(path)};
        std::erase_if(workload.directions, [](const auto& packets) { return packets.empty(); });
        if (workload.directions.empty())
            std::fprintf(stderr, "%s: no whole IP datagram or other data; left out\n",
                         path.c_str());
        else
            corpus.push_back(std::move(workload));
    }
    if (corpus.empty())
        throw capture::Error(directory + ": no usable file");
    return corpus;
}

std::vector<Workload> generate_corpus() {
    traffic::Random random(1);
    traffic::Packets encrypted;
    for (u32 serial = 0; serial < 1000; serial++) {
        const usize size = serial % 20 < 10 ? 1460 : 0; // Bursts of data, then of acknowledgements.
        encrypted.push_back(traffic::segment(1, serial, traffic::noise(random, size)));
    }
    return {{"generated-text", {traffic::cut(traffic::prose(random, 3000000), kMtu)}},
            {"generated-telemetry", {traffic::telemetry(random, 15000)}},
            {"generated-records", {traffic::interleaved(random, 4000, 3, 200)}},
            {"generated-encrypted", {encrypted}}};
}

std::vector<Workload> hurtful_workloads(usize mtu) {
    traffic::Random random(2);
    const std::pair<const char*, Octets> files[] = {
        {"one run", Octets(kHurtfulSize)},
        {"broken runs", pieces([&] {
             Octets run(4 + random.below(44));
             run.back() = 1 + random.below(255);
             return run;
         })},
        {"2-symbol noise", traffic::noise(random, kHurtfulSize, 2)},
        {"3-symbol noise", traffic::noise(random, kHurtfulSize, 3)},
        {"LZS collisions", lzs_collisions(random)},
        // Linux hashes a pair as octet << 7 ^ prefix, which crowds these into few slots.
        {"BSD collisions", pieces([&] { return Octets{static_cast<u8>(random.below(32) * 8)}; })},
        {"random", traffic::noise(random, kHurtfulSize)},
    };
    std::vector<Workload> workloads;
    for (const auto& [name, file] : files)
        workloads.push_back({name, {traffic::cut(file, mtu)}, mtu});
    return workloads;
}

} // namespace pppcomp::bench
