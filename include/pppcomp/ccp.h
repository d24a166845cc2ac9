/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * The part of CCP that pppd lacks for LZS: negotiating option 17, and resets.
 *
 * pppd's own state machine still runs the protocol.  The plugin calls these
 * from its callbacks, and falls back on pppd's where one says so.  "Options"
 * and "data" are what follows the four-octet CCP header.
 */
#ifndef PPPCOMP_CCP_H
#define PPPCOMP_CCP_H

#include <pppcomp/lzs.h>

#ifdef __cplusplus
extern "C" {
#endif

enum pppcomp_ccp_log {
	PPPCOMP_CCP_DEBUG,
	PPPCOMP_CCP_NOTICE,
	PPPCOMP_CCP_WARNING,
};

/* What the machine needs of pppd.  Only close and renegotiate call back in. */
struct pppcomp_ccp_host {
	void *context;
	/* Gives the unit a new state: 1 if done, 0 if refused, -1 if no module. */
	int (*prepare)(void *context, const unsigned char *options,
		       unsigned int size, int transmit);
	/* Writes a frame, or a command for the compressor, to the unit. */
	void (*send)(void *context, const unsigned char *frame,
		     unsigned int size);
	/* One timer for each history; 0 seconds stops it. */
	void (*set_timer)(void *context, unsigned int history,
			  unsigned int seconds);
	unsigned int (*seconds)(void *context);
	void (*log)(void *context, enum pppcomp_ccp_log level,
		    const char *format, ...);
	void (*close)(void *context, const char *reason);
	void (*renegotiate)(void *context);
};

struct pppcomp_ccp_config {
	/* From pppd's options */
	int enabled;
	unsigned int histories;
	enum pppcomp_lzs_check check;
	enum pppcomp_lzs_level level;
	int bare_reset_ack;
	int delete_zeros;
	int short_protocol;
	/* From LCP */
	int peer_takes_short_protocol;
	int multilink;
	unsigned int peer_mru;
	unsigned int magic_number;
};

/* One direction's traffic; option is 0 if it was not compressed. */
struct pppcomp_ccp_totals {
	unsigned int option;
	unsigned int plain;
	unsigned int wire;
};

struct pppcomp_ccp;

unsigned int pppcomp_ccp_size(void);
struct pppcomp_ccp *pppcomp_ccp_create(void *memory,
				       const struct pppcomp_ccp_host *host);

/* The link is ready for CCP.  Returns whether LZS can be used on it. */
int pppcomp_ccp_open(struct pppcomp_ccp *ccp,
		     const struct pppcomp_ccp_config *config);

/* Call first for each CCP packet.  Returns 0 if it is to be dropped. */
int pppcomp_ccp_admit(struct pppcomp_ccp *ccp, unsigned int code);

/* A negotiation begins. */
void pppcomp_ccp_restart(struct pppcomp_ccp *ccp);

/* Writes our option 17 and returns its size, or 0 if pppd is to ask instead. */
unsigned int pppcomp_ccp_request(struct pppcomp_ccp *ccp, unsigned char *option);

/* Whether our last request was for LZS.  If so, its reply goes to one of: */
int pppcomp_ccp_receives(const struct pppcomp_ccp *ccp);
int pppcomp_ccp_is_ack(const struct pppcomp_ccp *ccp,
		       const unsigned char *options, unsigned int size);
void pppcomp_ccp_nak(struct pppcomp_ccp *ccp, const unsigned char *options,
		     unsigned int size);
void pppcomp_ccp_reject(struct pppcomp_ccp *ccp);

/*
 * Turns the peer's request into our reply, in place, and returns the reply's
 * code.  Returns 0, changing nothing, if pppd is to answer instead.
 */
unsigned int pppcomp_ccp_answer(struct pppcomp_ccp *ccp, unsigned char *options,
				unsigned int *size, int may_nak);

/* Whether we agreed to send LZS, and in a mode that forbids a short 00FD. */
int pppcomp_ccp_sends(const struct pppcomp_ccp *ccp);
int pppcomp_ccp_sends_extended(const struct pppcomp_ccp *ccp);

void pppcomp_ccp_up(struct pppcomp_ccp *ccp);
void pppcomp_ccp_down(struct pppcomp_ccp *ccp,
		      const struct pppcomp_ccp_totals *received,
		      const struct pppcomp_ccp_totals *sent);

/* Each of these two returns 0 if it leaves the packet to pppd. */
int pppcomp_ccp_reset(struct pppcomp_ccp *ccp, unsigned int code,
		      unsigned int id, const unsigned char *data,
		      unsigned int size);
/* @data is what follows the protocol of a 00FD frame that reached pppd. */
int pppcomp_ccp_discarded(struct pppcomp_ccp *ccp, const unsigned char *data,
			  unsigned int size);

void pppcomp_ccp_timeout(struct pppcomp_ccp *ccp, unsigned int history);

/* The word for a check mode in options and logs, or a null pointer. */
const char *pppcomp_ccp_check_name(unsigned int check);

#ifdef __cplusplus
}
#endif

#endif
