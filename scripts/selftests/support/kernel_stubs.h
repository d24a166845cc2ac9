/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * Just enough of the kernel to build its bsd_comp.c in user space, as the
 * reference for ours.  The Makefile copies that file from Debian's source.
 */
#ifndef KERNEL_STUBS_H
#define KERNEL_STUBS_H

#include <stdlib.h>
#include <linux/ppp_defs.h>
#include <linux/ppp-comp.h>

/* The kernel's own ppp-comp.h has the same guard as the one it exports. */
#undef _NET_PPP_COMP_H
#define PACKETPTR 1
#include "ppp-comp.h"

/* The C library defines both, and the kernel only the true one. */
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
#undef __LITTLE_ENDIAN
#endif

struct compressor *linux_bsd_compressor;
size_t linux_bsd_allocated;

static inline void *counted_alloc(size_t size)
{
	linux_bsd_allocated += size;
	return calloc(1, size);
}

#define kzalloc(size, flags)		counted_alloc(size)
#define vmalloc				counted_alloc
#define kfree				free
#define vfree				free
#define array_size(count, size)		((count) * (size))
#define printk(...)			((void)0)
#define THIS_MODULE			NULL
#define __init				__attribute__((constructor))
#define __exit
#define module_init(function)
#define module_exit(function)
#define MODULE_DESCRIPTION(text)
#define MODULE_LICENSE(text)
#define MODULE_ALIAS(text)

int ppp_register_compressor(struct compressor *compressor)
{
	linux_bsd_compressor = compressor;
	return 0;
}

void ppp_unregister_compressor(struct compressor *compressor)
{
}

#endif
