/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * The totals of a call, which the plugin keeps and `pppcomp status` shows.  This
 * folder is C for the one, and also compiles as C++ for the other.
 *
 * The kernel has no such totals.  The interface counts what goes into the
 * compressor, and a state's counters vanish with it.  So the plugin adds up what
 * each reading shows beyond the last, and takes one before any state is lost.
 * It publishes the totals with the last reading.  The command takes a reading of
 * its own and does the same sum, so it is up to date while pppd sleeps.
 */
#ifndef PPPCOMP_LEDGER_LEDGER_H
#define PPPCOMP_LEDGER_LEDGER_H

#include <net/if.h>

#include "netlink.h"

#define LEDGER_FOLDER	"/var/run/pppcomp"
#define LEDGER_PATH_SIZE	64

/* Octets include a two-octet protocol for each packet. */
struct ledger_traffic {
	uint64_t before;
	uint64_t after;
	uint64_t packets;
};

/* Where a state's counters came from. */
enum ledger_source {
	LEDGER_NOWHERE,
	LEDGER_CHANNEL,
	LEDGER_IOCTL,	/* They are 32 bits wide, and may start over at an Ack. */
};

/* The kernel's counters for one direction. */
struct ledger_reading {
	struct ledger_traffic interface;
	struct ledger_traffic state;
	uint32_t lost;
	uint8_t counts_lost;
	uint8_t source;
	uint8_t running;	/* Every packet goes through the state. */
	uint8_t is_deflate;
};

struct ledger_direction {
	struct ledger_reading last;
	struct ledger_traffic traffic;
	uint64_t lost;
	uint64_t discarded;
	uint64_t resets;
	uint8_t lost_is_estimate;
	uint8_t option[7];	/* This and the next are the machine's. */
	char reason[96];
};

/* It has one layout for programs of 32 and 64 bits, and no padding. */
struct ledger {
	uint32_t seal;
	uint32_t unit;
	uint64_t next_try;	/* milliseconds of CLOCK_MONOTONIC, or 0 */
	uint32_t round_trip;
	char state[12];
	struct ledger_direction directions[2];	/* received, and sent */
};

/* ledger.c */

void ledger_advance(struct ledger_direction *direction, const struct ledger_reading *now);
/* A sum of the rest, which a record that is half written or of another layout fails. */
uint32_t ledger_seal(const struct ledger *ledger);
/*
 * The file for an interface of our network namespace; returns 0 if that is not
 * known.  A record is live while its file is locked for writing.
 */
int ledger_path(char path[LEDGER_PATH_SIZE], int ifindex);

/* readings.c */

struct ledger_interface {
	int index;
	char name[IF_NAMESIZE];
	struct ledger_traffic traffic[2];
};

/* Asks a NETLINK_ROUTE socket about one interface, or with 0 about all. */
int ledger_ask_interfaces(int fd, int index, netlink_take *take, void *result);
/* Returns 0, and leaves @interface alone, unless the message is about one of PPP's. */
int ledger_parse_interface(const struct nlmsghdr *message, struct ledger_interface *interface);

/* Each of these fills in what a state says: one of the control channel's, or any other. */
void ledger_parse_state(const struct nlmsghdr *message, struct ledger_reading *reading);
void ledger_read_state(const char *interface, int transmit, struct ledger_reading *reading);

/* SIOCGPPPSTATS or SIOCGPPPCSTATS.  Returns 0 if it fails. */
int ledger_ioctl(const char *interface, int command, void *statistics);

#endif
