// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Preloaded into pppd, so that a test repeats: LCP's magic number, which sets
 * the jitter of the plugin's timers, then follows from $MAGIC_SEED.
 */
#include <stdlib.h>

void srand48(long from_the_clock)
{
	const char *text = getenv("MAGIC_SEED");
	unsigned long seed = text ? strtoul(text, NULL, 10) : from_the_clock;
	unsigned short state[3] = { 0x330e, seed, seed >> 16 };

	seed48(state);
}
