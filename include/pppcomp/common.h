/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * What the LZS and BSD-Compress interfaces share.
 *
 * These headers include nothing from outside, so that the kernel, user space
 * and the freestanding core can all read them.
 *
 * A "packet" or "frame" starts with a two-octet PPP protocol number; there
 * are no address and control octets.  Buffers need no alignment and no slack,
 * and an input never overlaps an output.
 *
 * Each direction of each method has the same life:
 *
 * _size    How much memory the options need, or 0 if they are refused.
 * _create  Build the state in that much memory, aligned as malloc() aligns.
 *          This is the only call whose time depends on the state's size.
 *          There is no destructor: free the memory when done.
 * _start   Begin a session with the options of a Configure-Ack.  Returns 0,
 *          changing nothing, unless the first is the option it was built for.
 *
 * No call allocates, sleeps or locks.  The caller serialises calls on a state.
 */
#ifndef PPPCOMP_COMMON_H
#define PPPCOMP_COMMON_H

#ifdef __cplusplus
extern "C" {
#endif

/* Why a frame was not delivered.  LZS reports carry these: only append. */
enum pppcomp_fault {
	PPPCOMP_OK,
	PPPCOMP_TRUNCATED,
	PPPCOMP_TOO_LONG,
	PPPCOMP_BAD_OFFSET,
	PPPCOMP_BAD_CODE,
	PPPCOMP_BAD_SEQUENCE,
	PPPCOMP_BAD_CHECK,
	PPPCOMP_BAD_HISTORY,
	PPPCOMP_BAD_PROTOCOL,
	PPPCOMP_AWAITING_RESET,
	PPPCOMP_VJ_TOSSED,
};

static inline const char *pppcomp_fault_text(unsigned int fault)
{
	static const char *const text[] = {
		"no fault",
		"frame is empty or cut short",
		"packet is longer than the MRU",
		"offset reaches past the history",
		"code is not in the dictionary",
		"sequence number is out of order",
		"check value is wrong",
		"history number is out of range",
		"protocol may not be compressed",
		"waiting for a reset",
		"VJ header follows a lost packet",
	};

	return fault <= PPPCOMP_VJ_TOSSED ? text[fault] : "unknown fault";
}

struct pppcomp_result {
	unsigned int size;		/* octets written */
	enum pppcomp_fault fault;
};

/*
 * Totals since _start; a reset leaves them alone.  Sizes include the protocol
 * number.  Control protocols and discarded frames are not counted.
 */
struct pppcomp_stats {
	unsigned long long plain_bytes;		/* both kinds, uncompressed */
	unsigned long long compressed_bytes;	/* on the wire */
	unsigned long long compressed_packets;
	unsigned long long native_bytes;	/* on the wire */
	unsigned long long native_packets;
};

#ifdef __cplusplus
}
#endif

#endif
