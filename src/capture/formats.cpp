// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "capture/formats.hpp"

#include "capture/foreign.hpp"
#include "capture/pcap.hpp"
#include "capture/pcapng.hpp"
#include "capture/recording.hpp"

namespace pppcomp::capture {
namespace {

constexpr usize kHeadSize = 24;

bool capture_begins(Bytes head) {
    return PcapReader::begins(head) || PcapngReader::begins(head);
}

class JoinedReader final : public FrameSource {
public:
    explicit JoinedReader(Input& input) : input_(input) { open(); }

    bool next(Frame& frame) override {
        while (reader_ || !input_.at_end()) {
            try {
                if (!reader_)
                    open();
                if (reader_->next(frame)) {
                    input_.count_frame();
                    return true;
                }
                input_.enter_gzip();
            } catch (const Error&) {
                if (!first_error_)
                    first_error_ = std::current_exception();
                skip_to_next_file();
            }
            reader_ = nullptr;
        }
        if (first_error_)
            std::rethrow_exception(first_error_);
        input_.check_stream();
        return false;
    }

private:
    void open() {
        opened_at_ = input_.position();
        const Bytes head = input_.peek(kHeadSize);
        in_recording_ = RecordingReader::recognises(head);
        if (in_recording_)
            reader_ = std::make_unique<RecordingReader>(input_);
        else if (PcapReader::recognises(head))
            reader_ = std::make_unique<PcapReader>(input_);
        else if (PcapngReader::recognises(head))
            reader_ = std::make_unique<PcapngReader>(input_);
        else
            throw foreign_file(input_);
    }

    void skip_to_next_file() {
        const auto begins = [&] {
            return capture_begins(input_.peek(kHeadSize)) ||
                   (in_recording_ && RecordingReader::call_begins(input_, 0));
        };
        while (!input_.at_end() && (input_.position() == opened_at_ || !begins()))
            input_.skip(1);
    }

    Input& input_;
    std::unique_ptr<FrameSource> reader_;
    u64 opened_at_ = 0;
    bool in_recording_ = false;
    std::exception_ptr first_error_;
};

} // namespace

bool is_capture(Input& input) {
    const Bytes head = input.peek(kHeadSize);
    return PcapReader::recognises(head) || PcapngReader::recognises(head);
}

std::unique_ptr<FrameSource> open_source(Input& input) {
    return std::make_unique<JoinedReader>(input);
}

bool file_ends(Input& input, usize at) {
    const Bytes head = input.peek_at(at, kHeadSize);
    if (head.empty())
        return input.peek(at).size() == at;
    return capture_begins(head) || Stream::is_gzip(head);
}

std::optional<usize> find_capture(Input& input, usize size) {
    const Bytes ahead = input.peek(min(size, kMaxRecord) + kHeadSize);
    for (usize at = 1; at < min(size, ahead.size()); at++) {
        if (capture_begins(ahead.from(at)))
            return at;
    }
    return std::nullopt;
}

} // namespace pppcomp::capture
