/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Two endpoints back to back, with a method running from one to the other. */
#ifndef PPPCOMP_KUNIT_METHOD_H
#define PPPCOMP_KUNIT_METHOD_H

#include <linux/prandom.h>

#include <pppcomp/bsd.h>
#include <pppcomp/lzs.h>

#include "endpoint.h"

struct method {
	const char *name;
	u8 options[CCP_MAX_OPTION_LENGTH];
	u8 len;
};

#define LZS(name, count, check, ...) \
	{ name, { 17, 5, (count) >> 8, (count) & 0xff, PPPCOMP_LZS_##check, __VA_ARGS__ }, 9 }
#define BSD(bits) { "BSD " #bits, { 21, 3, 0x20 | (bits) }, 3 }

extern const struct method default_lzs, default_bsd;

/* Generators for KUNIT_CASE_PARAM: every method, and those that count frames. */
const void *every_method(const void *prev, char *desc);
const void *counting_method(const void *prev, char *desc);

static inline bool is_lzs(const struct method *method)
{
	return method->options[0] == PPPCOMP_LZS_OPTION;
}

static inline bool is_extended(const struct method *method)
{
	return is_lzs(method) && method->options[4] == PPPCOMP_LZS_EXTENDED;
}

struct link {
	struct kunit *test;
	const struct method *method;
	struct endpoint *from, *to;
	struct rnd_state random;
	u8 *packet;	/* the one made last */
	size_t len;
};

/* With no method, the link does not compress. */
struct link *link_create(struct kunit *test, const struct method *method,
			 struct net *net, int mru);
void link_negotiate(struct link *link);
/* Its three steps: new states, the Configure-Ack, and SC_CCP_UP. */
void link_prepare(struct link *link);
void link_acknowledge(struct link *link);
void link_go_up(struct link *link);

/* Seeded data.  Words compress, and noise does not. */
void fill_words(struct rnd_state *random, u8 *data, size_t len);
void link_make_words(struct link *link, size_t payload);
void link_make_noise(struct link *link, size_t payload);

/* Sends the packet, and returns its frame, which lasts as long as the test. */
struct sk_buff *link_capture(struct link *link);
void link_deliver(struct link *link, const struct sk_buff *frame);
void link_expect_arrival(struct link *link);
/* Sends, carries and checks the packet.  Returns the frame's protocol. */
u16 link_pass(struct link *link, unsigned int *wire_len);
/* Passes @count packets of words, each of which must have shrunk. */
void link_expect_compression(struct link *link, int count);

/*
 * Checks that nothing arrived and that pppd was told; for LZS, of @fault.
 * Returns the identifier for the reset.
 */
u8 link_expect_refusal(struct link *link, enum pppcomp_fault fault);
/* Does what the peer's pppd does about a Reset-Request. */
void link_reset(struct link *link, u8 id, u16 history);

#endif
