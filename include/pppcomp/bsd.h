/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * BSD-Compress (RFC 1977) at 9 to 16 bits.  See common.h for the life of a
 * state.  The options are CCP option 21.
 *
 * The seed keys the dictionary's hash.  It changes no output; a random one
 * keeps a stranger from choosing packets that collide.
 */
#ifndef PPPCOMP_BSD_H
#define PPPCOMP_BSD_H

#include <pppcomp/common.h>

#ifdef __cplusplus
extern "C" {
#endif

#define PPPCOMP_BSD_OPTION	21
#define PPPCOMP_BSD_OPTION_SIZE	3

struct pppcomp_bsd_tx;

unsigned int pppcomp_bsd_tx_size(const unsigned char *options,
				 unsigned int size);
struct pppcomp_bsd_tx *pppcomp_bsd_tx_create(void *memory,
					     const unsigned char *options,
					     unsigned int size,
					     unsigned int seed);
int pppcomp_bsd_tx_start(struct pppcomp_bsd_tx *tx,
			 const unsigned char *options, unsigned int size);

/* Returns the size of the frame to send, or 0 to send the packet as it is. */
unsigned int pppcomp_bsd_compress(struct pppcomp_bsd_tx *tx,
				  const unsigned char *packet,
				  unsigned int size, unsigned char *frame,
				  unsigned int room);

/* Call when a Reset-Ack is sent. */
void pppcomp_bsd_tx_reset(struct pppcomp_bsd_tx *tx);
const struct pppcomp_stats *
pppcomp_bsd_tx_stats(const struct pppcomp_bsd_tx *tx);

struct pppcomp_bsd_rx;

unsigned int pppcomp_bsd_rx_size(const unsigned char *options,
				 unsigned int size);
struct pppcomp_bsd_rx *pppcomp_bsd_rx_create(void *memory,
					     const unsigned char *options,
					     unsigned int size,
					     unsigned int seed);
int pppcomp_bsd_rx_start(struct pppcomp_bsd_rx *rx,
			 const unsigned char *options, unsigned int size);

/*
 * Decompresses a frame of protocol 00FD; room is the MRU plus 2.  After a
 * fault the size is 0, and every frame is refused until the next reset.
 */
struct pppcomp_result pppcomp_bsd_decompress(struct pppcomp_bsd_rx *rx,
					     const unsigned char *frame,
					     unsigned int size,
					     unsigned char *packet,
					     unsigned int room);

/* Shows the receiver every other inbound frame: they enter the dictionary. */
void pppcomp_bsd_observe(struct pppcomp_bsd_rx *rx, const unsigned char *frame,
			 unsigned int size);

/* Call when a Reset-Ack arrives. */
void pppcomp_bsd_rx_reset(struct pppcomp_bsd_rx *rx);
const struct pppcomp_stats *
pppcomp_bsd_rx_stats(const struct pppcomp_bsd_rx *rx);

#ifdef __cplusplus
}
#endif

#endif
