/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What the plugin's C files offer one another. */
#ifndef PPPCOMP_PPPD_PLUGIN_H
#define PPPCOMP_PPPD_PLUGIN_H

#include <linux/types.h>
#include <linux/ppp_defs.h>
#include <linux/ppp-comp.h>

#include <pppcomp/machine.h>

#include "compat.h"

/* hooks.c */
extern struct protent stock_ccp;
extern struct pppcomp_machine *machine;
int link_carries_ccp(void);

/* options.c */
void options_register(void);
void options_check(void);
void options_fill(struct pppcomp_machine_config *config, struct pppcomp_machine_extras *extras);

/* print.c */
int print_packet(unsigned char *packet, int len, printer_func printer, void *arg);

/* These three files each fill in their part of the machine's host. */
void host_fill(struct pppcomp_machine_host *host);
void unit_fill(struct pppcomp_machine_host *host);
void others_fill(struct pppcomp_machine_others *others);

/* unit.c */
int unit_idle(void *context, unsigned int *sent, unsigned int *received);

/* control.c */
int control_prepare(const unsigned char *options, unsigned int size, int transmit);
int control_hold(void *context, int hold);
int control_missed(void *context, unsigned char *list, unsigned int *packets);
int control_count(int transmit, struct pppcomp_stats *stats);

/* link.c */
void link_fill(struct pppcomp_machine_config *config);
void link_allow_short_protocol(void *context, int allow);

#endif
