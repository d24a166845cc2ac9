/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
#ifndef PPPCOMP_VERSION_H
#define PPPCOMP_VERSION_H

#define PPPCOMP_VERSION "1.2.0"

#endif
