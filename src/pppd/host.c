// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* What the machine asks of pppd. */
#include <string.h>
#include <unistd.h>

#include "plugin.h"

/* pppd knows a timer by its argument, so each history has an address here. */
static char timers[PPPCOMP_LZS_MAX_RX_HISTORIES + 1];

static int host_prepare(void *context, const unsigned char *options,
			unsigned int size, int transmit)
{
	return ccp_test(0, (unsigned char *)options, (int)size, transmit);
}

/* Not pppd's output(), which would log a command and not the frame in it. */
static void host_send(void *context, const unsigned char *frame,
		      unsigned int size)
{
	unsigned int skip = (frame[0] << 8 | frame[1]) == PPP_CCPFRAG ? 4 : 0;
	unsigned char shown[32] = { PPP_ALLSTATIONS, PPP_UI };

	if (debug_on()) {
		memcpy(shown + 2, frame + skip, size - skip);
		dbglog("sent %P", shown, 2 + size - skip);
	}
	/* A failure is like a loss on the line, and heals the same way. */
	if (write(ppp_dev_fd, frame, size) < 0 && debug_on())
		dbglog("Stac LZS: write: %m");
}

static void timer_expired(void *timer)
{
	pppcomp_ccp_timeout(machine, (char *)timer - timers);
}

static void host_set_timer(void *context, unsigned int history,
			   unsigned int seconds)
{
	ppp_untimeout(timer_expired, &timers[history]);
	if (seconds)
		ppp_timeout(timer_expired, &timers[history], (int)seconds, 0);
}

static unsigned int host_seconds(void *context)
{
	struct timeval now = { 0 };

	ppp_get_time(&now);
	return now.tv_sec;
}

static void host_log(void *context, enum pppcomp_ccp_log level,
		     const char *format, ...)
{
	char line[200];
	va_list args;

	va_start(args, format);
	vslprintf(line, sizeof(line), (char *)format, args);
	va_end(args);

	if (level == PPPCOMP_CCP_WARNING)
		warn("%s", line);
	else if (level == PPPCOMP_CCP_NOTICE)
		notice("%s", line);
	else if (debug_on())
		dbglog("%s", line);
}

/* In this order, so that CCP goes down while the kernel still has the totals. */
static void host_close(void *context, const char *reason)
{
	fsm_close(&ccp_fsm[0], (char *)reason);
	link_stop_compression();
}

static void host_renegotiate(void *context)
{
	fsm_lowerdown(&ccp_fsm[0]);
	fsm_lowerup(&ccp_fsm[0]);
}

const struct pppcomp_ccp_host pppd_host = {
	.prepare	= host_prepare,
	.send		= host_send,
	.set_timer	= host_set_timer,
	.seconds	= host_seconds,
	.log		= host_log,
	.close		= host_close,
	.renegotiate	= host_renegotiate,
};
