/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * Stac LZS (RFC 1974).  See common.h for the life of a state.
 *
 * The options given to _size and _create are CCP option 17, optionally
 * followed by settings that never reach the wire.  A setting that is left off
 * is 0, and octets and flags that are not listed here are ignored, so that
 * this layout can grow at its end.
 *
 *   0     17
 *   1     5
 *   2, 3  history count
 *   4     enum pppcomp_lzs_check
 *   5     enum pppcomp_lzs_level
 *   6     PPPCOMP_LZS_DELETE_ZEROS, PPPCOMP_LZS_SHORT_PROTOCOL,
 *         PPPCOMP_LZS_NO_GROWTH, PPPCOMP_LZS_IN_TURN
 *   7, 8  the peer's MRU, or 0 to go by the output buffer alone
 *   9-12  for the module, and not the core: see control.h
 *
 * Numbers of two octets, here and below, have the most significant first.
 */
#ifndef PPPCOMP_LZS_H
#define PPPCOMP_LZS_H

#include <pppcomp/common.h>

#ifdef __cplusplus
extern "C" {
#endif

#define PPPCOMP_LZS_OPTION		17
#define PPPCOMP_LZS_OPTION_SIZE		5
#define PPPCOMP_LZS_SETTINGS_SIZE	9

/* A receiver refuses more histories than this. */
#define PPPCOMP_LZS_MAX_RX_HISTORIES	1024
/* A sender accepts any count, and uses no more than this. */
#define PPPCOMP_LZS_MAX_TX_HISTORIES	72

#define PPPCOMP_LZS_DELETE_ZEROS	0x01
#define PPPCOMP_LZS_SHORT_PROTOCOL	0x02
/* In any mode, send a packet uncompressed if compressing makes it longer. */
#define PPPCOMP_LZS_NO_GROWTH		0x04
/*
 * The line is lossy.  From the first frame on the histories are taken in turn,
 * but for the last, which is for frames that rest on no other.
 */
#define PPPCOMP_LZS_IN_TURN		0x08

enum pppcomp_lzs_check {
	PPPCOMP_LZS_NONE,
	PPPCOMP_LZS_LCB,
	PPPCOMP_LZS_CRC,
	PPPCOMP_LZS_SEQUENCE,
	PPPCOMP_LZS_EXTENDED,
};

enum pppcomp_lzs_level {
	PPPCOMP_LZS_DEFAULT,
	PPPCOMP_LZS_FAST,
	PPPCOMP_LZS_BEST,
};

struct pppcomp_lzs_tx;

unsigned int pppcomp_lzs_tx_size(const unsigned char *options,
				 unsigned int size);
struct pppcomp_lzs_tx *pppcomp_lzs_tx_create(void *memory,
					     const unsigned char *options,
					     unsigned int size);
int pppcomp_lzs_tx_start(struct pppcomp_lzs_tx *tx,
			 const unsigned char *options, unsigned int size);

/*
 * Returns the size of the frame to send, or 0 to send the packet as it is.
 *
 * A packet of protocol 80FB, which Linux has no other use for, is a command:
 * 80FB, a history number, then a frame.  That history is cleared, and the
 * frame is returned to be sent in the command's place.  ppp_generic offers no
 * other way to name one history, or to clear one without a Reset-Ack.
 *
 * The sender takes a command to mean that the line has lost a frame, and
 * takes its histories in turn until commands stop coming.  One octet may follow
 * a frame of CCP, and is not sent: how many frames go out in a round trip.
 */
unsigned int pppcomp_lzs_compress(struct pppcomp_lzs_tx *tx,
				  const unsigned char *packet,
				  unsigned int size, unsigned char *frame,
				  unsigned int room);

/* Clears every history.  Sequence numbers run on. */
void pppcomp_lzs_tx_reset(struct pppcomp_lzs_tx *tx);
const struct pppcomp_stats *
pppcomp_lzs_tx_stats(const struct pppcomp_lzs_tx *tx);

struct pppcomp_lzs_rx;

unsigned int pppcomp_lzs_rx_size(const unsigned char *options,
				 unsigned int size);
struct pppcomp_lzs_rx *pppcomp_lzs_rx_create(void *memory,
					     const unsigned char *options,
					     unsigned int size);
int pppcomp_lzs_rx_start(struct pppcomp_lzs_rx *rx,
			 const unsigned char *options, unsigned int size);

/*
 * Decompresses a frame of protocol 00FD; room is the MRU plus 2.
 *
 * On a fault the output is a report for the plugin (or nothing, if room is
 * too small even for that).  A peer cannot forge one, since protocol 00FD is
 * refused inside a compressed packet.
 *
 *   0, 1  00FD
 *   2-5   "LZS!"
 *   6, 7  history number
 *   8     identifier for the Reset-Request
 *   9     enum pppcomp_fault
 *   10    PPPCOMP_LZS_REPORT_*
 */
struct pppcomp_result pppcomp_lzs_decompress(struct pppcomp_lzs_rx *rx,
					     const unsigned char *frame,
					     unsigned int size,
					     unsigned char *packet,
					     unsigned int room);

#define PPPCOMP_LZS_REPORT_SIZE		11
/* The history discards frames until the peer resets it. */
#define PPPCOMP_LZS_REPORT_STOPPED	0x01
/* The history has delivered nothing since it last failed. */
#define PPPCOMP_LZS_REPORT_RELAPSE	0x02
/* The frame's sequence number had been passed, as when the line repeats one. */
#define PPPCOMP_LZS_REPORT_STALE	0x04

/*
 * Lists the histories that have missed a frame, as a skipped turn shows, and
 * have not been reset since.  They are still running, so no report tells of
 * them.  Each takes two octets: its number, and the identifier for its
 * Reset-Request.  Returns the size of the list.
 *
 * Unlike most calls, this may run beside the rest.  The list may then be a
 * moment out of date, which the next one puts right.
 */
unsigned int pppcomp_lzs_rx_missed(const struct pppcomp_lzs_rx *rx,
				   unsigned char *list);

#define PPPCOMP_LZS_MISSED_SIZE		(2 * PPPCOMP_LZS_MAX_TX_HISTORIES)

/*
 * Counts the frames that the sequence numbers have skipped since _create, less
 * those that came late.  The count wraps.  Returns 0 if the check mode has no
 * such numbers.  This too may run beside the rest.
 */
int pppcomp_lzs_rx_lost(const struct pppcomp_lzs_rx *rx, unsigned int *lost);

/* Shows the receiver every other inbound frame, Reset-Acks among them. */
void pppcomp_lzs_observe(struct pppcomp_lzs_rx *rx, const unsigned char *frame,
			 unsigned int size);
const struct pppcomp_stats *
pppcomp_lzs_rx_stats(const struct pppcomp_lzs_rx *rx);

#ifdef __cplusplus
}
#endif

#endif
