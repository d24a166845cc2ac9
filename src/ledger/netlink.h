/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * Asking the kernel over netlink.  It queues each answer before the call that
 * asks for it returns, so nothing here waits.
 */
#ifndef PPPCOMP_LEDGER_NETLINK_H
#define PPPCOMP_LEDGER_NETLINK_H

#include <stddef.h>
#include <stdint.h>
#include <sys/socket.h>

#include <linux/genetlink.h>
#include <linux/netlink.h>

typedef void netlink_take(const struct nlmsghdr *message, void *result);

/* Returns the socket, or -1.  @port may be NULL. */
int netlink_open(int protocol, uint32_t *port);

/* Shows @take each message of the answer.  Returns whether the request succeeded. */
int netlink_exchange(int fd, struct nlmsghdr *request, netlink_take *take, void *result);
/* The same, for all that a generic family's @command lists. */
int netlink_dump(int fd, uint16_t family, uint8_t command, netlink_take *take, void *result);

/*
 * Copies out what fits of an attribute, and returns its whole size, or -1.  The
 * attributes follow a family's own header, of @header octets.
 */
int netlink_attribute(const struct nlmsghdr *message, size_t header, int type, void *value,
		      size_t room);
/* Whether a generic message has that attribute, in just that size. */
int netlink_get(const struct nlmsghdr *message, int type, void *value, size_t size);

/* The number of a generic family, or 0. */
uint16_t netlink_family(int fd, const char *name);

#endif
