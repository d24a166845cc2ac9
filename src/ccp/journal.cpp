// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "ccp/journal.hpp"

namespace pppcomp::ccp {
namespace {

void log_option(const Host& host, lzs::Option option, const char* direction) {
    host.log_always(PPPCOMP_CCP_NOTICE, "Stac LZS (histories %d, check %s)%s compression enabled",
                    option.histories, lzs::check_name(option.check), direction);
}

} // namespace

void log_agreed(const Host& host, Negotiator::Choice in, Negotiator::Choice out) {
    if (in.chosen && out.chosen && in.option == out.option)
        return log_option(host, in.option, "");
    if (in.chosen)
        log_option(host, in.option, " receive");
    if (out.chosen)
        log_option(host, out.option, " transmit");
}

void log_totals(Host& host, const char* direction, const pppcomp_ccp_totals& totals,
                unsigned resets) {
    if (!totals.option)
        return;
    const unsigned hundredths =
        totals.wire ? (u64{totals.plain} * 100 + totals.wire / 2) / totals.wire : 100;
    host.log(PPPCOMP_CCP_NOTICE, "%s %s: ratio %u.%02u, resets %u",
             name_of(method_of_type(totals.option)), direction, hundredths / 100, hundredths % 100,
             resets);
}

} // namespace pppcomp::ccp

const char* pppcomp_ccp_check_name(unsigned check) {
    return pppcomp::lzs::check_name(check);
}
