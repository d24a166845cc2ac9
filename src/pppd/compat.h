/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* pppd's headers, and 2.5's names for what 2.4.9 calls something else. */
#ifndef PPPCOMP_PPPD_COMPAT_H
#define PPPCOMP_PPPD_COMPAT_H

#include <stdarg.h>
#include <stdint.h>
#include <sys/time.h>

#include <pppd/pppd.h>
#include <pppd/fsm.h>
#include <pppd/lcp.h>
#include <pppd/ccp.h>

#ifdef PPPD_VERSION

#include <pppd/options.h>

/* Exported, but in no header that is installed. */
int ccp_test(int unit, unsigned char *options, int len, int transmit);
extern int fd_ppp;	/* the channel */

#else

#define PPPD_VERSION		VERSION
#define ppp_add_options		add_options
#define ppp_add_notify		add_notifier
#define NF_PHASE_CHANGE		(&phasechange)
#define NF_IP_DOWN		(&ip_down_notifier)
#define NF_EXIT			(&exitnotify)
#define ppp_script_setenv	script_setenv
#define ppp_script_unsetenv	script_unsetenv
#define ppp_option_error	option_error
#define ppp_timeout		timeout
#define ppp_untimeout		untimeout
#define ppp_get_time		get_time
#define ppp_ifname()		ifname
#define ppp_ifunit()		ifunit
#define debug_on()		debug

#endif

/* The unit's file descriptor.  Every version exports it, and none declares it. */
extern int ppp_dev_fd;

#endif
