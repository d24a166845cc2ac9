// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* pppd's own code for the options of Deflate and BSD-Compress, for the machine. */
#include "plugin.h"

static struct fsm *const ccp = &ccp_fsm[0];

static void others_restart(void *context, unsigned int shunned)
{
	ccp_options *asked = &ccp_gotoptions[0];

	/* nomppe-40 and its like leave this set, and a Reject would end the link. */
	ccp_allowoptions[0].mppe = 0;
	totals_bank();
	ccp->callbacks->resetci(ccp);
	if (shunned & PPPCOMP_METHOD_DEFLATE)
		asked->deflate = 0;
	if (shunned & PPPCOMP_METHOD_BSD)
		asked->bsd_compress = 0;
	if (shunned & PPPCOMP_METHOD_OTHER) {
		asked->predictor_1 = 0;
		asked->predictor_2 = 0;
	}
}

/* pppd has prepared a state for the first option, but with no owner. */
static void own_state(const unsigned char *options, int len, int transmit)
{
	if (len >= CILEN_BSD_COMPRESS && options[0] == CI_BSD_COMPRESS)
		control_prepare(options, CILEN_BSD_COMPRESS, transmit);
}

static unsigned int others_request(void *context, unsigned char *options)
{
	int len = PPPCOMP_REQUEST_SIZE;

	totals_bank();
	ccp->callbacks->addci(ccp, options, &len);
	own_state(options, len, 0);
	return len;
}

static int others_reply(void *context, unsigned int code,
			const unsigned char *options, unsigned int size)
{
	unsigned char *p = (unsigned char *)options;

	if (code == CONFACK)
		return ccp->callbacks->ackci(ccp, p, (int)size);
	if (code == CONFNAK)
		return ccp->callbacks->nakci(ccp, p, (int)size, 0);
	return ccp->callbacks->rejci(ccp, p, (int)size) > 0;
}

static unsigned int others_answer(void *context, unsigned char *options,
				  unsigned int *size, int may_nak)
{
	int len = (int)*size;
	int code;

	totals_bank();
	code = ccp->callbacks->reqci(ccp, options, &len, !may_nak);
	if (code == CONFACK)
		own_state(options, len, 1);
	*size = len;
	return code;
}

/* pppd logs the directions that are left in its records, and sets SC_CCP_UP again. */
static void others_announce(void *context, int receive, int transmit)
{
	if (!receive)
		ccp_gotoptions[0] = (ccp_options){ 0 };
	if (!transmit)
		ccp_hisoptions[0] = (ccp_options){ 0 };
	ccp->callbacks->up(ccp);
}

void others_fill(struct pppcomp_machine_others *others)
{
	others->restart = others_restart;
	others->request = others_request;
	others->reply = others_reply;
	others->answer = others_answer;
	others->announce = others_announce;
}
