// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The link under CCP: what LCP agreed, and the kernel's unit and channel. */
#include <net/if.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include "plugin.h"

#include <linux/ppp-ioctl.h>

static int is_bundle(void)
{
	return lcp_gotoptions[0].neg_mrru && lcp_hisoptions[0].neg_mrru;
}

static int link_mtu(void)
{
	return lcp_hisoptions[0].neg_mru ? lcp_hisoptions[0].mru : PPP_MRU;
}

void link_fill(struct pppcomp_ccp_config *config)
{
	config->peer_takes_short_protocol = lcp_hisoptions[0].neg_pcompression;
	config->multilink = is_bundle();
	config->peer_mru = is_bundle() ? lcp_hisoptions[0].mrru : link_mtu();
	config->magic_number = lcp_gotoptions[0].magicnumber;
}

/* ppp_generic decompresses into a buffer of the MRU, even for a bundle. */
void link_set_bundle_mru(void)
{
	int mru = lcp_gotoptions[0].mrru;

	if (is_bundle() && ioctl(ppp_dev_fd, PPPIOCSMRU, &mru) < 0)
		warn("Couldn't set the bundle's MRU: %m");
}

void link_allow_short_protocol(int allow)
{
	const lcp_options *peer = &lcp_hisoptions[0];

	if (peer->neg_pcompression)
		ppp_send_config(0, link_mtu(),
				peer->neg_asyncmap ? peer->asyncmap : 0xffffffff,
				allow, peer->neg_accompression);
}

/* Deflate fills in only the counters that wrap. */
static struct pppcomp_ccp_totals totals_of(const ccp_options *agreed,
					   const struct compstat *stat)
{
	struct pppcomp_ccp_totals totals = {
		.option = agreed->method > 0 ? agreed->method : 0,
		.plain = stat->in_count,
		.wire = stat->bytes_out,
	};

	if (!totals.wire) {
		totals.plain = stat->unc_bytes;
		totals.wire = stat->comp_bytes + stat->inc_bytes;
	}
	return totals;
}

void link_totals(struct pppcomp_ccp_totals *received,
		 struct pppcomp_ccp_totals *sent)
{
	struct ppp_comp_stats stats = { 0 };
	struct ifreq request = { .ifr_data = (void *)&stats };
	int fd = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);

	slprintf(request.ifr_name, sizeof(request.ifr_name), "%s", ppp_ifname());
	if (fd < 0 || ioctl(fd, SIOCGPPPCSTATS, &request) < 0) {
		warn("Couldn't get compression statistics: %m");
		*received = *sent = (struct pppcomp_ccp_totals){ 0 };
	} else {
		*received = totals_of(&ccp_gotoptions[0], &stats.d);
		*sent = totals_of(&ccp_hisoptions[0], &stats.c);
	}
	if (fd >= 0)
		close(fd);
}

/*
 * pppd skips this after a hang-up.  A demand-dialled unit would then go on
 * compressing, and spoil the packet that is to start the next call.
 */
void link_stop_compression(void)
{
	int flags;

	if (ppp_dev_fd >= 0 && !ioctl(ppp_dev_fd, PPPIOCGFLAGS, &flags)) {
		flags &= ~(SC_CCP_OPEN | SC_CCP_UP);
		ioctl(ppp_dev_fd, PPPIOCSFLAGS, &flags);
	}
}
