// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* pppd's clock, timers and log, for the machine. */
#include "plugin.h"

unsigned long long host_milliseconds(void *context)
{
	struct timeval now = { 0 };

	ppp_get_time(&now);
	return now.tv_sec * 1000ULL + now.tv_usec / 1000;
}

static void timer_expired(void *unused)
{
	pppcomp_machine_timeout(machine);
	totals_update(TOTALS_ROUTINE);
}

static void host_set_timer(void *context, unsigned int milliseconds)
{
	ppp_untimeout(timer_expired, NULL);
	if (milliseconds)
		ppp_timeout(timer_expired, NULL, (int)(milliseconds / 1000),
			    (int)(milliseconds % 1000 * 1000));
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

void host_fill(struct pppcomp_machine_host *host)
{
	host->milliseconds = host_milliseconds;
	host->set_timer = host_set_timer;
	host->log = host_log;
}
