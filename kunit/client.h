/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* A generic netlink socket like a process's, speaking to one module's family. */
#ifndef PPPCOMP_KUNIT_CLIENT_H
#define PPPCOMP_KUNIT_CLIENT_H

#include <net/genetlink.h>

#include <pppcomp/control.h>

#include "method.h"

#define CLIENT_BUFFER	8192
#define CLIENT_STATES	800

/* What the module says of a state. */
struct description {
	int unit;	/* -1 if it says nothing */
	bool transmit, held;
	u8 option[8];
	struct pppcomp_stats stats;
	u64 total_plain, total_wire, total_packets;
	int lost;	/* -1 if it says nothing */
	int missed_len;	/* -1 if it says nothing */
	u8 missed[PPPCOMP_LZS_MISSED_SIZE];
};

struct client {
	struct kunit *test;
	struct socket *socket;
	u32 port;
	u16 family;
	/* Of the last answer */
	int count, parts;
	struct description states[CLIENT_STATES];
	void *buffer;
};

/* The family is that of @method. */
struct client *client_create(struct kunit *test, const struct method *method, struct net *net,
			     u32 port);
void client_close(struct client *client);
/* Returns @method, with @client as the owner. */
const struct method *client_own(struct client *client, const struct method *method);

/* These make no assertion, so any thread may call them.  They return 0 or an error. */
int client_send(struct client *client, u16 flags, const void *payload, size_t len);
int client_receive_part(struct client *client);	/* or 1, if more is to come */
int client_request(struct client *client, u16 flags, const void *payload, size_t len);
int client_hold(struct client *client, bool held);
int client_get(struct client *client, bool transmit);
int client_dump(struct client *client);

/* A payload with one attribute. */
struct simple_request {
	struct genlmsghdr header;
	struct nlattr attribute;
	u8 value[NLA_ALIGNTO];
};

#define SIMPLE_REQUEST(command, type, size, value) \
	{ { command, PPPCOMP_CONTROL_VERSION }, { NLA_HDRLEN + (size), type }, { value } }

#endif
