// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The kernel's counters.  None of this needs any privilege. */
#include "ledger.h"

#include <net/if_arp.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <linux/ppp-ioctl.h>
#include <linux/rtnetlink.h>

#include <pppcomp/control.h>

int ledger_ask_interfaces(int fd, int index, netlink_take *take, void *result)
{
	uint16_t flags = NLM_F_REQUEST | (index ? NLM_F_ACK : NLM_F_DUMP);
	struct {
		struct nlmsghdr header;
		struct ifinfomsg link;
	} request = { { sizeof(request), RTM_GETLINK, flags, 0, 0 }, { 0, 0, 0, index, 0, 0 } };

	return netlink_exchange(fd, &request.header, take, result);
}

/* The interface leaves out the protocol. */
static struct ledger_traffic with_protocol(uint64_t octets, uint64_t packets)
{
	struct ledger_traffic traffic = { octets + 2 * packets, octets + 2 * packets, packets };

	return traffic;
}

int ledger_parse_interface(const struct nlmsghdr *message, struct ledger_interface *interface)
{
	const struct ifinfomsg *link = (const struct ifinfomsg *)NLMSG_DATA(message);
	struct rtnl_link_stats64 counts;

	if (link->ifi_type != ARPHRD_PPP ||
	    netlink_attribute(message, sizeof(*link), IFLA_STATS64, &counts, sizeof(counts)) <
	    (int)offsetof(struct rtnl_link_stats64, rx_errors))
		return 0;
	memset(interface, 0, sizeof(*interface));
	netlink_attribute(message, sizeof(*link), IFLA_IFNAME, interface->name, IF_NAMESIZE - 1);
	interface->index = link->ifi_index;
	interface->traffic[0] = with_protocol(counts.rx_bytes, counts.rx_packets);
	interface->traffic[1] = with_protocol(counts.tx_bytes, counts.tx_packets);
	return 1;
}

void ledger_parse_state(const struct nlmsghdr *message, struct ledger_reading *reading)
{
	struct ledger_traffic *state = &reading->state;
	const size_t size = sizeof(uint64_t);

	if (netlink_get(message, PPPCOMP_CONTROL_TOTAL_PLAIN_BYTES, &state->before, size) &&
	    netlink_get(message, PPPCOMP_CONTROL_TOTAL_WIRE_BYTES, &state->after, size) &&
	    netlink_get(message, PPPCOMP_CONTROL_TOTAL_PACKETS, &state->packets, size))
		reading->source = LEDGER_CHANNEL;
	reading->counts_lost = netlink_get(message, PPPCOMP_CONTROL_LOST, &reading->lost,
					   sizeof(reading->lost));
}

int ledger_ioctl(const char *interface, int command, void *statistics)
{
	int fd = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	struct ifreq request;
	int known;

	if (fd < 0)
		return 0;
	memset(&request, 0, sizeof(request));
	snprintf(request.ifr_name, sizeof(request.ifr_name), "%s", interface);
	request.ifr_data = (char *)statistics;
	known = ioctl(fd, command, &request) >= 0;
	close(fd);
	return known;
}

void ledger_read_state(const char *interface, int transmit, struct ledger_reading *reading)
{
	struct ppp_comp_stats both;
	const struct compstat *counts = transmit ? &both.c : &both.d;
	uint32_t wire, headers;

	if (!ledger_ioctl(interface, SIOCGPPPCSTATS, &both))
		return;
	wire = counts->comp_bytes + counts->inc_bytes;
	/* Deflate and MPPE give no ratio, and count address and control octets.  MPPE adds more. */
	headers = counts->bytes_out ? 0 : 2 * counts->unc_packets;
	reading->is_deflate = headers && wire <= counts->unc_bytes;
	reading->state.before = counts->unc_bytes - headers;
	reading->state.after = wire - headers;
	reading->state.packets = counts->unc_packets;
	reading->source = LEDGER_IOCTL;
}
