// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "status/status.hpp"

#include <algorithm>
#include <cstdio>
#include <stdexcept>
#include <unistd.h>

#include "hosted/printable.hpp"
#include "status/print.hpp"

namespace pppcomp::status {
namespace {

constexpr unsigned kWatchSeconds = 1;

// Leaves only the link that was asked for. Once that has been seen, it may change its name.
class Filter {
public:
    explicit Filter(std::string name) : name_(std::move(name)) {}

    Links apply(Links links) {
        if (name_.empty())
            return links;
        auto found = std::ranges::find(links, name_, &Link::name);
        if (found == links.end())
            found = std::ranges::find(links, index_, &Link::index);
        if (found == links.end())
            return {};
        index_ = found->index;
        return {*found};
    }

private:
    std::string name_;
    int index_ = 0;
};

} // namespace

std::optional<Request> parse_request(int argc, char** argv) {
    Request request;
    bool named = false;
    for (int at = 1; at < argc; at++) {
        const std::string word = argv[at];
        if (word == "--json" || word == "-j")
            request.json = true;
        else if (word == "--watch" || word == "-w")
            request.watch = true;
        else if (!named && word != "status")
            break;
        else if (!named)
            named = true;
        else if (word == "--help" || word == "-h")
            request.help = true;
        else if (word.starts_with('-'))
            request.error = "status takes --json and --watch, not " + printable(word);
        else if (word.empty() || !request.interface.empty())
            request.error = "status takes the name of one interface, or none";
        else
            request.interface = word;
    }
    return named ? std::optional(request) : std::nullopt;
}

void show(const Request& request) {
    const std::string named =
        request.interface.empty() ? "" : " named " + printable(request.interface);
    const bool redraws = request.watch && isatty(STDOUT_FILENO);
    for (Filter filter(request.interface);; sleep(kWatchSeconds)) {
        const Links links = filter.apply(survey());
        if (links.empty() && !named.empty() && !request.watch)
            throw std::runtime_error("there is no PPP link" + named);
        if (request.json) {
            print_json(links);
        } else {
            std::fputs(redraws ? "\033[H\033[J" : "", stdout);
            if (links.empty())
                std::printf("There is no PPP link%s.\n", named.c_str());
            print_text(links);
            std::fputs(request.watch && !redraws ? "\n" : "", stdout);
        }
        if (!request.watch || std::fflush(stdout) != 0)
            return;
    }
}

} // namespace pppcomp::status
