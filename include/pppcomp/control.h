/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * The control channel of the two modules, over generic netlink.  Each module has
 * a family of its own, and both speak alike.  A "state" is one direction of one
 * unit, from PPPIOCSCOMPRESS until it is replaced or CCP is closed.
 *
 * A state belongs to the network namespace of the task that made it, and cannot
 * be seen from any other.  Its options may name a NETLINK_GENERIC socket in that
 * namespace as its owner, by port id: four octets, the most significant first,
 * at the offset below.  Without them, or with 0, it has no owner; nor has it once
 * that socket is closed.  pppcomp 1.0 and 1.1 ignore those octets and have no
 * family, and the kernel's own bsd_comp refuses them.
 *
 * Commands and attributes are only ever appended.  A reader skips attributes
 * that it does not know, and a module refuses them.
 */
#ifndef PPPCOMP_CONTROL_H
#define PPPCOMP_CONTROL_H

#define PPPCOMP_CONTROL_LZS_FAMILY	"pppcomp_lzs"
#define PPPCOMP_CONTROL_BSD_FAMILY	"pppcomp_bsd"
#define PPPCOMP_CONTROL_VERSION		1

#define PPPCOMP_CONTROL_LZS_PORT_AT	9
#define PPPCOMP_CONTROL_BSD_PORT_AT	3
#define PPPCOMP_CONTROL_PORT_SIZE	4

enum pppcomp_control_command {
	/*
	 * Takes TRANSMIT, and describes the newest state in that direction that
	 * the socket owns, or fails with ENOENT.  As a dump it needs no
	 * attribute, and describes each state in the namespace, a message each.
	 * Neither needs any privilege.
	 */
	PPPCOMP_CONTROL_GET = 1,
	/*
	 * Takes HELD, and holds or releases the newest compressor that the socket
	 * owns, or fails with ENOENT.  Needs CAP_NET_ADMIN over the namespace.
	 *
	 * A held compressor sends every packet as it is, and counts it as native.
	 * It stays in step with the peer, so it can be released at any time, and
	 * stays held when a Configure-Ack starts it or a Reset-Ack resets it.  LZS
	 * still obeys commands.  A new compressor is not held.
	 *
	 * ppp_generic drops what is compressed while SC_CCP_UP is clear.  So hold
	 * before clearing that flag, and release after setting it.
	 */
	PPPCOMP_CONTROL_SET,
};

enum pppcomp_control_attribute {
	PPPCOMP_CONTROL_PAD = 1,
	PPPCOMP_CONTROL_TRANSMIT,	/* u8: 1 for a compressor, 0 for a decompressor */
	PPPCOMP_CONTROL_HELD,		/* u8: 0 or 1 */
	PPPCOMP_CONTROL_UNIT,		/* u32; absent until an Ack has started the state */
	PPPCOMP_CONTROL_OPTION,		/* the CCP option, as on the wire */
	/* u64 each, as in struct pppcomp_stats */
	PPPCOMP_CONTROL_PLAIN_BYTES,
	PPPCOMP_CONTROL_COMPRESSED_BYTES,
	PPPCOMP_CONTROL_COMPRESSED_PACKETS,
	PPPCOMP_CONTROL_NATIVE_BYTES,
	PPPCOMP_CONTROL_NATIVE_PACKETS,
	PPPCOMP_CONTROL_MISSED,		/* LZS decompressor: pppcomp_lzs_rx_missed() */
	/*
	 * u64 each.  Unlike those above, they do not start over at an Ack, and a
	 * frame that LZS discards counts as a native packet.
	 */
	PPPCOMP_CONTROL_TOTAL_PLAIN_BYTES,
	PPPCOMP_CONTROL_TOTAL_WIRE_BYTES,
	PPPCOMP_CONTROL_TOTAL_PACKETS,
	PPPCOMP_CONTROL_LOST,		/* u32: pppcomp_lzs_rx_lost(), where that is known */
};

#endif
