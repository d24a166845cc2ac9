// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Keeps the ledger that ledger/ledger.h describes, for as long as pppd has a
 * unit.  It sets no timer, and works only when pppd is awake for the machine.
 */
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>

#include "plugin.h"

#include <linux/ppp-ioctl.h>

/* In milliseconds.  Readings are taken so that no counter wraps unseen. */
#define READING_INTERVAL	10000
#define ROUTINE_INTERVAL	1000

static struct ledger ledger;
static bool has_unit;
static int ifindex;
static int route = -1;

static unsigned long long read_at, published_at;
static bool reading_due;
static struct pppcomp_machine_status last_status;
static bool kernel_counts_lost;	/* for what is received, as of last_status */

static int is_running(int flags, int transmit)
{
	int stopped = transmit ? 0 : SC_DC_ERROR | SC_DC_FERROR;
	int runs = transmit ? SC_COMP_RUN : SC_DECOMP_RUN;

	return machine_in_charge() && (flags & (runs | stopped)) == runs;
}

static int unit_flags(void)
{
	int flags;

	return ioctl(ppp_dev_fd, PPPIOCGFLAGS, &flags) < 0 ? 0 : flags;
}

static void take_interface(const struct nlmsghdr *message, void *result)
{
	ledger_parse_interface(message, result);
}

static void take_reading(void)
{
	struct ledger_interface interface = { 0 };
	int flags = unit_flags();
	int transmit;

	if (route < 0)
		route = netlink_open(NETLINK_ROUTE, NULL);
	if (ifindex)
		ledger_ask_interfaces(route, ifindex, take_interface, &interface);
	for (transmit = 0; transmit < 2; transmit++) {
		struct ledger_direction *direction = &ledger.directions[transmit];
		struct ledger_reading now = {
			.interface = interface.index ? interface.traffic[transmit] :
						       direction->last.interface,
			.running = is_running(flags, transmit),
		};

		/* pppd's own CCP replaces states without a word. */
		if (machine_in_charge() && !control_read(transmit, &now))
			ledger_read_state(interface.name, transmit, &now);
		ledger_advance(direction, &now);
	}
	read_at = host_milliseconds(NULL);
}

/* pppd knows the interface only by the name that it had at first. */
static bool follow_unit(void)
{
	if (has_unit == (ppp_dev_fd >= 0))
		return has_unit;
	has_unit = !has_unit;
	record_close();
	if (has_unit) {
		ledger = (struct ledger){ .unit = ppp_ifunit() };
		ifindex = (int)if_nametoindex(ppp_ifname());
		reading_due = 1;
		record_open(ifindex);
	}
	return has_unit;
}

void totals_bank(void)
{
	if (!follow_unit())
		return;
	take_reading();
	reading_due = 1;	/* for the new state's zeros */
}

static void set_text(char *field, size_t size, const char *text)
{
	memset(field, 0, size);
	if (text)
		memcpy(field, text, strnlen(text, size - 1));
}

static void take_direction(struct ledger_direction *to, const struct pppcomp_machine_direction *now,
			   const struct pppcomp_machine_direction *last, bool add_losses)
{
	const char *reason = ccp_protent.enabled_flag ? now->reason : "the noccp option is set";

	to->resets += now->resets - last->resets;
	to->discarded += now->discarded - last->discarded;
	if (add_losses)
		to->lost += now->losses - last->losses;
	memcpy(to->option, now->option, sizeof(now->option));
	set_text(to->reason, sizeof(to->reason), reason);
}

/* Returns whether it was time for a reading. */
static bool catch_up(void)
{
	struct ledger_direction *received = &ledger.directions[0], *sent = &ledger.directions[1];
	struct pppcomp_machine_status status;
	int flags = unit_flags();
	bool due;

	pppcomp_machine_get_status(machine, &status, sizeof(status));
	due = reading_due || status.state != last_status.state ||
	      is_running(flags, 0) != received->last.running ||
	      is_running(flags, 1) != sent->last.running ||
	      host_milliseconds(NULL) - read_at >= READING_INTERVAL;
	if (due)
		take_reading();
	reading_due = 0;

	take_direction(received, &status.received, &last_status.received, !kernel_counts_lost);
	take_direction(sent, &status.sent, &last_status.sent, 1);
	set_text(ledger.state, sizeof(ledger.state), status.state);
	ledger.round_trip = status.round_trip;
	ledger.next_try = status.next_try;
	last_status = status;
	kernel_counts_lost = received->last.counts_lost;
	return due;
}

void totals_update(enum totals_event event)
{
	unsigned long long now = host_milliseconds(NULL);

	/* The machine's counts may have started over. */
	if (event == TOTALS_OPENED)
		pppcomp_machine_get_status(machine, &last_status, sizeof(last_status));
	if (!follow_unit())
		return;
	if ((catch_up() || event != TOTALS_ROUTINE || now - published_at >= ROUTINE_INTERVAL) &&
	    record_write(&ledger))
		published_at = now;
}

static void visit_variables(void (*use)(char *name, uint64_t value))
{
	static const char *const names[] = {
		"BYTES_BEFORE", "BYTES_AFTER", "PACKETS", "LOST", "DISCARDED", "RESETS"
	};
	unsigned int transmit, i;
	char name[32];

	for (transmit = 0; transmit < 2; transmit++) {
		const struct ledger_direction *from = &ledger.directions[transmit];
		const uint64_t values[] = {
			from->traffic.before, from->traffic.after, from->traffic.packets,
			from->lost, from->discarded, from->resets
		};

		for (i = 0; i < sizeof(names) / sizeof(*names); i++) {
			snprintf(name, sizeof(name), "PPPCOMP_%s_%s", transmit ? "SENT" : "RCVD",
				 names[i]);
			use(name, values[i]);
		}
	}
}

static void set_variable(char *name, uint64_t value)
{
	char text[24];

	snprintf(text, sizeof(text), "%llu", (unsigned long long)value);
	ppp_script_setenv(name, text, 0);
}

static void unset_variable(char *name, uint64_t value)
{
	ppp_script_unsetenv(name);
}

void totals_export(void)
{
	if (!follow_unit())
		return;
	reading_due = 1;
	totals_update(TOTALS_NEWS);
	visit_variables(set_variable);
}

/* A unit that dials on demand lasts for many calls. */
void totals_begin_call(void)
{
	int transmit;

	visit_variables(unset_variable);
	totals_bank();
	for (transmit = 0; transmit < 2; transmit++)
		ledger.directions[transmit] = (struct ledger_direction){
			.last = ledger.directions[transmit].last
		};
}
