// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * The plugin's end of the control channel that <pppcomp/control.h> specifies.
 * The kernel queues each answer before the call that asks for it returns, so
 * nothing here waits.
 */
#include <netinet/in.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include <linux/genetlink.h>
#include <linux/netlink.h>

#include <pppcomp/control.h>

#include "plugin.h"

/* The kernel makes no part of a dump longer than this, unless we read more. */
#define REPLY_SIZE 8192

/* Every request has one attribute of one octet, or none. */
struct request {	/* NOLINT(readability-identifier-naming) */
	struct nlmsghdr header;
	struct genlmsghdr generic;
	struct nlattr attribute;
	uint8_t value[NLA_ALIGNTO];
};

struct search {		/* NOLINT(readability-identifier-naming) */
	const char *name;
	uint16_t family;
};

struct missed {		/* NOLINT(readability-identifier-naming) */
	struct pppcomp_stats stats;
	unsigned char *list;
	int size;
};

/* The socket owns our states.  It is never closed, and follows pppd as that detaches. */
static int fd = -1;
static uint32_t port;	/* in network order */

/*
 * For each direction, the family of the state that was last prepared, or 0.  A
 * module that is loaded again gets a new number, but a state pins its module.
 */
static uint16_t families[2];

static int open_socket(void)
{
	struct sockaddr_nl address = { .nl_family = AF_NETLINK };
	socklen_t size = sizeof(address);

	if (fd >= 0)
		return 1;
	fd = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC | SOCK_NONBLOCK, NETLINK_GENERIC);
	if (fd < 0)
		return 0;
	/* This gives it a port id, and leaves only the kernel able to write to it. */
	if (connect(fd, (struct sockaddr *)&address, size) < 0 ||
	    getsockname(fd, (struct sockaddr *)&address, &size) < 0) {
		close(fd);
		fd = -1;
		return 0;
	}
	port = htonl(address.nl_pid);
	return 1;
}

/* Copies out the attribute of that type, and returns its size, or -1 if none fits in @room. */
static int find_attribute(const struct nlmsghdr *message, int type, void *value, size_t room)
{
	const unsigned char *start = (const unsigned char *)message;
	size_t at = NLMSG_HDRLEN + GENL_HDRLEN;
	struct nlattr attribute;

	for (; at + NLA_HDRLEN <= message->nlmsg_len; at += NLA_ALIGN(attribute.nla_len)) {
		memcpy(&attribute, start + at, sizeof(attribute));
		if (attribute.nla_len < NLA_HDRLEN || at + attribute.nla_len > message->nlmsg_len)
			break;
		if (attribute.nla_type == type && attribute.nla_len <= NLA_HDRLEN + room) {
			memcpy(value, start + at + NLA_HDRLEN, attribute.nla_len - NLA_HDRLEN);
			return attribute.nla_len - NLA_HDRLEN;
		}
	}
	return -1;
}

static int get_attribute(const struct nlmsghdr *message, int type, void *value, size_t size)
{
	return find_attribute(message, type, value, size) == (int)size;
}

/* Shows @take each message of the answer.  Returns whether the request succeeded. */
static int exchange(struct request *request,
		    void (*take)(const struct nlmsghdr *message, void *result), void *result)
{
	static struct nlmsghdr reply[REPLY_SIZE / sizeof(struct nlmsghdr)];
	static uint32_t sequence;
	struct nlmsghdr *message;
	ssize_t left;

	request->header.nlmsg_seq = ++sequence;
	if (send(fd, request, request->header.nlmsg_len, 0) < 0)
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

static void take_family(const struct nlmsghdr *message, void *result)
{
	struct search *search = result;
	size_t size = strlen(search->name) + 1;
	char name[GENL_NAMSIZ];

	if (get_attribute(message, CTRL_ATTR_FAMILY_NAME, name, size) &&
	    !memcmp(name, search->name, size))
		get_attribute(message, CTRL_ATTR_FAMILY_ID, &search->family, sizeof(search->family));
}

/* Lists them all, since asking for a name that is not there would wait for modprobe. */
static uint16_t find_family(const char *name)
{
	struct search search = { name };
	struct request request = {
		.header = { NLMSG_LENGTH(GENL_HDRLEN), GENL_ID_CTRL, NLM_F_REQUEST | NLM_F_DUMP },
		.generic = { CTRL_CMD_GETFAMILY, 1 },
	};

	exchange(&request, take_family, &search);
	return search.family;
}

static struct request request_for(uint16_t family, int command, int attribute, int value)
{
	return (struct request){
		.header = { sizeof(struct request), family, NLM_F_REQUEST | NLM_F_ACK },
		.generic = { command, PPPCOMP_CONTROL_VERSION },
		.attribute = { NLA_HDRLEN + 1, attribute },
		.value = { value != 0 },
	};
}

/* Returns as ccp_test() does, which loads the module if need be. */
static int prepare_owned(const unsigned char *options, unsigned int size, int transmit,
			 unsigned int port_at, const char *family)
{
	unsigned char owned[CCP_MAX_OPTION_LENGTH] = { 0 };
	unsigned int end = port_at + PPPCOMP_CONTROL_PORT_SIZE;
	int result;

	if (size > sizeof(owned) || !open_socket())
		return 0;
	memcpy(owned, options, size);
	memcpy(owned + port_at, &port, sizeof(port));
	result = ccp_test(0, owned, (int)(size > end ? size : end), transmit);
	if (result > 0)
		families[transmit] = find_family(family);
	return result;
}

/* ccp_test(), but with our socket as the owner of the state where that can be. */
int control_prepare(const unsigned char *options, unsigned int size, int transmit)
{
	int result = 0;

	transmit = transmit != 0;
	if (size && options[0] == PPPCOMP_LZS_OPTION)
		result = prepare_owned(options, size, transmit, PPPCOMP_CONTROL_LZS_PORT_AT,
				       PPPCOMP_CONTROL_LZS_FAMILY);
	else if (size && options[0] == CI_BSD_COMPRESS)
		result = prepare_owned(options, size, transmit, PPPCOMP_CONTROL_BSD_PORT_AT,
				       PPPCOMP_CONTROL_BSD_FAMILY);
	if (result)
		return result;

	/* The kernel's own bsd_comp comes here too, having refused the port id. */
	result = ccp_test(0, (unsigned char *)options, (int)size, transmit);
	if (result > 0)
		families[transmit] = 0;
	return result;
}

/* Holds or releases the compressor that was last prepared.  Returns 0 if that cannot be held. */
int control_hold(void *context, int hold)
{
	struct request request = request_for(families[1], PPPCOMP_CONTROL_SET,
					     PPPCOMP_CONTROL_HELD, hold);

	return families[1] && exchange(&request, NULL, NULL);
}

static void take_stats(const struct nlmsghdr *message, void *result)
{
	struct pppcomp_stats *stats = result;
	const size_t size = sizeof(uint64_t);

	get_attribute(message, PPPCOMP_CONTROL_PLAIN_BYTES, &stats->plain_bytes, size);
	get_attribute(message, PPPCOMP_CONTROL_COMPRESSED_BYTES, &stats->compressed_bytes, size);
	get_attribute(message, PPPCOMP_CONTROL_COMPRESSED_PACKETS, &stats->compressed_packets, size);
	get_attribute(message, PPPCOMP_CONTROL_NATIVE_BYTES, &stats->native_bytes, size);
	get_attribute(message, PPPCOMP_CONTROL_NATIVE_PACKETS, &stats->native_packets, size);
}

/* Returns 0 unless the unit's state in that direction is one that we own. */
int control_count(int transmit, struct pppcomp_stats *stats)
{
	uint16_t family = families[transmit != 0];
	struct request request = request_for(family, PPPCOMP_CONTROL_GET,
					     PPPCOMP_CONTROL_TRANSMIT, transmit);

	*stats = (struct pppcomp_stats){ 0 };
	return family && exchange(&request, take_stats, stats);
}

static void take_missed(const struct nlmsghdr *message, void *result)
{
	struct missed *missed = result;

	take_stats(message, &missed->stats);
	missed->size = find_attribute(message, PPPCOMP_CONTROL_MISSED, missed->list,
				      PPPCOMP_LZS_MISSED_SIZE);
}

int control_missed(void *context, unsigned char *list, unsigned int *packets)
{
	struct request request = request_for(families[0], PPPCOMP_CONTROL_GET,
					     PPPCOMP_CONTROL_TRANSMIT, 0);
	struct missed missed = { .list = list, .size = -1 };

	if (!families[0] || !exchange(&request, take_missed, &missed))
		return -1;
	*packets = missed.stats.compressed_packets;
	return missed.size;
}
