// SPDX-License-Identifier: GPL-2.0-only OR MIT
// The receiver's count of frames that the line lost.
#include "support/pair.hpp"
#include "support/traffic.hpp"
#include "unit/harness.hpp"

namespace pppcomp::testing {

// Hands a receiver the frames of a real sender, in any order.
class Shuffler {
public:
    explicit Shuffler(const lzs::Settings& settings)
        : options_(lzs_options(settings)),
          memory_(pppcomp_lzs_rx_size(options_.data(), options_.size())),
          rx_(pppcomp_lzs_rx_create(memory_.data(), options_.data(), options_.size())) {
        start();
    }

    void start() {
        REQUIRE(pppcomp_lzs_rx_start(rx_, options_.data(), options_.size()));
        tx_ = make_compressor(options_);
        frames_.clear();
    }

    // Frames are numbered from 0, as they were sent.
    Shuffler& deliver(const std::vector<usize>& numbers) {
        for (const usize number : numbers) {
            while (frames_.size() <= number)
                frames_.push_back(transmit(*tx_, hex("0021") + Octets(40), 1500));
            u8 packet[64];
            pppcomp_lzs_decompress(rx_, frames_[number].data(), frames_[number].size(), packet,
                                   sizeof(packet));
        }
        return *this;
    }

    // -1 if it cannot tell.
    int lost() const {
        unsigned count = 0;
        return pppcomp_lzs_rx_lost(rx_, &count) ? static_cast<int>(count) : -1;
    }

private:
    Octets options_;
    Octets memory_;
    pppcomp_lzs_rx* rx_;
    std::unique_ptr<Compressor> tx_;
    std::vector<Octets> frames_;
};

TEST_CASE("lzs_counts_gaps_less_late_frames") {
    const struct {
        std::vector<usize> order;
        int lost;
    } rows[] = {{{0, 1, 2}, 0},          {{0, 2, 3}, 1},       {{0, 5, 6, 8}, 5},
                {{0, 200, 300}, 298},    {{0, 2, 1}, 0},       {{0, 2, 1, 3}, 0},
                {{0, 3, 1, 2, 4}, 0},    {{0, 3, 2, 1, 4}, 0}, {{0, 3, 1, 4}, 1},
                {{0, 2, 1, 5}, 2},       {{0, 1, 1, 2}, 0},    {{0, 2, 2, 3, 5}, 2},
                {{0, 1, 2, 1, 3, 5}, 1}, {{0, 2, 1, 1, 3}, 0}};
    for (const lzs::Option option : {lzs::Option{0}, {1}, {1, PPPCOMP_LZS_EXTENDED}}) {
        for (const auto& row : rows) {
            CAPTURE(&row - rows);
            REQUIRE(Shuffler(lzs::Settings{option}).deliver(row.order).lost() == row.lost);
        }
    }
}

TEST_CASE("lzs_counts_losses_from_the_first_frame_and_across_starts") {
    Shuffler line(lzs::Settings{});
    REQUIRE(line.deliver({2, 3}).lost() == 2);
    line.start();
    REQUIRE(line.deliver({1, 0, 2, 4}).lost() == 3);
    // That may be a sender that does not number from the start.
    line.start();
    REQUIRE(line.deliver({100, 101}).lost() == 3);
}

TEST_CASE("lzs_counts_losses_in_every_history") {
    Shuffler line({{16}, 0, PPPCOMP_LZS_IN_TURN});
    Random random(1);
    int lost = 0;
    for (usize number = 0; number < 2100; number++) {
        if (number < 2000 && !random.below(10))
            lost++;
        else
            line.deliver({number});
    }
    REQUIRE(line.lost() == lost);
}

TEST_CASE("lzs_cannot_count_losses_without_sequence_numbers") {
    for (const u8 check : {PPPCOMP_LZS_NONE, PPPCOMP_LZS_LCB, PPPCOMP_LZS_CRC})
        REQUIRE(Shuffler(lzs::Settings{{0, check}}).deliver({0, 2}).lost() == -1);
}

} // namespace pppcomp::testing
