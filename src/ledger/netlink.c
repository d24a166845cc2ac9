// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "netlink.h"

#include <string.h>
#include <unistd.h>

/* The kernel makes no part of a dump longer than this, unless we read more. */
#define REPLY_SIZE 8192

struct family_search {	/* NOLINT(readability-identifier-naming) */
	const char *name;
	uint16_t family;
};

int netlink_open(int protocol, uint32_t *port)
{
	int fd = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC | SOCK_NONBLOCK, protocol);
	struct sockaddr_nl address = { AF_NETLINK, 0, 0, 0 };
	socklen_t size = sizeof(address);

	if (fd < 0)
		return -1;
	/* This gives it a port id, and leaves only the kernel able to write to it. */
	if (connect(fd, (struct sockaddr *)&address, size) < 0 ||
	    getsockname(fd, (struct sockaddr *)&address, &size) < 0) {
		close(fd);
		return -1;
	}
	if (port)
		*port = address.nl_pid;
	return fd;
}

int netlink_exchange(int fd, struct nlmsghdr *request, netlink_take *take, void *result)
{
	static struct nlmsghdr reply[REPLY_SIZE / sizeof(struct nlmsghdr)];
	static uint32_t sequence;
	struct nlmsghdr *message;
	long long left;

	request->nlmsg_seq = ++sequence;
	if (send(fd, request, request->nlmsg_len, 0) < 0)
		return 0;
	while ((left = recv(fd, reply, sizeof(reply), 0)) > 0) {
		for (message = reply; NLMSG_OK(message, left); message = NLMSG_NEXT(message, left)) {
			if (message->nlmsg_seq != sequence)
				continue;
			/* Both start with an error number, which may be 0. */
			if (message->nlmsg_type == NLMSG_ERROR || message->nlmsg_type == NLMSG_DONE)
				return !*(int *)NLMSG_DATA(message);
			if (take)
				take(message, result);
		}
	}
	return 0;
}

int netlink_dump(int fd, uint16_t family, uint8_t command, netlink_take *take, void *result)
{
	struct {
		struct nlmsghdr header;
		struct genlmsghdr generic;
	} request = {
		{ sizeof(request), family, NLM_F_REQUEST | NLM_F_DUMP, 0, 0 }, { command, 1, 0 }
	};

	return netlink_exchange(fd, &request.header, take, result);
}

int netlink_attribute(const struct nlmsghdr *message, size_t header, int type, void *value,
		      size_t room)
{
	const unsigned char *start = (const unsigned char *)message;
	struct nlattr attribute;
	size_t at, size;

	for (at = NLMSG_SPACE(header); at + NLA_HDRLEN <= message->nlmsg_len;
	     at += NLA_ALIGN(attribute.nla_len)) {
		memcpy(&attribute, start + at, sizeof(attribute));
		if (attribute.nla_len < NLA_HDRLEN || at + attribute.nla_len > message->nlmsg_len)
			break;
		if (attribute.nla_type == type) {
			size = attribute.nla_len - NLA_HDRLEN;
			memcpy(value, start + at + NLA_HDRLEN, size < room ? size : room);
			return (int)size;
		}
	}
	return -1;
}

int netlink_get(const struct nlmsghdr *message, int type, void *value, size_t size)
{
	return netlink_attribute(message, GENL_HDRLEN, type, value, size) == (int)size;
}

static void take_family(const struct nlmsghdr *message, void *result)
{
	struct family_search *search = (struct family_search *)result;
	size_t size = strlen(search->name) + 1;
	char name[GENL_NAMSIZ];

	if (netlink_get(message, CTRL_ATTR_FAMILY_NAME, name, size) &&
	    !memcmp(name, search->name, size))
		netlink_get(message, CTRL_ATTR_FAMILY_ID, &search->family, sizeof(search->family));
}

/* Lists them all, since asking for a name that is not there would wait for modprobe. */
uint16_t netlink_family(int fd, const char *name)
{
	struct family_search search = { name, 0 };

	netlink_dump(fd, GENL_ID_CTRL, CTRL_CMD_GETFAMILY, take_family, &search);
	return search.family;
}
