// SPDX-License-Identifier: GPL-2.0-only OR MIT
// The command's file readers, with all that lies behind them.
#include <sys/mman.h>
#include <unistd.h>

#include "capture/files.hpp"
#include "fuzz/fuzz.hpp"
#include "fuzz/witness.hpp"
#include "tool/pipeline.hpp"

namespace pppcomp::fuzz {

static void read_file(const Octets& file) {
    const int fd = memfd_create("file", 0);
    REQUIRE(pwrite(fd, file.data(), file.size(), 0) == static_cast<ssize_t>(file.size()));
    const std::string path = "/proc/self/fd/" + std::to_string(fd);
    Witness witness;
    tool::Problems problems;
    try {
        capture::Files input({path});
        problems = tool::Pipeline(witness, tool::Pipeline::Open::kAllTunnels).read(input);
        REQUIRE(witness.frames <= input.frames());
        REQUIRE(input.frames() || !problems.empty());
    } catch (const capture::Error& error) {
        problems.emplace_back(error.what());
    }
    close(fd);
    for (const std::string& problem : problems)
        REQUIRE(problem.starts_with(path + ": "));
}

// The file without its last octets, and then whole, as `cat` would join them.
static void read_joined(const Octets& file, usize missing) {
    Octets joined = to_octets(Bytes(file).first(file.size() - min(missing, file.size())));
    append(joined, file);
    read_file(joined);
}

static void put_word(Octets& file, bool big, u32 word) {
    file.resize(file.size() + 4);
    (big ? store_be<u32> : store_le<u32>)(&file[file.size() - 4], word);
}

// Any format, gzip among them; but most often a recording.
static void recording(Script& script) {
    Octets file = script.octet() & 3 ? Octets{7, 0, 0, 0, 0} : Octets();
    append(file, script.all());
    read_file(file);
    read_joined(file, file.size() % 8);
}

// Sound records, and then anything.
static void pcap_file(Script& script) {
    constexpr u32 kMagics[] = {0xa1b2c3d4, 0xa1b23c4d, 0xa1b2cd34};
    const u8 shape = script.octet();
    const bool big = shape & 0x80;
    Octets file;
    for (const u32 word : {kMagics[shape % 3], big ? 0x20004U : 0x40002U, 0U, 0U, 0U,
                           u32{script.octet()} << 24 | some_link_type(script)})
        put_word(file, big, word);
    while (const u8 step = script.octet()) {
        const Octets captured = script.piece();
        const u32 size = captured.size();
        for (const u32 word : {u32{step}, 0U, size, size + (step >> 5)})
            put_word(file, big, word);
        append(file, captured);
    }
    append(file, script.all());
    read_file(file);
    read_joined(file, shape);
}

// Blocks whose own sizes are right, and then anything.
static void pcapng_file(Script& script) {
    const bool big = script.octet() & 1;
    Octets file;
    const auto put_block = [&](u32 type, std::vector<u32> words, Octets rest) {
        rest.resize((rest.size() + 3) & ~usize{3});
        const u32 size = 12 + 4 * words.size() + rest.size();
        words.insert(words.begin(), {type, size});
        for (const u32 word : words)
            put_word(file, big, word);
        append(file, rest);
        put_word(file, big, size);
    };
    put_block(0x0a0d0d0a, {0x1a2b3c4d, big ? 0x10000U : 1U, 0, 0}, {});
    while (const u8 step = script.octet()) {
        const Octets rest = script.piece();
        const u32 size = rest.size() - min<usize>(rest.size(), 4 * (step >> 6));
        if (step % 4 == 1)
            put_block(1, {some_link_type(script) << (big ? 16 : 0), u32{step} >> 4}, rest);
        else if (step % 4 == 2)
            put_block(6, {u32{step} >> 2 & 1, script.number(), step, size, size + (step >> 3 & 1)},
                      rest);
        else
            put_block(step >> 2 & 7, {}, rest);
    }
    append(file, script.all());
    read_file(file);
    read_joined(file, file.size() % 61);
}

static const Target kFileTargets[] = {
    {"recording", recording}, {"pcap", pcap_file}, {"pcapng", pcapng_file}};

} // namespace pppcomp::fuzz
