// SPDX-License-Identifier: GPL-2.0-only OR MIT
// Both ends of a link that loses, repeats, delays and so reorders frames, control frames included.
#include <map>

#include "lzs/check.hpp"
#include "support/end.hpp"
#include "unit/harness.hpp"

namespace pppcomp::testing {

struct InFlight {
    Octets frame;
    Octets packet = {}; // What it should turn into; empty for a control frame.
    u64 place = 0;      // BSD: the sender's resets and packets so far, in the high and low half.
};

class BadLine {
public:
    explicit BadLine(u64 seed) : random_(seed) {}

    void put(usize now, bool faulty, const InFlight& item) {
        constexpr usize kLatency = 3;
        // Control frames are few, so they are hit harder.
        const u32 fault = faulty ? random_.below(item.packet.empty() ? 12 : 200) : ~0U;
        if (fault != 0)
            frames_.emplace(now + kLatency + (fault == 1 ? 1 + random_.below(60) : 0), item);
        if (fault == 2)
            frames_.emplace(now + kLatency + random_.below(8), item);
    }

    template <typename Action>
    void deliver(usize now, Action action) {
        while (!frames_.empty() && frames_.begin()->first <= now)
            action(frames_.extract(frames_.begin()).mapped());
    }

private:
    Random random_;
    std::multimap<usize, InFlight> frames_;
};

// One packet to a tick, 25 ticks to a second. Faults come in spells, and the end of each calm must
// deliver everything.
constexpr usize kTicksPerSecond = 25;
constexpr usize kCycle = 2500;

static bool is_faulty(usize tick) {
    return tick % kCycle < 2000;
}

static bool must_be_well(usize tick) {
    return tick % kCycle >= kCycle - 50;
}

static traffic::Packets model_packets() {
    Random random(14);
    traffic::Packets packets;
    for (u32 i = 0; i < 997; i++) {
        packets.push_back(random.one_in(150)
                              ? traffic::packet_of(traffic::noise(random, 260))
                              : traffic::segment(i % 4, i, Octets(random.below(30), i % 7)));
    }
    return packets;
}

// Two machines, which have agreed on what `receiver` asks for, with a bad line each way.
struct BadLink {
    BadLink(const pppcomp_machine_config& config, u64 seed)
        : sender(config), receiver(config), forth(seed), back(~seed) {
        sender.open();
        receiver.open();
        for (; tick < kTicksPerSecond; tick++)
            carry(
                false, {}, [](const Octets&) { return 0; }, [](const InFlight&, const Octets&) {});
    }

    // `place` sees each frame that the sender sends, and `check` what became of each that arrives:
    // nothing, if it was not delivered.
    template <typename Place, typename Check>
    void carry(bool faulty, const Octets& packet, Place place, Check check) {
        sender.run(sender.now + ccp::kSecond / kTicksPerSecond);
        receiver.run(sender.now);
        if (!packet.empty())
            sender.write(packet);
        for (const Octets& frame : sender.outbox) {
            const bool data = protocol_of(frame) < protocol::kFirstControl;
            forth.put(tick, faulty,
                      {frame, data ? packet : Octets(), static_cast<u64>(place(frame))});
        }
        for (const Octets& frame : receiver.outbox)
            back.put(tick, faulty, {frame});
        sender.outbox.clear();
        receiver.outbox.clear();
        forth.deliver(tick, [&](const InFlight& item) {
            receiver.arrive(item.frame);
            receiver.run();
            compressed += !receiver.delivered.empty() && item.frame != item.packet;
            check(item, receiver.delivered.empty() ? Octets() : receiver.delivered[0]);
            receiver.delivered.clear();
        });
        back.deliver(tick, [&](const InFlight& item) {
            sender.arrive(item.frame);
            sender.run();
        });
    }

    // It ends with a calm, and with compression on.
    template <typename Place, typename Check>
    void run(Place place, Check check) {
        const traffic::Packets packets = model_packets();
        const usize ticks = max<usize>(scaled(400), 1) * kCycle;
        for (; tick < ticks; tick++)
            carry(is_faulty(tick), packets[tick % packets.size()], place, check);
        REQUIRE(sender.compresses());
        REQUIRE(compressed > ticks * 2 / 5);
        REQUIRE(sender.dropped == 0);
    }

    End sender;
    End receiver;
    BadLine forth;
    BadLine back;
    usize tick = 0;
    usize compressed = 0; // And delivered.
};

static void run_lzs_model(unsigned histories, pppcomp_lzs_check mode) {
    pppcomp_machine_config config = End::defaults();
    config.lzs.histories = histories;
    config.lzs.check = mode;
    BadLink link(config, mode);
    usize wrong = 0;
    link.run([](const Octets& /*frame*/) { return 0; },
             [&](const InFlight& item, const Octets& got) {
                 REQUIRE((got == item.packet || !must_be_well(link.tick)));
                 wrong += !got.empty() && got != item.packet;
             });
    const usize discarded = link.receiver.discarded;
    REQUIRE((discarded > 0) == (histories > 0));
    // A check value lets through its share of the packets that a bad history spoils.
    REQUIRE(wrong <= (mode == PPPCOMP_LZS_LCB ? discarded / 128 : mode == PPPCOMP_LZS_CRC ? 2 : 0));
}

TEST_CASE("bad_link_lzs_no_history") {
    run_lzs_model(0, PPPCOMP_LZS_NONE);
}

TEST_CASE("bad_link_lzs_lcb") {
    run_lzs_model(1, PPPCOMP_LZS_LCB);
}

TEST_CASE("bad_link_lzs_crc") {
    run_lzs_model(1, PPPCOMP_LZS_CRC);
}

TEST_CASE("bad_link_lzs_sequence") {
    run_lzs_model(1, PPPCOMP_LZS_SEQUENCE);
}

TEST_CASE("bad_link_lzs_several_histories") {
    run_lzs_model(4, PPPCOMP_LZS_SEQUENCE);
}

TEST_CASE("bad_link_lzs_extended") {
    run_lzs_model(1, PPPCOMP_LZS_EXTENDED);
}

// The format sees only how many frames came since a reset, so the model notes when the count is
// right and the frames are not, and excuses the receiver until its next reset.
TEST_CASE("bad_link_bsd") {
    pppcomp_machine_config config = End::defaults();
    config.lzs.enabled = false;
    BadLink link(config, 21);
    const auto restarts = [](const Octets& frame) {
        return protocol_of(frame) == protocol::kCcp &&
               (frame[2] == ccp::kResetAck || frame[2] == ccp::kConfigureAck);
    };
    u64 sent = 0;
    u64 expected = 0;
    bool fresh = true;
    bool deceived = false;
    usize resets = 0;
    usize excused = 0;

    link.run(
        [&](const Octets& frame) {
            if (restarts(frame))
                sent = ((sent >> 32) + 1) << 32;
            return protocol_of(frame) < protocol::kFirstControl ? sent++ : 0;
        },
        [&](const InFlight& item, const Octets& got) {
            if (restarts(item.frame)) {
                fresh = true;
                deceived = false;
                resets++;
            }
            if (item.packet.empty())
                return;
            if (fresh)
                expected = item.place >> 32 << 32;
            fresh = false;
            if (protocol_of(item.frame) == protocol::kCompressed && !got.empty())
                REQUIRE(static_cast<u16>(item.place) == static_cast<u16>(expected));
            deceived |= item.place != expected++ && !got.empty();
            excused += deceived && !got.empty() && got != item.packet;
            REQUIRE((got == item.packet || deceived || (got.empty() && !must_be_well(link.tick))));
        });
    REQUIRE(resets > scaled(2000));
    REQUIRE(excused < resets / 4);
}

// What the formats cannot detect. Documentation/safety.rst lists these.

// Sends `before`, loses `lost` and any `fillers`, and returns what becomes of `lost` sent again.
static Received after_losing(Pair& pair, const Octets& before, const Octets& lost,
                             unsigned fillers = 0) {
    REQUIRE(pair.passes(before));
    while (fillers--)
        pair.send(hex("0021") + Octets(40));
    pair.send(lost);
    return pair.receive(pair.send(lost));
}

static Octets record(const char* field) {
    return hex("0021") + Octets(40) + text("pay ") + hex(field) + text(" to the bearer");
}

TEST_CASE("undetected_lcb_misses_swapped_octets") {
    Pair pair(hex("1105000101"));
    REQUIRE(after_losing(pair, record("3139"), record("3931")) == record("3139"));
}

TEST_CASE("undetected_crc_misses_a_multiple_of_its_polynomial") {
    Pair pair(hex("1105000102"));
    REQUIRE(lzs::crc(record("000000")) == lzs::crc(record("110801")));
    REQUIRE(after_losing(pair, record("000000"), record("110801")) == record("000000"));
}

TEST_CASE("undetected_sequence_numbers_miss_256_losses") {
    Pair pair(lzs_options());
    REQUIRE(after_losing(pair, record("31"), record("39"), 255) == record("31"));
    Pair other(lzs_options());
    REQUIRE(after_losing(other, record("31"), record("39"), 254).fault == PPPCOMP_BAD_SEQUENCE);
}

TEST_CASE("undetected_bsd_misses_two_native_packets_swapped") {
    Pair pair(bsd_options(12));
    const Octets first = pair.send(hex("0021") + text("abcdefgh"));
    const Octets second = pair.send(hex("0021") + text("ijklmnop"));
    pair.receive(second);
    pair.receive(first);
    const Octets packet = hex("0021") + text("abcdefghabcdefghabcdefgh");
    const Received got = pair.receive(pair.send(packet));
    REQUIRE(!got.fault);
    REQUIRE(got.packet != packet);
}

} // namespace pppcomp::testing
