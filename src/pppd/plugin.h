/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What the plugin's C files offer one another. */
#ifndef PPPCOMP_PPPD_PLUGIN_H
#define PPPCOMP_PPPD_PLUGIN_H

#include <linux/types.h>
#include <linux/ppp_defs.h>
#include <linux/ppp-comp.h>

#include <pppcomp/machine.h>

#include "compat.h"
#include "ledger/ledger.h"

/* hooks.c */
extern struct protent stock_ccp;
extern struct pppcomp_machine *machine;
int link_carries_ccp(void);
int machine_in_charge(void);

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

/* host.c */
unsigned long long host_milliseconds(void *context);

/* unit.c */
int unit_idle(void *context, unsigned int *sent, unsigned int *received);

/* control.c */
int control_prepare(const unsigned char *options, unsigned int size, int transmit);
int control_hold(void *context, int hold);
int control_missed(void *context, unsigned char *list, unsigned int *packets);
int control_count(int transmit, struct pppcomp_stats *stats);
int control_read(int transmit, struct ledger_reading *reading);

/* totals.c */
enum totals_event {
	TOTALS_ROUTINE,	/* a timer or a discarded frame, of which there may be many */
	TOTALS_NEWS,
	TOTALS_OPENED,
};

/* Before anything that may replace or free a state. */
void totals_bank(void);
/* After each call of the machine. */
void totals_update(enum totals_event event);
void totals_begin_call(void);
/* Before pppd starts a script that ends a call. */
void totals_export(void);

/* record.c */
void record_open(int ifindex);
/* Returns 0 if there is nothing new to write. */
int record_write(struct ledger *ledger);
void record_close(void);

/* link.c */
void link_fill(struct pppcomp_machine_config *config);
void link_make_room(unsigned int mru);
void link_allow_short_protocol(void *context, int allow);

#endif
