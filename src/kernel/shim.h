/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What the two modules do alike between ppp_generic and the core. */
#ifndef PPPCOMP_KERNEL_SHIM_H
#define PPPCOMP_KERNEL_SHIM_H

#include <linux/bitops.h>
#include <linux/module.h>
#include <linux/net.h>
#include <linux/ppp_defs.h>
#include <linux/ppp-comp.h>
#include <linux/sizes.h>

#include <pppcomp/common.h>
#include <pppcomp/version.h>

#include "compat.h"

/*
 * ppp_generic's buffers start with address and control octets.  They mean
 * nothing, and it strips them unread from what we return.
 */
#define AC_LEN 2

/*
 * How far into its state another method's statistics callback reads.  MPPE's
 * counters lie furthest, and end at about 1150 octets.
 */
#define FOREIGN_STAT_REACH 1280

/*
 * A state that has been freed keeps its memory until RTNL is free.  While more
 * than this is kept, and only then, a new state waits for that too.  So however
 * fast a peer renegotiates, dead states do not pile up.
 */
#define MAX_DEAD_BYTES SZ_4M

extern struct compressor ppp_lzs_compressor;
extern struct compressor ppp_bsd_compressor;

static inline int shim_compressed(unsigned int size)
{
	return size ? AC_LEN + size : 0;
}

/* Never DECOMP_FATALERROR: that ends compression, where a reset will do. */
static inline int shim_decompressed(struct pppcomp_result result)
{
	if (unlikely(result.fault))
		net_dbg_ratelimited("%s: frame discarded: %s\n", KBUILD_MODNAME,
				    pppcomp_fault_text(result.fault));
	return result.size ? AC_LEN + result.size : DECOMP_ERROR;
}

static inline void shim_stat(const struct pppcomp_stats *from,
			     struct compstat *to)
{
	u64 wire = from->compressed_bytes + from->native_bytes;
	/* The counters wrap, but the two that give the ratio are scaled. */
	int scale = fls(upper_32_bits(from->plain_bytes | wire));
	u64 plain = from->plain_bytes;

	for (; scale; scale--) {
		plain >>= 1;
		wire >>= 1;
	}
	to->unc_bytes = from->plain_bytes;
	to->unc_packets = from->compressed_packets + from->native_packets;
	to->comp_bytes = from->compressed_bytes;
	to->comp_packets = from->compressed_packets;
	to->inc_bytes = from->native_bytes;
	to->inc_packets = from->native_packets;
	to->in_count = plain;
	to->bytes_out = wire;
}

#endif
