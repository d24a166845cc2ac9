/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Everything that depends on the kernel's version or configuration. */
#ifndef PPPCOMP_KERNEL_COMPAT_H
#define PPPCOMP_KERNEL_COMPAT_H

#include <linux/build_bug.h>
#include <linux/export.h>

/* <kunit/visibility.h> offers this only from 6.2, and with a namespace. */
#if IS_ENABLED(CONFIG_KUNIT)
#define EXPORT_FOR_KUNIT(symbol)	EXPORT_SYMBOL_GPL(symbol)
#else
#define EXPORT_FOR_KUNIT(symbol)	static_assert(sizeof(symbol))
#endif

#endif
