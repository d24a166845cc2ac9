// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Puts the LZS machine in front of pppd's CCP.  Each hook asks the machine
 * first, and otherwise does what pppd would have done.
 */
#include <stdlib.h>
#include <string.h>

#include "plugin.h"

#define EXPORTED __attribute__((visibility("default")))

extern EXPORTED char pppd_version[];
EXPORTED void plugin_init(void);

char pppd_version[] = PPPD_VERSION;

struct protent stock_ccp;
struct pppcomp_ccp *machine;
static fsm_callbacks *stock;
static fsm_callbacks hooks;

static int hooked(void)
{
	return ccp_fsm[0].callbacks == &hooks;
}

static void hook_resetci(fsm *f)
{
	stock->resetci(f);
	pppcomp_ccp_restart(machine);
}

/* pppd takes this as an upper bound. */
static int hook_cilen(fsm *f)
{
	return stock->cilen(f) + PPPCOMP_LZS_OPTION_SIZE;
}

static void hook_addci(fsm *f, unsigned char *p, int *len)
{
	*len = (int)pppcomp_ccp_request(machine, p);
	if (!*len)
		stock->addci(f, p, len);
}

static int hook_ackci(fsm *f, unsigned char *p, int len)
{
	if (!pppcomp_ccp_receives(machine))
		return stock->ackci(f, p, len);
	return pppcomp_ccp_is_ack(machine, p, len);
}

static int hook_nakci(fsm *f, unsigned char *p, int len, int as_reject)
{
	if (!pppcomp_ccp_receives(machine))
		return stock->nakci(f, p, len, as_reject);
	if (as_reject)
		pppcomp_ccp_reject(machine);
	else
		pppcomp_ccp_nak(machine, p, len);
	return 1;
}

static int hook_rejci(fsm *f, unsigned char *p, int len)
{
	if (!pppcomp_ccp_receives(machine))
		return stock->rejci(f, p, len);
	pppcomp_ccp_reject(machine);
	return 1;
}

static int hook_reqci(fsm *f, unsigned char *p, int *len, int dont_nak)
{
	unsigned int size = *len;
	int code = (int)pppcomp_ccp_answer(machine, p, &size, !dont_nak);

	if (!code)
		return stock->reqci(f, p, len, dont_nak);
	*len = (int)size;
	return code;
}

/* pppd logs the directions that are left in its own records. */
static void hook_up(fsm *f)
{
	static const ccp_options lzs = { .method = PPPCOMP_LZS_OPTION };

	if (pppcomp_ccp_receives(machine))
		ccp_gotoptions[0] = lzs;
	if (pppcomp_ccp_sends(machine))
		ccp_hisoptions[0] = lzs;
	if (pppcomp_ccp_sends_extended(machine))
		link_allow_short_protocol(0);
	stock->up(f);
	pppcomp_ccp_up(machine);
}

static void hook_down(fsm *f)
{
	struct pppcomp_ccp_totals received, sent;

	link_totals(&received, &sent);
	pppcomp_ccp_down(machine, &received, &sent);
	stock->down(f);
	if (pppcomp_ccp_sends_extended(machine))
		link_allow_short_protocol(1);
}

static int hook_extcode(fsm *f, int code, int id, unsigned char *p, int len)
{
	return pppcomp_ccp_reset(machine, code, id, p, len) ||
	       stock->extcode(f, code, id, p, len);
}

/*
 * MPPE is negotiated by CCP too, and LZS in its place would be a clear link.
 * This is decided here, since authentication can still turn MPPE on.
 */
static void hook_open(int unit)
{
	struct pppcomp_ccp_config config = { 0 };
	fsm *f = &ccp_fsm[unit];

	if (ccp_wantoptions[unit].mppe || ccp_allowoptions[unit].mppe) {
		info("Stac LZS is not used together with MPPE");
		f->callbacks = stock;
		stock_ccp.open(unit);
		return;
	}

	/* SIGUSR2 opens CCP again, and what is running must be taken down first. */
	if (hooked() && f->state >= REQSENT) {
		fsm_open(f);
		return;
	}

	f->callbacks = &hooks;
	options_fill(&config);
	link_fill(&config);
	link_set_bundle_mru();
	if (!pppcomp_ccp_open(machine, &config)) {
		stock_ccp.open(unit);
		return;
	}
	/* pppd would stay silent if it had no method of its own. */
	ccp_flags_set(unit, 1, 0);
	f->flags &= ~OPT_SILENT;
	fsm_open(f);
}

static void hook_input(int unit, unsigned char *p, int len)
{
	int code = hooked() && len > 0 ? p[0] : 0;

	if (code && !pppcomp_ccp_admit(machine, code))
		return;
	/* With no method of its own, pppd would close CCP on this. */
	if (code == TERMACK && pppcomp_ccp_receives(machine))
		fsm_input(&ccp_fsm[unit], p, len);
	else
		stock_ccp.input(unit, p, len);
}

static void hook_datainput(int unit, unsigned char *p, int len)
{
	if (!hooked() || !pppcomp_ccp_discarded(machine, p, len))
		stock_ccp.datainput(unit, p, len);
}

/* Go down while the kernel still has the totals. */
static void hook_protrej(int unit)
{
	if (hooked())
		fsm_lowerdown(&ccp_fsm[unit]);
	stock_ccp.protrej(unit);
}

static void hook_close(int unit, char *reason)
{
	stock_ccp.close(unit, reason);
	if (hooked())
		link_stop_compression();
}

void plugin_init(void)
{
	void *memory;

	if (machine)	/* named twice, perhaps in two options files */
		return;
	memory = malloc(pppcomp_ccp_size());
	if (!memory)
		fatal("No memory for the LZS plugin");
	machine = pppcomp_ccp_create(memory, &pppd_host);

	stock = ccp_fsm[0].callbacks;
	hooks = *stock;
	hooks.resetci = hook_resetci;
	hooks.cilen = hook_cilen;
	hooks.addci = hook_addci;
	hooks.ackci = hook_ackci;
	hooks.nakci = hook_nakci;
	hooks.rejci = hook_rejci;
	hooks.reqci = hook_reqci;
	hooks.up = hook_up;
	hooks.down = hook_down;
	hooks.extcode = hook_extcode;

	stock_ccp = ccp_protent;
	ccp_protent.open = hook_open;
	ccp_protent.close = hook_close;
	ccp_protent.input = hook_input;
	ccp_protent.datainput = hook_datainput;
	ccp_protent.protrej = hook_protrej;
	ccp_protent.printpkt = print_packet;
	ccp_protent.check_options = options_check;

	options_register();
}
