// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The kernel's unit and channel, for the machine. */
#include <limits.h>
#include <net/if.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "plugin.h"

#include <linux/ppp-ioctl.h>

/* Not pppd's output(), which would log a command and not the frame in it. */
static void write_frame(int fd, const unsigned char *frame, unsigned int size)
{
	unsigned int skip = (frame[0] << 8 | frame[1]) == PPP_CCPFRAG ? 4 : 0;
	unsigned char shown[PPP_HDRLEN + PPP_MRU] = { PPP_ALLSTATIONS, PPP_UI };

	if (!link_carries_ccp())
		return;
	if (debug_on() && 2 + size - skip <= sizeof(shown)) {
		memcpy(shown + 2, frame + skip, size - skip);
		dbglog("sent %P", shown, 2 + size - skip);
	}
	/* A failure is like a loss on the line, and heals the same way. */
	if (write(fd, frame, size) < 0 && debug_on())
		dbglog("CCP: write: %m");
}

static void unit_send(void *context, const unsigned char *frame,
		      unsigned int size)
{
	write_frame(ppp_dev_fd, frame, size);
}

static void channel_send(void *context, const unsigned char *frame,
			 unsigned int size)
{
	write_frame(lcp_fsm[0].state == OPENED ? fd_ppp : ppp_dev_fd, frame, size);
}

static int unit_prepare(void *context, const unsigned char *options,
			unsigned int size, int transmit)
{
	totals_bank();
	return control_prepare(options, size, transmit);
}

/*
 * SC_DC_ERROR, which is only read, shares its bit with SC_MUST_COMP, which can
 * be set.  Flags that are written back during an error thus show one for good.
 */
static int write_flags(int flags)
{
	flags &= ~SC_MUST_COMP;
	return ioctl(ppp_dev_fd, PPPIOCSFLAGS, &flags);
}

/* pppd does write them back so.  A true error outlasts another write. */
static int read_flags(int *flags)
{
	int result = ioctl(ppp_dev_fd, PPPIOCGFLAGS, flags);

	if (result < 0 || !(*flags & SC_DC_ERROR) || write_flags(*flags) < 0)
		return result;
	return ioctl(ppp_dev_fd, PPPIOCGFLAGS, flags);
}

static unsigned int unit_get_flags(void *context)
{
	int flags;

	if (read_flags(&flags) < 0)
		return 0;
	return (flags & SC_CCP_OPEN ? PPPCOMP_UNIT_OPEN : 0) |
	       (flags & SC_CCP_UP ? PPPCOMP_UNIT_UP : 0) |
	       (flags & SC_COMP_RUN ? PPPCOMP_UNIT_COMPRESSING : 0) |
	       (flags & SC_DECOMP_RUN ? PPPCOMP_UNIT_DECOMPRESSING : 0) |
	       (flags & SC_DC_ERROR ? PPPCOMP_UNIT_ERROR : 0) |
	       (flags & SC_DC_FERROR ? PPPCOMP_UNIT_FATAL_ERROR : 0);
}

/* Not pppd's ccp_flags_set(), which does nothing once its link has hung up. */
static void unit_set_flags(void *context, unsigned int wanted)
{
	int flags;

	if (!(wanted & PPPCOMP_UNIT_OPEN))
		totals_bank();
	if (ioctl(ppp_dev_fd, PPPIOCGFLAGS, &flags) < 0)
		return;
	flags &= ~(SC_CCP_OPEN | SC_CCP_UP);
	flags |= (wanted & PPPCOMP_UNIT_OPEN ? SC_CCP_OPEN : 0) |
		 (wanted & PPPCOMP_UNIT_UP ? SC_CCP_UP : 0);
	if (write_flags(flags) < 0)
		warn("Couldn't set the unit's CCP flags: %m");
}

static void unit_set_mru(void *context, unsigned int mru)
{
	if (ppp_dev_fd >= 0 && ioctl(ppp_dev_fd, PPPIOCSMRU, &mru) < 0)
		warn("Couldn't set the unit's MRU: %m");
	link_make_room(mru);
}

/* Deflate fills in only the counters that wrap. */
static struct pppcomp_unit_traffic traffic_of(const struct compstat *stat)
{
	struct pppcomp_unit_traffic traffic = {
		.plain = stat->in_count,
		.wire = stat->bytes_out,
		.packets = stat->unc_packets,
		.compressed_packets = stat->comp_packets,
	};

	if (!traffic.wire) {
		traffic.plain = stat->unc_bytes;
		traffic.wire = stat->comp_bytes + stat->inc_bytes;
	}
	return traffic;
}

/* Leaves @traffic alone, and returns 0, unless the control channel has it. */
static int get_owned_traffic(int transmit, struct pppcomp_unit_traffic *traffic)
{
	unsigned long long plain, wire;
	struct pppcomp_stats stats;

	if (!control_count(transmit, &stats))
		return 0;
	plain = stats.plain_bytes;
	wire = stats.compressed_bytes + stats.native_bytes;
	while ((plain | wire) > UINT_MAX) {
		plain >>= 1;
		wire >>= 1;
	}
	traffic->plain = plain;
	traffic->wire = wire;
	traffic->packets = stats.compressed_packets + stats.native_packets;
	traffic->compressed_packets = stats.compressed_packets;
	return 1;
}

/* This goes by the interface's name, which pppd does not know once it is changed. */
static int get_statistics(int command, void *statistics)
{
	return ledger_ioctl(ppp_ifname(), command, statistics);
}

static int get_traffic(int transmit, struct pppcomp_unit_traffic *traffic)
{
	struct ppp_comp_stats both = { 0 };
	int flags;

	if (get_owned_traffic(transmit, traffic))
		return 1;
	if (get_statistics(SIOCGPPPCSTATS, &both)) {
		*traffic = traffic_of(transmit ? &both.c : &both.d);
		return 1;
	}
	/* A direction that is not compressed must not hide the other's counts. */
	*traffic = (struct pppcomp_unit_traffic){ 0 };
	return ioctl(ppp_dev_fd, PPPIOCGFLAGS, &flags) >= 0 &&
	       !(flags & (transmit ? SC_COMP_RUN : SC_DECOMP_RUN));
}

static int unit_count(void *context, struct pppcomp_unit_counts *counts)
{
	struct ppp_stats all = { 0 };

	if (!get_traffic(0, &counts->received) || !get_traffic(1, &counts->sent))
		return 0;
	/* Without the interface's own count, the decompressor's comes nearest. */
	counts->frames_in = get_statistics(SIOCGPPPSTATS, &all) ? all.p.ppp_ipackets :
								  counts->received.packets;
	return 1;
}

/*
 * Gives the seconds since a data packet was last sent and received, as pppd's
 * active-filter sees them.  Returns 0 if they are not known.
 */
int unit_idle(void *context, unsigned int *sent, unsigned int *received)
{
	/* Unlike struct ppp_idle, this has one size whatever the CPU and the C library. */
	struct ppp_idle64 idle;

	if (ioctl(ppp_dev_fd, PPPIOCGIDLE64, &idle) < 0)
		return 0;
	*sent = idle.xmit_idle;
	*received = idle.recv_idle;
	return 1;
}

void unit_fill(struct pppcomp_machine_host *host)
{
	host->send = unit_send;
	host->send_past_unit = channel_send;
	host->prepare = unit_prepare;
	host->get_flags = unit_get_flags;
	host->set_flags = unit_set_flags;
	host->set_mru = unit_set_mru;
	host->count = unit_count;
}
