// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "ledger.h"

#include <stdio.h>
#include <sys/stat.h>

/* Changes with the layout. */
#define LEDGER_VERSION	1

static uint64_t excess(uint64_t count, uint64_t over)
{
	return count > over ? count - over : 0;
}

/* What a state has counted between two readings.  Returns 0 if they are not of one count. */
static int state_gain(const struct ledger_reading *last, const struct ledger_reading *now,
		      struct ledger_traffic *gain)
{
	uint64_t mask = now->source == LEDGER_IOCTL ? UINT32_MAX : UINT64_MAX;

	gain->before = (now->state.before - last->state.before) & mask;
	gain->after = (now->state.after - last->state.after) & mask;
	gain->packets = now->state.packets - last->state.packets;
	/* No packet has 64 KiB, so that tells octets that started over from those that wrapped. */
	return now->source == last->source && now->state.packets >= last->state.packets &&
	       (gain->before | gain->after) >> 16 <= gain->packets;
}

/*
 * While a state runs, its counts are the whole truth.  At other times, what the
 * interface counts beyond them crossed the line as it was.  That takes in control
 * packets, and what VJ saves, so a total errs only on the high side.
 */
void ledger_advance(struct ledger_direction *direction, const struct ledger_reading *now)
{
	const struct ledger_reading *last = &direction->last;
	struct ledger_traffic gain, none = { 0, 0, 0 };
	int continues = state_gain(last, now, &gain);
	uint64_t octets;

	if (!continues)
		gain = none;
	if (!continues || !last->running || !now->running) {
		octets = excess(now->interface.before, last->interface.before + gain.before);
		gain.before += octets;
		gain.after += octets;
		gain.packets += excess(now->interface.packets,
				       last->interface.packets + gain.packets);
	}
	direction->traffic.before += gain.before;
	direction->traffic.after += gain.after;
	direction->traffic.packets += gain.packets;

	/* It falls when a frame comes late. */
	if (continues && last->counts_lost && now->counts_lost)
		direction->lost += (int32_t)(now->lost - last->lost);
	direction->lost_is_estimate |= now->running && !now->counts_lost;
	direction->last = *now;
}

/* FNV-1a */
uint32_t ledger_seal(const struct ledger *ledger)
{
	uint32_t sum = LEDGER_VERSION;
	size_t at;

	for (at = sizeof(ledger->seal); at < sizeof(*ledger); at++)
		sum = (sum ^ ((const uint8_t *)ledger)[at]) * 0x01000193;
	return sum;
}

int ledger_path(char path[LEDGER_PATH_SIZE], int ifindex)
{
	struct stat space;

	return !stat("/proc/self/ns/net", &space) &&
	       snprintf(path, LEDGER_PATH_SIZE, LEDGER_FOLDER "/%llu-%d",
			(unsigned long long)space.st_ino, ifindex) > 0;
}
