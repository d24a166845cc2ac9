// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* BSD-Compress for ppp_generic, in place of the kernel's own. */
#include <linux/random.h>

#include <pppcomp/bsd.h>

#include "control.h"

static void *bsd_comp_alloc(unsigned char *options, int len)
{
	struct state *state = state_alloc(pppcomp_bsd_tx_size(options, len), options, len,
					  PPPCOMP_CONTROL_BSD_PORT_AT);

	if (!state)
		return NULL;
	state->core = pppcomp_bsd_tx_create(state->memory, options, len, get_random_u32());
	return state_publish(state, pppcomp_bsd_tx_stats(state->core), true);
}

static int bsd_comp_init(void *handle, unsigned char *options, int len, int unit,
			 int hdrlen, int debug)
{
	struct state *state = state_of(handle);

	state_begin_start(state);
	return state_end_start(state, unit,
			       len > 0 && pppcomp_bsd_tx_start(state->core, options, len));
}

static void bsd_comp_reset(void *handle)
{
	pppcomp_bsd_tx_reset(core_of(handle));
}

static int bsd_compress(void *handle, unsigned char *in, unsigned char *out,
			int len, int room)
{
	if (state_is_held(handle))
		room = AC_LEN;
	return shim_compressed(pppcomp_bsd_compress(core_of(handle), in + AC_LEN, len - AC_LEN,
						    out + AC_LEN, room - AC_LEN));
}

static void *bsd_decomp_alloc(unsigned char *options, int len)
{
	struct state *state = state_alloc(pppcomp_bsd_rx_size(options, len), options, len,
					  PPPCOMP_CONTROL_BSD_PORT_AT);

	if (!state)
		return NULL;
	state->core = pppcomp_bsd_rx_create(state->memory, options, len, get_random_u32());
	return state_publish(state, pppcomp_bsd_rx_stats(state->core), false);
}

static int bsd_decomp_init(void *handle, unsigned char *options, int len,
			   int unit, int hdrlen, int mru, int debug)
{
	struct state *state = state_of(handle);

	state_begin_start(state);
	return state_end_start(state, unit,
			       len > 0 && pppcomp_bsd_rx_start(state->core, options, len));
}

static void bsd_decomp_reset(void *handle)
{
	pppcomp_bsd_rx_reset(core_of(handle));
}

static int bsd_decompress(void *handle, unsigned char *in, int len,
			  unsigned char *out, int room)
{
	if (room < PPP_HDRLEN)	/* PPPIOCSMRU takes negative numbers */
		return DECOMP_ERROR;
	return shim_decompressed(pppcomp_bsd_decompress(core_of(handle), in + AC_LEN, len - AC_LEN,
							out + AC_LEN, room - AC_LEN));
}

static void bsd_incomp(void *handle, unsigned char *in, int len)
{
	pppcomp_bsd_observe(core_of(handle), in + AC_LEN, len - AC_LEN);
}

static int put_method(struct sk_buff *skb, const struct state *state)
{
	return 0;
}

struct compressor ppp_bsd_compressor = {
	.compress_proto	= PPPCOMP_BSD_OPTION,
	.comp_alloc	= bsd_comp_alloc,
	.comp_free	= state_free,
	.comp_init	= bsd_comp_init,
	.comp_reset	= bsd_comp_reset,
	.compress	= bsd_compress,
	.comp_stat	= state_stat,
	.decomp_alloc	= bsd_decomp_alloc,
	.decomp_free	= state_free,
	.decomp_init	= bsd_decomp_init,
	.decomp_reset	= bsd_decomp_reset,
	.decompress	= bsd_decompress,
	.incomp		= bsd_incomp,
	.decomp_stat	= state_stat,
	.owner		= THIS_MODULE,
};
EXPORT_FOR_KUNIT(ppp_bsd_compressor);

static int __init bsd_module_init(void)
{
	return method_register(&ppp_bsd_compressor, PPPCOMP_CONTROL_BSD_FAMILY);
}
module_init(bsd_module_init);

static void __exit bsd_module_exit(void)
{
	method_unregister(&ppp_bsd_compressor);
}
module_exit(bsd_module_exit);

MODULE_DESCRIPTION("PPP BSD-Compress (RFC 1977), from pppcomp");
MODULE_LICENSE("Dual MIT/GPL");
MODULE_VERSION(PPPCOMP_VERSION);
MODULE_ALIAS("ppp-compress-" __stringify(PPPCOMP_BSD_OPTION));
