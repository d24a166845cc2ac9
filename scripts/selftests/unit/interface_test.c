// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The C interface, used from C as a shim uses it. */
#include <stdlib.h>
#include <string.h>

#include <pppcomp/bsd.h>
#include <pppcomp/ccp.h>
#include <pppcomp/lzs.h>
#include <pppcomp/machine.h>

#define EXPECT(condition) (failed_line = failed_line ?: (condition) ? 0 : __LINE__)

int lzs_from_c(void);
int bsd_from_c(void);

static const unsigned char packet[] = "\0!to be or not to be, to be or not to be, to be or not";
static unsigned char frame[sizeof(packet)], out[sizeof(packet)];

/* Each returns the line of the first expectation that fails, or 0. */
int lzs_from_c(void)
{
	const unsigned char option[] = { 17, 5, 0, 1, 3 }, other[] = { 17, 5, 0, 1, 2 };
	void *tx_memory = malloc(pppcomp_lzs_tx_size(option, 5));
	void *rx_memory = malloc(pppcomp_lzs_rx_size(option, 5));
	struct pppcomp_lzs_tx *tx = pppcomp_lzs_tx_create(tx_memory, option, 5);
	struct pppcomp_lzs_rx *rx = pppcomp_lzs_rx_create(rx_memory, option, 5);
	struct pppcomp_result result;
	int session, failed_line = 0;
	unsigned int size;

	EXPECT(!pppcomp_lzs_tx_start(tx, other, 5) && !pppcomp_lzs_rx_start(rx, other, 5));
	EXPECT(!pppcomp_lzs_tx_start(tx, option, 4) && !pppcomp_lzs_rx_start(rx, option, 4));
	for (session = 0; session < 2; session++) {
		EXPECT(pppcomp_lzs_tx_start(tx, option, 5) && pppcomp_lzs_rx_start(rx, option, 5));
		size = pppcomp_lzs_compress(tx, packet, sizeof(packet), frame, sizeof(frame));
		EXPECT(size > 20 && size < sizeof(packet) && frame[2] == 1);
		result = pppcomp_lzs_decompress(rx, frame, size, out, sizeof(out));
		EXPECT(result.size == sizeof(packet) && !memcmp(out, packet, sizeof(packet)));
		EXPECT(pppcomp_lzs_tx_stats(tx)->compressed_bytes == size);
		EXPECT(pppcomp_lzs_rx_stats(rx)->plain_bytes == sizeof(packet));
	}

	/* A new session cannot reach into the last. */
	size = pppcomp_lzs_compress(tx, packet, sizeof(packet), frame, sizeof(frame));
	pppcomp_lzs_rx_start(rx, option, 5);
	result = pppcomp_lzs_decompress(rx, frame, size, out, sizeof(out));
	EXPECT(result.fault == PPPCOMP_BAD_OFFSET);
	EXPECT(!strcmp(pppcomp_fault_text(result.fault), "offset reaches past the history"));
	EXPECT(!strcmp(pppcomp_fault_text(200), "unknown fault"));
	free(tx_memory);
	free(rx_memory);
	return failed_line;
}

int bsd_from_c(void)
{
	const unsigned char option[] = { 21, 3, 0x2c }, other[] = { 21, 3, 0x2d };
	void *tx_memory = malloc(pppcomp_bsd_tx_size(option, 3));
	void *rx_memory = malloc(pppcomp_bsd_rx_size(option, 3));
	struct pppcomp_bsd_tx *tx = pppcomp_bsd_tx_create(tx_memory, option, 3, 1);
	struct pppcomp_bsd_rx *rx = pppcomp_bsd_rx_create(rx_memory, option, 3, 2);
	struct pppcomp_result result;
	int session, failed_line = 0;
	unsigned int size;

	EXPECT(!pppcomp_bsd_tx_start(tx, other, 3) && !pppcomp_bsd_rx_start(rx, other, 3));
	for (session = 0; session < 2; session++) {
		EXPECT(pppcomp_bsd_tx_start(tx, option, 3) && pppcomp_bsd_rx_start(rx, option, 3));
		size = pppcomp_bsd_compress(tx, packet, sizeof(packet), frame, sizeof(frame));
		EXPECT(size > 20 && size < sizeof(packet) && frame[3] == 0);
		result = pppcomp_bsd_decompress(rx, frame, size, out, sizeof(out));
		EXPECT(result.size == sizeof(packet) && !memcmp(out, packet, sizeof(packet)));
		EXPECT(pppcomp_bsd_tx_stats(tx)->compressed_bytes == size);
		EXPECT(pppcomp_bsd_rx_stats(rx)->plain_bytes == sizeof(packet));
	}
	free(tx_memory);
	free(rx_memory);
	return failed_line;
}
