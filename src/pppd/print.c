// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Option 17 and the resets, in words, for pppd's debug log. */
#include <string.h>

#include "plugin.h"

/* Has pppd print a packet with the header at @header and with @data. */
static void print_stock(const unsigned char *header, const unsigned char *data,
			int len, printer_func printer, void *arg)
{
	unsigned char packet[CCP_HDRLEN + 255] = {
		header[0], header[1], (CCP_HDRLEN + len) >> 8, CCP_HDRLEN + len
	};

	memcpy(packet + CCP_HDRLEN, data, len);
	stock_ccp.printpkt(packet, CCP_HDRLEN + len, printer, arg);
}

struct relay {	/* NOLINT(readability-identifier-naming) */
	printer_func printer;
	void *arg;
	int started;
};

/* Passes on what pppd prints from the first option onwards. */
static void relay_options(void *arg, char *format, ...)
{
	struct relay *relay = arg;
	char text[80];
	va_list args;

	va_start(args, format);
	vslprintf(text, sizeof(text), format, args);
	va_end(args);
	if (strchr(text, '<'))
		relay->started = 1;
	if (relay->started)
		relay->printer(relay->arg, "%s", text);
}

static void print_option(const unsigned char *header, const unsigned char *p,
			 printer_func printer, void *arg)
{
	struct relay relay = { printer, arg };

	if (p[0] != PPPCOMP_LZS_OPTION || p[1] != PPPCOMP_LZS_OPTION_SIZE)
		print_stock(header, p, p[1], relay_options, &relay);
	else if (pppcomp_ccp_check_name(p[4]))
		printer(arg, " <lzs histories %d check %s>", p[2] << 8 | p[3],
			pppcomp_ccp_check_name(p[4]));
	else
		printer(arg, " <lzs histories %d check 0x%x>", p[2] << 8 | p[3], p[4]);
}

/* Returns how much was printed; pppd adds the rest in hex. */
int print_packet(unsigned char *packet, int len, printer_func printer, void *arg)
{
	int size = len >= CCP_HDRLEN ? CCP_LENGTH(packet) : 0;
	int code = size >= CCP_HDRLEN && size <= len ? CCP_CODE(packet) : 0;
	int done = CCP_HDRLEN;
	unsigned char *p;

	if ((code == CCP_RESETREQ || code == CCP_RESETACK) && size == done + 2) {
		print_stock(packet, packet, 0, printer, arg);
		printer(arg, " history %d", packet[done] << 8 | packet[done + 1]);
		return size;
	}
	if (code < CONFREQ || code > CONFREJ)
		return stock_ccp.printpkt(packet, len, printer, arg);

	print_stock(packet, packet, 0, printer, arg);
	for (; size - done >= 2; done += p[1]) {
		p = packet + done;
		if (p[1] < 2 || p[1] > size - done)
			break;
		print_option(packet, p, printer, arg);
	}
	return done;
}
