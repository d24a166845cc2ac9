// SPDX-License-Identifier: GPL-2.0-only OR MIT
// pppcomp/ccp.h: LZS for a host that runs CCP's automaton itself. The plugin uses the machine.
#include "compat/recovery.hpp"

namespace pppcomp::ccp {
namespace {

constexpr unsigned kMaxStalls = 5;

class Session {
public:
    explicit Session(const pppcomp_ccp_host& calls) : host_(calls) {}

    Negotiator& negotiator() { return negotiator_; }
    const Negotiator& negotiator() const { return negotiator_; }
    Recovery& recovery() { return recovery_; }

    bool open(const Config& config) {
        config_ = config;
        rounds_ = stalls_ = 0;
        return negotiator_.open();
    }

    bool admit(unsigned code) {
        if (code != kConfigureRequest && code != kConfigureNak && code != kConfigureReject)
            return true;
        if (rounds_ < kMaxRounds && ++rounds_ == kMaxRounds)
            host_.give_up("CCP negotiation does not converge");
        return rounds_ < kMaxRounds;
    }

    void up() {
        up_ = true;
        rounds_ = requests_seen_ = acks_seen_ = 0;
        if (receives())
            recovery_.start(negotiator_.receiving().option);
        if ((receives() || negotiator_.sending().chosen) && host_.may_log())
            log_agreed(host_, negotiator_.receiving(), negotiator_.sending());
    }

    void down(const pppcomp_ccp_totals& received, const pppcomp_ccp_totals& sent) {
        up_ = false;
        recovery_.stop();
        log_totals(host_, "receive", received, receives() ? recovery_.failures() : acks_seen_);
        log_totals(host_, "transmit", sent, requests_seen_);
    }

    bool reset(const Message& message) {
        if (!up_)
            return false;
        if (message.code == kResetRequest) {
            requests_seen_++;
            if (negotiator_.sending().chosen)
                reset_lzs_sender(host_, negotiator_.sending().option, message,
                                 config_.bare_reset_ack, config_.magic_number);
            return negotiator_.sending().chosen;
        }
        if (message.code != kResetAck)
            return false;
        acks_seen_++;
        if (receives())
            recovery_.take_ack(message);
        return receives();
    }

    bool discarded(Bytes data) {
        if (!up_ || !receives())
            return false;
        if (lzs::Report::heads(data)) {
            recovery_.take_report(lzs::Report::read(data));
        } else if (++stalls_ > kMaxStalls) {
            host_.give_up("the kernel keeps stopping the decompressor");
        } else {
            // The frame itself: ppp_generic has stopped calling us, as it does when memory is
            // short.
            host_.log(PPPCOMP_CCP_WARNING,
                      "Stac LZS: the kernel stopped the decompressor; negotiating again");
            host_.renegotiate();
        }
        return true;
    }

private:
    bool receives() const { return negotiator_.receiving().chosen; }

    SessionHost host_;
    Config config_ = {};
    Negotiator negotiator_{host_, config_};
    Recovery recovery_{host_};
    bool up_ = false;
    unsigned rounds_ = 0;
    unsigned stalls_ = 0;
    unsigned requests_seen_ = 0;
    unsigned acks_seen_ = 0;
};

} // namespace
} // namespace pppcomp::ccp

using namespace pppcomp;

struct pppcomp_ccp : ccp::Session {
    using Session::Session;
};

unsigned pppcomp_ccp_size() {
    return sizeof(pppcomp_ccp);
}

pppcomp_ccp* pppcomp_ccp_create(void* memory, const pppcomp_ccp_host* host) {
    Arena arena(memory);
    return new (arena) pppcomp_ccp(*host);
}

int pppcomp_ccp_open(pppcomp_ccp* ccp, const pppcomp_ccp_config* config) {
    return ccp->open(*config);
}

int pppcomp_ccp_admit(pppcomp_ccp* ccp, unsigned code) {
    return ccp->admit(code);
}

void pppcomp_ccp_restart(pppcomp_ccp* ccp) {
    ccp->negotiator().restart_request();
    ccp->negotiator().restart_answers();
}

unsigned pppcomp_ccp_request(pppcomp_ccp* ccp, u8* option) {
    return ccp->negotiator().request({option, PPPCOMP_LZS_OPTION_SIZE});
}

int pppcomp_ccp_receives(const pppcomp_ccp* ccp) {
    return ccp->negotiator().receiving().chosen;
}

int pppcomp_ccp_is_ack(const pppcomp_ccp* ccp, const u8* options, unsigned size) {
    return ccp->negotiator().is_ack({options, size});
}

void pppcomp_ccp_nak(pppcomp_ccp* ccp, const u8* options, unsigned size) {
    ccp->negotiator().take_nak({options, size});
}

void pppcomp_ccp_reject(pppcomp_ccp* ccp) {
    ccp->negotiator().take_reject();
}

unsigned pppcomp_ccp_answer(pppcomp_ccp* ccp, u8* options, unsigned* size, int may_nak) {
    const ccp::Negotiator::Reply reply = ccp->negotiator().answer({options, *size}, may_nak);
    if (reply.code)
        *size = reply.size;
    return reply.code;
}

int pppcomp_ccp_sends(const pppcomp_ccp* ccp) {
    return ccp->negotiator().sending().chosen;
}

int pppcomp_ccp_sends_extended(const pppcomp_ccp* ccp) {
    return pppcomp_ccp_sends(ccp) && ccp->negotiator().sending().option.extended();
}

void pppcomp_ccp_up(pppcomp_ccp* ccp) {
    ccp->up();
}

void pppcomp_ccp_down(pppcomp_ccp* ccp, const pppcomp_ccp_totals* received,
                      const pppcomp_ccp_totals* sent) {
    ccp->down(*received, *sent);
}

int pppcomp_ccp_reset(pppcomp_ccp* ccp, unsigned code, unsigned id, const u8* data, unsigned size) {
    return ccp->reset({static_cast<u8>(code), static_cast<u8>(id), {data, size}});
}

int pppcomp_ccp_discarded(pppcomp_ccp* ccp, const u8* data, unsigned size) {
    return ccp->discarded({data, size});
}

void pppcomp_ccp_timeout(pppcomp_ccp* ccp, unsigned history) {
    ccp->recovery().timeout(history);
}
