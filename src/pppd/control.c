// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The plugin's end of the control channel that <pppcomp/control.h> specifies. */
#include <netinet/in.h>
#include <string.h>

#include <pppcomp/control.h>

#include "plugin.h"

/* Every request has one attribute of one octet, or none. */
struct request {	/* NOLINT(readability-identifier-naming) */
	struct nlmsghdr header;
	struct genlmsghdr generic;
	struct nlattr attribute;
	uint8_t value[NLA_ALIGNTO];
};

struct missed {		/* NOLINT(readability-identifier-naming) */
	struct pppcomp_stats stats;
	unsigned char *list;
	int size;
};

/* The socket owns our states.  It is never closed, and follows pppd as that detaches. */
static int fd = -1;
static uint32_t port;

/*
 * For each direction, the family of the state that was last prepared, or 0.  A
 * module that is loaded again gets a new number, but a state pins its module.
 */
static uint16_t families[2];

/* About the state that was last prepared in that direction.  Returns whether it succeeded. */
static int ask(int transmit, int command, int attribute, int value, netlink_take *take,
	       void *result)
{
	uint16_t family = families[transmit != 0];
	struct request request = {
		.header = { sizeof(struct request), family, NLM_F_REQUEST | NLM_F_ACK },
		.generic = { command, PPPCOMP_CONTROL_VERSION },
		.attribute = { NLA_HDRLEN + 1, attribute },
		.value = { value != 0 },
	};

	return family && netlink_exchange(fd, &request.header, take, result);
}

static int get_state(int transmit, netlink_take *take, void *result)
{
	return ask(transmit, PPPCOMP_CONTROL_GET, PPPCOMP_CONTROL_TRANSMIT, transmit, take, result);
}

/* Returns as ccp_test() does, which loads the module if need be. */
static int prepare_owned(const unsigned char *options, unsigned int size, int transmit,
			 unsigned int port_at, const char *family)
{
	unsigned char owned[CCP_MAX_OPTION_LENGTH] = { 0 };
	unsigned int end = port_at + PPPCOMP_CONTROL_PORT_SIZE;
	uint32_t owner;
	int result;

	if (fd < 0)
		fd = netlink_open(NETLINK_GENERIC, &port);
	if (size > sizeof(owned) || fd < 0)
		return 0;
	owner = htonl(port);
	memcpy(owned, options, size);
	memcpy(owned + port_at, &owner, sizeof(owner));
	result = ccp_test(0, owned, (int)(size > end ? size : end), transmit);
	if (result > 0)
		families[transmit] = netlink_family(fd, family);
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
	return ask(1, PPPCOMP_CONTROL_SET, PPPCOMP_CONTROL_HELD, hold, NULL, NULL);
}

static void take_stats(const struct nlmsghdr *message, void *result)
{
	struct pppcomp_stats *stats = result;
	const size_t size = sizeof(uint64_t);

	netlink_get(message, PPPCOMP_CONTROL_PLAIN_BYTES, &stats->plain_bytes, size);
	netlink_get(message, PPPCOMP_CONTROL_COMPRESSED_BYTES, &stats->compressed_bytes, size);
	netlink_get(message, PPPCOMP_CONTROL_COMPRESSED_PACKETS, &stats->compressed_packets, size);
	netlink_get(message, PPPCOMP_CONTROL_NATIVE_BYTES, &stats->native_bytes, size);
	netlink_get(message, PPPCOMP_CONTROL_NATIVE_PACKETS, &stats->native_packets, size);
}

/* Returns 0 unless the unit's state in that direction is one that we own. */
int control_count(int transmit, struct pppcomp_stats *stats)
{
	*stats = (struct pppcomp_stats){ 0 };
	return get_state(transmit, take_stats, stats);
}

static void take_reading(const struct nlmsghdr *message, void *result)
{
	ledger_parse_state(message, result);
}

/* Likewise. */
int control_read(int transmit, struct ledger_reading *reading)
{
	return get_state(transmit, take_reading, reading);
}

static void take_missed(const struct nlmsghdr *message, void *result)
{
	struct missed *missed = result;

	take_stats(message, &missed->stats);
	missed->size = netlink_attribute(message, GENL_HDRLEN, PPPCOMP_CONTROL_MISSED, missed->list,
					 PPPCOMP_LZS_MISSED_SIZE);
}

int control_missed(void *context, unsigned char *list, unsigned int *packets)
{
	struct missed missed = { .list = list, .size = -1 };

	if (!get_state(0, take_missed, &missed) || missed.size > PPPCOMP_LZS_MISSED_SIZE)
		return -1;
	*packets = missed.stats.compressed_packets;
	return missed.size;
}
