// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Turns what happens in pppd into the machine's events.  While the machine has
 * the link, pppd's own CCP stays closed and hears nothing.
 */
#include <stdlib.h>

#include "plugin.h"

#define EXPORTED __attribute__((visibility("default")))

extern EXPORTED char pppd_version[];
EXPORTED void plugin_init(void);

char pppd_version[] = PPPD_VERSION;

struct protent stock_ccp;
struct pppcomp_machine *machine;
static bool in_charge;

static const fsm_callbacks *stock_lcp;
static fsm_callbacks lcp_hooks;
static void (*next_snoop)(unsigned char *frame, int len);

static void open_machine(void)
{
	struct pppcomp_machine_config config = { 0 };

	options_fill(&config);
	link_fill(&config);
	config.mppe = ccp_wantoptions[0].mppe != 0;
	in_charge = pppcomp_machine_open(machine, &config);
	if (!in_charge)
		stock_ccp.open(0);
}

/*
 * Only here is everything seen: pppd gives a Protocol-Reject of 00FD to no
 * protocol, and discards a bundle's CCP while its own link's LCP is down.
 */
static void hook_snoop(unsigned char *frame, int len)
{
	if (next_snoop)
		next_snoop(frame, len);
	/* A later authentication, through RADIUS, can still ask for MPPE. */
	if (in_charge && ccp_wantoptions[0].mppe)
		open_machine();
	pppcomp_machine_input(machine, frame + 2, len - 2);
}

static void hook_open(int unit)
{
	static bool snooping;
	fsm *f = &ccp_fsm[unit];

	/* SIGUSR2 comes here with noccp too, and on a link that joined a bundle. */
	if (f->state == INITIAL || ppp_dev_fd < 0) {
		stock_ccp.open(unit);
		return;
	}
	/* Not sooner, so that no other plugin can take the hook from us. */
	if (!snooping) {
		snooping = 1;
		next_snoop = snoop_recv_hook;
		snoop_recv_hook = hook_snoop;
	}
	if (in_charge && (f->flags & OPT_RESTART))
		pppcomp_machine_renegotiate(machine);
	else
		open_machine();
	if (in_charge)
		f->flags &= ~OPT_RESTART;
}

static void hook_lowerdown(int unit)
{
	pppcomp_machine_close(machine);
	in_charge = 0;
	stock_ccp.lowerdown(unit);
}

static void hook_input(int unit, unsigned char *p, int len)
{
	if (!in_charge)
		stock_ccp.input(unit, p, len);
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
	ccp_protent.protrej = hook_protrej;
	ccp_protent.printpkt = print_packet;
	ccp_protent.check_options = options_check;

	stock_lcp = lcp_fsm[0].callbacks;
	lcp_hooks = *stock_lcp;
	lcp_hooks.up = hook_lcp_up;
	lcp_hooks.down = hook_lcp_down;
	lcp_fsm[0].callbacks = &lcp_hooks;

	options_register();
}
