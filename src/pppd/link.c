// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The link under CCP, as LCP agreed it. */
#include "plugin.h"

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

void link_allow_short_protocol(void *context, int allow)
{
	const lcp_options *peer = &lcp_hisoptions[0];

	if (peer->neg_pcompression)
		ppp_send_config(0, link_mtu(),
				peer->neg_asyncmap ? peer->asyncmap : 0xffffffff,
				allow, peer->neg_accompression);
}
