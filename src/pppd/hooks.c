// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Turns what happens in pppd into the machine's events.  While the machine has
 * the link, pppd's own CCP stays closed and hears nothing.
 */
#include <stdlib.h>
#include <string.h>

#include "plugin.h"

#define EXPORTED __attribute__((visibility("default")))

extern EXPORTED char pppd_version[];
EXPORTED void plugin_init(void);

char pppd_version[] = PPPD_VERSION;

struct protent stock_ccp;
struct pppcomp_machine *machine;
static bool in_charge;
static int phase_now;

static const fsm_callbacks *stock_lcp;
static fsm_callbacks lcp_hooks;
static void (*stock_lcp_input)(int unit, unsigned char *p, int len);
static void (*next_snoop)(unsigned char *frame, int len);

static void open_machine(void)
{
	struct pppcomp_machine_extras extras = { control_hold, unit_idle, control_missed };
	struct pppcomp_machine_config config = { 0 };

	options_fill(&config, &extras);
	pppcomp_machine_extend(machine, &extras, sizeof(extras));
	link_fill(&config);
	config.mppe = ccp_wantoptions[0].mppe != 0;
	in_charge = pppcomp_machine_open(machine, &config);
	if (!in_charge)
		stock_ccp.open(0);
	totals_update(TOTALS_OPENED);
}

int machine_in_charge(void)
{
	return in_charge;
}

/*
 * A bundle's CCP outlasts the LCP of its first link.  While that negotiates or
 * authenticates again, pppd discards what comes for CCP, and we send nothing.
 */
int link_carries_ccp(void)
{
	return phase_now == PHASE_MASTER ||
	       (lcp_fsm[0].state == OPENED && phase_now > PHASE_AUTHENTICATE);
}

static void show_machine(int protocol, const unsigned char *packet, int len)
{
	unsigned char frame[2 + PPP_MRU] = { protocol >> 8, protocol };

	if (len > PPP_MRU)	/* more than pppd reads */
		return;
	/* The secrets file of a later authentication can still ask for MPPE. */
	if (in_charge && ccp_wantoptions[0].mppe && link_carries_ccp())
		open_machine();
	memcpy(frame + 2, packet, len);
	pppcomp_machine_input(machine, frame, 2 + len);
	totals_update(protocol == PPP_COMP ? TOTALS_ROUTINE : TOTALS_NEWS);
}

static void hook_input(int unit, unsigned char *p, int len)
{
	show_machine(PPP_CCP, p, len);
	if (!in_charge)
		stock_ccp.input(unit, p, len);
}

static void hook_datainput(int unit, unsigned char *p, int len)
{
	show_machine(PPP_COMP, p, len);
	if (!in_charge)
		stock_ccp.datainput(unit, p, len);
}

/* pppd gives a Protocol-Reject of 00FD to no protocol, and keeps Echo-Replies. */
static void hook_lcp_input(int unit, unsigned char *p, int len)
{
	show_machine(PPP_LCP, p, len);
	stock_lcp_input(unit, p, len);
}

/* Once a bundle's first link has gone, pppd gives its protocols nothing but LCP. */
static void hook_snoop(unsigned char *frame, int len)
{
	int protocol = PPP_PROTOCOL(frame);

	if (next_snoop)
		next_snoop(frame, len);
	if (phase_now == PHASE_MASTER && (protocol == PPP_CCP || protocol == PPP_COMP))
		show_machine(protocol, frame + PPP_HDRLEN, len - PPP_HDRLEN);
}

/*
 * Other plugins take the snoop hook, and some clear it, so we have it only while
 * it is needed.  If another has taken it from us since, that one calls ours.
 */
static void place_snoop(void)
{
	static bool snooping;

	if (snoop_recv_hook == hook_snoop) {
		snoop_recv_hook = next_snoop;
		snooping = 0;
	}
	if (phase_now == PHASE_MASTER && (!snooping || !snoop_recv_hook)) {
		next_snoop = snoop_recv_hook;
		snoop_recv_hook = hook_snoop;
		snooping = 1;
	}
}

static void hook_phase(void *unused, int entered)
{
	phase_now = entered;
	place_snoop();
	if (entered == PHASE_SERIALCONN)
		totals_begin_call();
	totals_update(TOTALS_NEWS);
}

/* IPCP goes down before CCP does, and starts ip-down at once. */
static void hook_ip_down(void *unused, int arg)
{
	totals_export();
}

static void hook_exit(void *unused, int status)
{
	record_close();
}

static void hook_open(int unit)
{
	fsm *f = &ccp_fsm[unit];

	/* SIGUSR2 comes here with noccp too, and on a link that joined a bundle. */
	if (!ccp_protent.enabled_flag || ppp_dev_fd < 0) {
		stock_ccp.open(unit);
		return;
	}
	if (in_charge && (f->flags & OPT_RESTART))
		pppcomp_machine_renegotiate(machine);
	else
		open_machine();
	if (in_charge)
		f->flags &= ~OPT_RESTART;
	totals_update(TOTALS_NEWS);
}

static void hook_lowerdown(int unit)
{
	pppcomp_machine_close(machine);
	in_charge = 0;
	stock_ccp.lowerdown(unit);
	totals_update(TOTALS_NEWS);
}

static void hook_protrej(int unit)
{
	if (!in_charge)
		stock_ccp.protrej(unit);
}

static void hook_lcp_up(fsm *f)
{
	stock_lcp->up(f);
	pppcomp_machine_link_changed(machine);
}

static void hook_lcp_down(fsm *f)
{
	totals_export();	/* for ipv6-down and auth-down */
	stock_lcp->down(f);
	pppcomp_machine_link_changed(machine);
}

void plugin_init(void)
{
	struct pppcomp_machine_host host = { 0 };
	void *memory;

	if (machine)	/* named twice, perhaps in two options files */
		return;
	memory = malloc(pppcomp_machine_size());
	if (!memory)
		fatal("No memory for the LZS plugin");
	host_fill(&host);
	unit_fill(&host);
	others_fill(&host.others);
	host.allow_short_protocol = link_allow_short_protocol;
	machine = pppcomp_machine_create(memory, &host);

	stock_ccp = ccp_protent;
	ccp_protent.open = hook_open;
	ccp_protent.lowerdown = hook_lowerdown;
	ccp_protent.input = hook_input;
	ccp_protent.datainput = hook_datainput;
	ccp_protent.protrej = hook_protrej;
	ccp_protent.printpkt = print_packet;
	ccp_protent.check_options = options_check;

	stock_lcp = lcp_fsm[0].callbacks;
	lcp_hooks = *stock_lcp;
	lcp_hooks.up = hook_lcp_up;
	lcp_hooks.down = hook_lcp_down;
	lcp_fsm[0].callbacks = &lcp_hooks;
	stock_lcp_input = lcp_protent.input;
	lcp_protent.input = hook_lcp_input;

	ppp_add_notify(NF_PHASE_CHANGE, hook_phase, NULL);
	ppp_add_notify(NF_IP_DOWN, hook_ip_down, NULL);
	ppp_add_notify(NF_EXIT, hook_exit, NULL);
	options_register();
}
