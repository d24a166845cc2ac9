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
#include <linux/rtnetlink.h>
#include <linux/vmalloc.h>
#include <linux/workqueue.h>

#include "shim.h"

struct state {
	struct hlist_node live;
	struct llist_node dead;
	const struct pppcomp_stats *stats;
	void *core;
	u8 handle[FOREIGN_STAT_REACH];
	u8 memory[] ____cacheline_aligned;
};

static DEFINE_HASHTABLE(live_states, 6);
static DEFINE_SPINLOCK(live_states_lock);
static LLIST_HEAD(dead_states);

static struct state *state_of(void *handle)
{
	return container_of(handle, struct state, handle);
}

static void *core_of(void *handle)
{
	return state_of(handle)->core;
}

static void reap_states(struct work_struct *work)
{
	struct llist_node *dead = llist_del_all(&dead_states);
	struct state *state, *next;

	/* Wait out any reader that saw one of these in its unit. */
	rtnl_lock();
	rtnl_unlock();
	llist_for_each_entry_safe(state, next, dead, dead)
		vfree(state);
}

static DECLARE_WORK(reaper, reap_states);

/* @size is the core's answer for @options: 0 if it refuses them. */
static struct state *state_alloc(unsigned int size, const u8 *options, int len)
{
	struct state *state;

	if (!size) {
		net_info_ratelimited("%s: unsupported option %*ph\n",
				     KBUILD_MODNAME, len, options);
		return NULL;
	}
	/* However fast a peer renegotiates, dead states do not pile up. */
	flush_work(&reaper);
	/* Not kvmalloc(), which would round most sizes up to nearly double. */
	state = __vmalloc(sizeof(*state) + size, GFP_KERNEL_ACCOUNT | __GFP_NOWARN);
	if (state)
		memset(state, 0, sizeof(*state));
	return state;
}

/* Returns the handle for ppp_generic. */
static void *state_publish(struct state *state, const struct pppcomp_stats *stats)
{
	state->stats = stats;
	spin_lock(&live_states_lock);
	hash_add(live_states, &state->live, (unsigned long)state->handle);
	spin_unlock(&live_states_lock);
	return state->handle;
}

static void state_free(void *handle)
{
	if (!handle)
		return;
	spin_lock(&live_states_lock);
	hash_del(&state_of(handle)->live);
	spin_unlock(&live_states_lock);
	llist_add(&state_of(handle)->dead, &dead_states);
	schedule_work(&reaper);
}

/* Leaves @to alone, as zeros, unless @handle is a living state of ours. */
static void state_stat(void *handle, struct compstat *to)
{
	struct state *state;

	spin_lock(&live_states_lock);
	hash_for_each_possible(live_states, state, live, (unsigned long)handle)
		if (state->handle == handle)
			shim_stat(state->stats, to);
	spin_unlock(&live_states_lock);
}

/* The last reaping also waits out a reader that is still in this module. */
static void __exit unregister_and_reap(struct compressor *compressor)
{
	ppp_unregister_compressor(compressor);
	flush_work(&reaper);
}

#endif
