// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Stac LZS for ppp_generic. */
#include <pppcomp/lzs.h>

#include "control.h"

static void *lzs_comp_alloc(unsigned char *options, int len)
{
	struct state *state = state_alloc(pppcomp_lzs_tx_size(options, len), options, len,
					  PPPCOMP_CONTROL_LZS_PORT_AT);

	if (!state)
		return NULL;
	state->core = pppcomp_lzs_tx_create(state->memory, options, len);
	return state_publish(state, pppcomp_lzs_tx_stats(state->core), true);
}

static int lzs_comp_init(void *handle, unsigned char *options, int len, int unit,
			 int hdrlen, int debug)
{
	struct state *state = state_of(handle);

	state_begin_start(state);
	return state_end_start(state, unit,
			       len > 0 && pppcomp_lzs_tx_start(state->core, options, len));
}

static void lzs_comp_reset(void *handle)
{
	pppcomp_lzs_tx_reset(core_of(handle));
}

static int lzs_compress(void *handle, unsigned char *in, unsigned char *out,
			int len, int room)
{
	/* With no room, a command would go out as it is. */
	if (state_is_held(handle) && len >= PPP_HDRLEN && PPP_PROTOCOL(in) != PPP_CCPFRAG)
		room = AC_LEN;
	return shim_compressed(pppcomp_lzs_compress(core_of(handle), in + AC_LEN, len - AC_LEN,
						    out + AC_LEN, room - AC_LEN));
}

static void *lzs_decomp_alloc(unsigned char *options, int len)
{
	struct state *state = state_alloc(pppcomp_lzs_rx_size(options, len), options, len,
					  PPPCOMP_CONTROL_LZS_PORT_AT);

	if (!state)
		return NULL;
	state->core = pppcomp_lzs_rx_create(state->memory, options, len);
	return state_publish(state, pppcomp_lzs_rx_stats(state->core), false);
}

static int lzs_decomp_init(void *handle, unsigned char *options, int len,
			   int unit, int hdrlen, int mru, int debug)
{
	struct state *state = state_of(handle);

	state_begin_start(state);
	return state_end_start(state, unit,
			       len > 0 && pppcomp_lzs_rx_start(state->core, options, len));
}

/* lzs_incomp() has just seen this Reset-Ack, with its identifier and history. */
static void lzs_decomp_reset(void *handle)
{
}

/* The interface counts the report in the frame's place, so nothing else knows its size. */
static void count_discard(struct state *state, int size)
{
	spin_lock_bh(&state->lock);
	state->uncounted.plain_bytes += size;
	state->uncounted.wire_bytes += size;
	state->uncounted.packets++;
	spin_unlock_bh(&state->lock);
}

static int lzs_decompress(void *handle, unsigned char *in, int len,
			  unsigned char *out, int room)
{
	struct pppcomp_result result;

	if (room < PPP_HDRLEN)	/* PPPIOCSMRU takes negative numbers */
		return DECOMP_ERROR;
	result = pppcomp_lzs_decompress(core_of(handle), in + AC_LEN, len - AC_LEN,
					out + AC_LEN, room - AC_LEN);
	if (unlikely(result.fault))
		count_discard(state_of(handle), len - AC_LEN);
	return shim_decompressed(result);
}

static void lzs_incomp(void *handle, unsigned char *in, int len)
{
	pppcomp_lzs_observe(core_of(handle), in + AC_LEN, len - AC_LEN);
}

static int put_method(struct sk_buff *skb, const struct state *state)
{
	u8 list[PPPCOMP_LZS_MISSED_SIZE];
	unsigned int lost;

	if (state->transmit)
		return 0;
	if (pppcomp_lzs_rx_lost(state->core, &lost) && nla_put_u32(skb, PPPCOMP_CONTROL_LOST, lost))
		return -EMSGSIZE;
	return nla_put(skb, PPPCOMP_CONTROL_MISSED, pppcomp_lzs_rx_missed(state->core, list), list);
}

struct compressor ppp_lzs_compressor = {
	.compress_proto	= PPPCOMP_LZS_OPTION,
	.comp_alloc	= lzs_comp_alloc,
	.comp_free	= state_free,
	.comp_init	= lzs_comp_init,
	.comp_reset	= lzs_comp_reset,
	.compress	= lzs_compress,
	.comp_stat	= state_stat,
	.decomp_alloc	= lzs_decomp_alloc,
	.decomp_free	= state_free,
	.decomp_init	= lzs_decomp_init,
	.decomp_reset	= lzs_decomp_reset,
	.decompress	= lzs_decompress,
	.incomp		= lzs_incomp,
	.decomp_stat	= state_stat,
	.owner		= THIS_MODULE,
};
EXPORT_FOR_KUNIT(ppp_lzs_compressor);

static int __init lzs_module_init(void)
{
	return method_register(&ppp_lzs_compressor, PPPCOMP_CONTROL_LZS_FAMILY);
}
module_init(lzs_module_init);

static void __exit lzs_module_exit(void)
{
	method_unregister(&ppp_lzs_compressor);
}
module_exit(lzs_module_exit);

MODULE_DESCRIPTION("PPP Stac LZS compression (RFC 1974), from pppcomp");
MODULE_LICENSE("Dual MIT/GPL");
MODULE_VERSION(PPPCOMP_VERSION);
MODULE_ALIAS("ppp-compress-" __stringify(PPPCOMP_LZS_OPTION));
