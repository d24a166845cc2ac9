/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * The life of a state, and its statistics.  Each module includes this once.
 *
 * What covers each callback of struct compressor:
 *
 *   comp_alloc, decomp_alloc     ppp_mutex, never RTNL.  They may sleep.
 *   comp_init, comp_reset,       The unit's transmit lock, bottom halves off.
 *   compress
 *   decomp_init, decomp_reset,   The unit's receive lock, bottom halves off.
 *   decompress, incomp
 *   comp_free, decomp_free       Nothing, but the state has left the unit under
 *                                its lock.  RTNL may be held, or not.
 *   comp_stat, decomp_stat       RTNL alone, and any user may call them.
 *
 * So the last two run beside all the others.  ppp_generic loads the method and
 * the state one after the other while both are being replaced, and what it
 * passes may be NULL, freed, or another method's.  Hence three rules:
 *
 * - Our callback looks the state up in a table before it touches it.
 * - Another method's callback may be handed our state.  It must find memory,
 *   so a state is freed only once RTNL has been free.
 * - It must not find the link's traffic either, so what ppp_generic holds is a
 *   pointer to zeros.
 *
 * A counter that is read as it changes may be torn on a 32-bit CPU, which
 * spoils that one reading.
 */
#ifndef PPPCOMP_KERNEL_STATE_H
#define PPPCOMP_KERNEL_STATE_H

#include <linux/hashtable.h>
#include <linux/llist.h>
#include <linux/net.h>
#include <linux/nsproxy.h>
#include <linux/rtnetlink.h>
#include <linux/sched.h>
#include <linux/vmalloc.h>
#include <linux/workqueue.h>

#include <pppcomp/control.h>

#include "shim.h"

struct totals {
	u64 plain_bytes;
	u64 wire_bytes;
	u64 packets;
};

/*
 * states_lock covers the two tables, @net and writes to @held.  The unit's lock
 * covers writes to @unit.  @lock covers @uncounted, and the core's statistics as
 * they start over.  The rest is constant while the state is in a table.
 */
struct state {
	struct hlist_node live;
	struct hlist_node owned;	/* unhashed if there is no owner */
	struct llist_node dead;
	size_t size;
	unsigned long serial;
	const struct net *net;		/* only compared; NULL once that has gone */
	u32 port;
	int unit;			/* -1 until started */
	u8 option[CCP_MAX_OPTION_LENGTH];
	bool transmit;
	bool held;
	spinlock_t lock;		/* nests inside any other */
	struct totals uncounted;	/* what @stats leaves out, or has forgotten */
	const struct pppcomp_stats *stats;
	void *core;
	u8 handle[FOREIGN_STAT_REACH];
	u8 memory[] ____cacheline_aligned;
};

/* By handle and by port id.  Each chain has its newest state first. */
static DEFINE_HASHTABLE(live_states, 8);
static DEFINE_HASHTABLE(owned_states, 8);
static unsigned long last_serial;
static DEFINE_SPINLOCK(states_lock);	/* never taken in an interrupt, soft or hard */

static LLIST_HEAD(dead_states);
static atomic_long_t dead_bytes;

static struct state *state_of(void *handle)
{
	return container_of(handle, struct state, handle);
}

static void *core_of(void *handle)
{
	return state_of(handle)->core;
}

/*
 * Given no room for a frame, either core sends the packet as it is and stays in
 * step with the peer.
 */
static bool state_is_held(void *handle)
{
	return unlikely(READ_ONCE(state_of(handle)->held));
}

static void reap_states(struct work_struct *work)
{
	struct llist_node *dead = llist_del_all(&dead_states);
	struct state *state, *next;

	/* Wait out any reader that saw one of these in its unit. */
	rtnl_lock();
	rtnl_unlock();
	llist_for_each_entry_safe(state, next, dead, dead) {
		atomic_long_sub(state->size, &dead_bytes);
		vfree(state);
	}
}

static DECLARE_WORK(reaper, reap_states);

/*
 * @size is the core's answer for @options: 0 if it refuses them.  The owner's
 * port id is at @port_at in them, if they are that long.
 */
static struct state *state_alloc(size_t size, const u8 *options, int len, int port_at)
{
	struct state *state;
	__be32 port = 0;

	if (!size) {
		net_info_ratelimited("%s: unsupported option %*ph\n",
				     KBUILD_MODNAME, len, options);
		return NULL;
	}
	if (atomic_long_read(&dead_bytes) > MAX_DEAD_BYTES)
		flush_work(&reaper);
	size += sizeof(*state);
	/* Not kvmalloc(), which would round most sizes up to nearly double. */
	state = __vmalloc(size, GFP_KERNEL_ACCOUNT | __GFP_NOWARN);
	if (!state)
		return NULL;

	memset(state, 0, sizeof(*state));
	if (len >= port_at + PPPCOMP_CONTROL_PORT_SIZE)
		memcpy(&port, options + port_at, sizeof(port));
	memcpy(state->option, options, min_t(size_t, len, sizeof(state->option)));
	spin_lock_init(&state->lock);
	state->size = size;
	state->net = current->nsproxy->net_ns;
	state->port = be32_to_cpu(port);
	state->unit = -1;
	return state;
}

/* Returns the handle for ppp_generic. */
static void *state_publish(struct state *state, const struct pppcomp_stats *stats, bool transmit)
{
	state->stats = stats;
	state->transmit = transmit;
	spin_lock(&states_lock);
	state->serial = ++last_serial;
	hash_add(live_states, &state->live, (unsigned long)state->handle);
	if (state->port)
		hash_add(owned_states, &state->owned, state->port);
	spin_unlock(&states_lock);
	return state->handle;
}

static void add_stats(struct totals *totals, const struct pppcomp_stats *stats, int sign)
{
	/* The unit may be counting meanwhile. */
	const struct pppcomp_stats now = data_race(*stats);

	totals->plain_bytes += sign * now.plain_bytes;
	totals->wire_bytes += sign * (now.compressed_bytes + now.native_bytes);
	totals->packets += sign * (now.compressed_packets + now.native_packets);
}

/* These two enclose the core's _start, and keep the totals whether it clears @stats or fails. */
static void state_begin_start(struct state *state) __acquires(&state->lock)
{
	spin_lock_bh(&state->lock);
	add_stats(&state->uncounted, state->stats, 1);
}

/* Only the _init callbacks are told the unit.  Returns what they do. */
static int state_end_start(struct state *state, int unit, bool started) __releases(&state->lock)
{
	add_stats(&state->uncounted, state->stats, -1);
	spin_unlock_bh(&state->lock);
	if (started)
		WRITE_ONCE(state->unit, unit);
	return started;
}

static struct totals state_totals(struct state *state)
{
	struct totals totals;

	spin_lock_bh(&state->lock);
	totals = state->uncounted;
	add_stats(&totals, state->stats, 1);
	spin_unlock_bh(&state->lock);
	return totals;
}

static void state_free(void *handle)
{
	struct state *state;

	if (!handle)
		return;
	state = state_of(handle);
	spin_lock(&states_lock);
	hash_del(&state->live);
	hash_del(&state->owned);
	spin_unlock(&states_lock);
	atomic_long_add(state->size, &dead_bytes);
	llist_add(&state->dead, &dead_states);
	schedule_work(&reaper);
}

/* Leaves @to alone, as zeros, unless @handle is a living state of ours. */
static void state_stat(void *handle, struct compstat *to)
{
	struct state *state;

	spin_lock(&states_lock);
	hash_for_each_possible(live_states, state, live, (unsigned long)handle)
		if (state->handle == handle)
			shim_stat(state->stats, to);
	spin_unlock(&states_lock);
}

#endif
