/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
#ifndef BENCH_REQUEST_H
#define BENCH_REQUEST_H

/*
 * A program asks the plugin for its count with dup2(COUNT_REQUEST, fd), which
 * fails.  The plugin writes the count to that fd as text, in COUNT_DIGITS digits.
 */
#define COUNT_REQUEST	0x7fffc0de
#define COUNT_DIGITS	20

#endif
