/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What the plugin's C files offer one another. */
#ifndef PPPCOMP_PPPD_PLUGIN_H
#define PPPCOMP_PPPD_PLUGIN_H

#include <linux/types.h>
#include <linux/ppp_defs.h>
#include <linux/ppp-comp.h>

#include <pppcomp/ccp.h>

#include "compat.h"

/* hooks.c */
extern struct protent stock_ccp;
extern struct pppcomp_ccp *machine;

/* options.c */
void options_register(void);
void options_check(void);
void options_fill(struct pppcomp_ccp_config *config);

/* print.c */
int print_packet(unsigned char *packet, int len, printer_func printer, void *arg);

/* host.c */
extern const struct pppcomp_ccp_host pppd_host;

/* link.c */
void link_fill(struct pppcomp_ccp_config *config);
void link_set_bundle_mru(void);
void link_allow_short_protocol(int allow);
void link_totals(struct pppcomp_ccp_totals *received,
		 struct pppcomp_ccp_totals *sent);
void link_stop_compression(void);

#endif
