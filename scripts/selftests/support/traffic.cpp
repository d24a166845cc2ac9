// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "support/traffic.hpp"

#include <string>

namespace pppcomp::traffic {

Octets noise(Random& random, usize size, unsigned symbols) {
    Octets octets(size);
    for (u8& octet : octets)
        octet = random.below(symbols);
    return octets;
}

Octets prose(Random& random, usize size) {
    static constexpr char kLetters[] = "eeeeeetttttaaaaooooiiiinnnnsssrrrhhhddllucmwfgypbvk";
    Octets text;
    while (text.size() < size) {
        const u32 rank = random.below(2 << random.below(12));
        Random word(rank * 0x9e3779b97f4a7c15ULL);
        for (u32 left = 2 + word.below(rank < 16 ? 3 : 8); left; left--)
            text.push_back(kLetters[word.below(sizeof(kLetters) - 1)]);
        text.push_back(random.one_in(12) ? '\n' : ' ');
    }
    text.resize(size);
    return text;
}

Octets packet_of(Bytes payload) {
    Octets packet = {0, protocol::kIpv4};
    append(packet, payload);
    return packet;
}

Packets cut(Bytes file, usize size) {
    Packets packets;
    for (usize at = 0; at < file.size(); at += size)
        packets.push_back(packet_of(file.from(at).at_most(size)));
    return packets;
}

Octets segment(unsigned flow, u32 serial, Bytes payload) {
    u8 header[40] = {0x45, 0, 0, 0, 0, 0, 0x40, 0, 64, 6, 0, 0, 192, 0, 2, 1, 198, 51, 100};
    store_be<u16>(&header[2], sizeof(header) + payload.size());
    store_be<u16>(&header[4], serial);
    store_be<u16>(&header[10], ~serial - payload.size());
    header[19] = flow;
    store_be<u16>(&header[20], 40000 + flow);
    store_be<u16>(&header[22], 1883);
    store_be<u32>(&header[24], flow * 0x9e3779b1U + serial * 37);
    store_be<u32>(&header[28], flow * 0x85ebca6bU);
    store_be<u32>(&header[32], 0x501801f6);
    store_be<u16>(&header[36], serial * 0x9e3779b1U >> 16);
    Octets packet = packet_of(header);
    append(packet, payload);
    return packet;
}

Packets telemetry(Random& random, usize count) {
    Packets packets;
    for (u32 serial = 0; serial < count; serial++) {
        const std::string text = "site/pump/level " + std::to_string(random.below(5000));
        packets.push_back(segment(1, serial, Octets(text.begin(), text.end())));
    }
    return packets;
}

Packets interleaved(Random& random, usize count, unsigned flows, usize size) {
    Packets records;
    for (unsigned flow = 0; flow < flows; flow++)
        records.push_back(noise(random, size, 16));
    Packets packets;
    for (u32 serial = 0; serial < count; serial++) {
        Octets& record = records[serial % flows];
        for (usize changes = size / 32; changes; changes--) {
            const u32 at = random.below(size);
            record[at] = random.below(16);
        }
        packets.push_back(segment(serial % flows, serial / flows, record));
    }
    return packets;
}

Octets any_packet(Random& random, usize limit) {
    const usize size = random.one_in(8) ? limit : random.below((limit >> random.below(5)) + 1);
    Octets payload;
    switch (random.below(6)) {
    case 0:
        payload = noise(random, size);
        break;
    case 1:
        payload = noise(random, size, 1 + random.below(4));
        break;
    case 2:
        payload = noise(random, 1 + random.below(40));
        for (usize at = 0; payload.size() < size; at++)
            payload.push_back(u8{payload[at]});
        break;
    default:
        payload = prose(random, size);
    }
    const unsigned flow = random.below(6);
    Octets packet = random.one_in(4) ? packet_of(payload) : segment(flow, random.below(9), payload);
    packet.resize(kProtocolSize + size);
    return packet;
}

} // namespace pppcomp::traffic
