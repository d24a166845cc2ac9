/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * CCP (RFC 1962) for one ppp_generic unit: the whole automaton, for LZS and for
 * pppd's own methods, and every decision about the kernel's two directions.
 *
 * The host tells the machine what happened, and does as it is told.  No call
 * of the host's may call back in.  "Options" are what follows the four-octet
 * CCP header, and a "frame" starts with its two-octet protocol.
 */
#ifndef PPPCOMP_MACHINE_H
#define PPPCOMP_MACHINE_H

#include <pppcomp/ccp.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The unit's flags.  The machine sets the first two, and the kernel the rest. */
#define PPPCOMP_UNIT_OPEN		0x01	/* SC_CCP_OPEN */
#define PPPCOMP_UNIT_UP			0x02	/* SC_CCP_UP */
#define PPPCOMP_UNIT_COMPRESSING	0x04	/* SC_COMP_RUN */
#define PPPCOMP_UNIT_DECOMPRESSING	0x08	/* SC_DECOMP_RUN */
#define PPPCOMP_UNIT_ERROR		0x10	/* SC_DC_ERROR */
#define PPPCOMP_UNIT_FATAL_ERROR	0x20	/* SC_DC_FERROR */

/* Sets of methods */
#define PPPCOMP_METHOD_LZS		0x01
#define PPPCOMP_METHOD_DEFLATE		0x02
#define PPPCOMP_METHOD_BSD		0x04
#define PPPCOMP_METHOD_OTHER		0x08

/* The room that others.request is given */
#define PPPCOMP_REQUEST_SIZE		32

/* One direction since its state was started.  The counts of packets wrap. */
struct pppcomp_unit_traffic {
	unsigned int plain;		/* octets, of which only the ratio is used */
	unsigned int wire;
	unsigned int packets;
	unsigned int compressed_packets;
};

struct pppcomp_unit_counts {
	struct pppcomp_unit_traffic received;
	struct pppcomp_unit_traffic sent;
	unsigned int frames_in;		/* of any kind, since the unit was made */
};

/* The options of the methods that pppd knows.  These prepare their own states. */
struct pppcomp_machine_others {
	/* A negotiation begins, in which @shunned is not to be asked for. */
	void (*restart)(void *context, unsigned int shunned);
	/* Writes our options, and returns their size. */
	unsigned int (*request)(void *context, unsigned char *options);
	/* Takes their Ack, Nak or Reject.  Returns 0 if it does not fit them. */
	int (*reply)(void *context, unsigned int code,
		     const unsigned char *options, unsigned int size);
	/* Turns the peer's request into our reply, in place; returns its code. */
	unsigned int (*answer)(void *context, unsigned char *options,
			       unsigned int *size, int may_nak);
	/* Logs what was agreed, for the directions that are named. */
	void (*announce)(void *context, int receive, int transmit);
};

struct pppcomp_machine_host {
	void *context;
	unsigned long long (*milliseconds)(void *context);
	/* Replaces the one timer; 0 stops it. */
	void (*set_timer)(void *context, unsigned int milliseconds);
	void (*log)(void *context, enum pppcomp_ccp_log level,
		    const char *format, ...);

	/* Writes a frame, or a command for the compressor, to the unit. */
	void (*send)(void *context, const unsigned char *frame,
		     unsigned int size);
	/* Writes a frame to the channel, or to the unit if that has gone. */
	void (*send_past_unit)(void *context, const unsigned char *frame,
			       unsigned int size);
	/* Gives the unit a new state: 1 if done, 0 if refused, -1 if no module. */
	int (*prepare)(void *context, const unsigned char *options,
		       unsigned int size, int transmit);
	unsigned int (*get_flags)(void *context);
	void (*set_flags)(void *context, unsigned int flags);
	void (*set_mru)(void *context, unsigned int mru);
	/* Returns 0 if the counts are not to be had. */
	int (*count)(void *context, struct pppcomp_unit_counts *counts);
	/* Whether the channel may shorten protocols, if LCP agreed to that. */
	void (*allow_short_protocol)(void *context, int allow);

	struct pppcomp_machine_others others;
};

/* What a host may offer and ask for besides.  Each may be left as 0. */
struct pppcomp_machine_extras {
	/*
	 * Holds or releases the compressor that was last prepared: while held,
	 * it sends everything native.  Returns 0 if it cannot be held, and the
	 * machine then starts it with a second Configure-Ack.
	 */
	int (*hold)(void *context, int hold);
	/*
	 * The seconds since a data packet was last sent, and received.  Returns
	 * 0 if they are not known, and the line then never counts as idle.
	 */
	int (*idle)(void *context, unsigned int *sent, unsigned int *received);
	/*
	 * Writes pppcomp_lzs_rx_missed()'s list for the unit's decompressor, and
	 * its count of compressed packets.  Returns the list's size, or -1.
	 */
	int (*missed)(void *context, unsigned char *list, unsigned int *packets);

	/* Ask for as many histories as the line's loss calls for. */
	int fit_histories;
	/*
	 * Fall back where compression lets through less than this percentage of
	 * the packets that the line carries.  With 0, only a direction that
	 * delivers next to nothing does.
	 */
	unsigned int min_delivery_lzs;
	unsigned int min_delivery_others;
	/* Keep a mode that has worked, even while next to nothing gets through. */
	int at_any_cost;
	/* Greet a peer that runs this machine too, so that neither probes. */
	int greets;
};

struct pppcomp_machine_config {
	struct pppcomp_ccp_config lzs;
	int no_growth;
	int mppe;			/* pppd is to ask for it */
	unsigned int restart_seconds;	/* LCP's timer */
	unsigned int mru;		/* the most that LCP told the peer to send */
	unsigned int mrru;		/* likewise on a bundle, or 0 */
};

/* One direction.  The counts cover the whole call, and wrap. */
struct pppcomp_machine_direction {
	/* The option that the kernel is seen to run, or all 0. */
	unsigned char option[PPPCOMP_LZS_OPTION_SIZE];
	/* Why it runs none, or less than was configured; or NULL.  Static. */
	const char *reason;
	/* Reset-Requests: ours when receiving, the peer's when sending. */
	unsigned int resets;
	/*
	 * Frames that arrived and were not delivered.  When sending, the peer's
	 * are estimated from its Reset-Requests and the round trip.
	 */
	unsigned int discarded;
	/* Losses that a reset told of.  A burst may count as one. */
	unsigned int losses;
};

struct pppcomp_machine_status {
	const char *state;		/* RFC 1661's name.  Static. */
	unsigned int round_trip;	/* milliseconds, or 0 if not known */
	/* When what was given up is due to be tried, on the host's clock; or 0. */
	unsigned long long next_try;
	struct pppcomp_machine_direction received;
	struct pppcomp_machine_direction sent;
};

struct pppcomp_machine;

unsigned int pppcomp_machine_size(void);
struct pppcomp_machine *
pppcomp_machine_create(void *memory, const struct pppcomp_machine_host *host);
/* Before an opening.  @size is sizeof(*extras), which may grow. */
void pppcomp_machine_extend(struct pppcomp_machine *machine,
			    const struct pppcomp_machine_extras *extras,
			    unsigned int size);

/*
 * The link is ready for CCP; on a bundle, that may be said again.  Returns 0 if
 * the machine stands aside for MPPE, as it then does for good.
 */
int pppcomp_machine_open(struct pppcomp_machine *machine,
			 const struct pppcomp_machine_config *config);
/* The link is gone, and the machine does nothing until it is opened again. */
void pppcomp_machine_close(struct pppcomp_machine *machine);
/* The operator wants a fresh start. */
void pppcomp_machine_renegotiate(struct pppcomp_machine *machine);
/* LCP went up or down, which sets the unit's MRU behind the machine's back. */
void pppcomp_machine_link_changed(struct pppcomp_machine *machine);
/* Shows the machine a frame that pppd has read: all of LCP, CCP and 00FD. */
void pppcomp_machine_input(struct pppcomp_machine *machine,
			   const unsigned char *frame, unsigned int size);
void pppcomp_machine_timeout(struct pppcomp_machine *machine);
/*
 * Changes nothing.  The counts outlast a close, and start over when the machine
 * is next opened.  @size is sizeof(*status), which may grow.
 */
void pppcomp_machine_get_status(const struct pppcomp_machine *machine,
				struct pppcomp_machine_status *status,
				unsigned int size);

#ifdef __cplusplus
}
#endif

#endif
