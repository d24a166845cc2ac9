// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The link under CCP, as LCP agreed it. */
#include <net/if.h>
#include <sys/ioctl.h>

#include "plugin.h"

#include <linux/ppp-ioctl.h>

static int link_mtu(void)
{
	return lcp_hisoptions[0].neg_mru ? lcp_hisoptions[0].mru : PPP_MRU;
}

void link_fill(struct pppcomp_machine_config *config)
{
	const lcp_options *wanted = &lcp_wantoptions[0];
	const lcp_options *ours = &lcp_gotoptions[0];
	const lcp_options *peer = &lcp_hisoptions[0];
	int bundle = ours->neg_mrru && peer->neg_mrru;

	config->lzs.peer_takes_short_protocol = peer->neg_pcompression;
	config->lzs.multilink = bundle;
	config->lzs.peer_mru = bundle ? peer->mrru : link_mtu();
	config->lzs.magic_number = ours->magicnumber;
	config->restart_seconds = lcp_fsm[0].timeouttime;
	config->mru = PPP_MRU;
	if (ours->neg_mru)
		config->mru = wanted->mru > ours->mru ? wanted->mru : ours->mru;
	config->mrru = bundle ? ours->mrru : 0;
}

/*
 * In extended mode some peers wrap a packet of the MRU in four more octets.  A
 * channel that refuses this has no buffer of its own to size.
 */
void link_make_room(unsigned int mru)
{
	mru += 4;
	ioctl(fd_ppp, PPPIOCSMRU, &mru);
}

/*
 * Not ppp_send_config(), which on L2TP also sets the interface's MTU.  A channel
 * that has no flags never shortens a protocol.
 */
void link_allow_short_protocol(void *context, int allow)
{
	int flags;

	if (!lcp_hisoptions[0].neg_pcompression || ioctl(fd_ppp, PPPIOCGFLAGS, &flags) < 0)
		return;
	flags = allow ? flags | SC_COMP_PROT : flags & ~SC_COMP_PROT;
	if (ioctl(fd_ppp, PPPIOCSFLAGS, &flags) < 0)
		warn("Couldn't set the channel's flags: %m");
}
