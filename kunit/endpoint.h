/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* One end of a PPP link: a real unit, with a channel of our own under it. */
#ifndef PPPCOMP_KUNIT_ENDPOINT_H
#define PPPCOMP_KUNIT_ENDPOINT_H

#include <kunit/test.h>
#include <linux/netdevice.h>
#include <linux/ppp_channel.h>
#include <linux/ppp_defs.h>
#include <linux/ppp-comp.h>
#include <linux/ppp-ioctl.h>
#include <linux/unaligned.h>

/*
 * Nothing moves by itself: frames wait in @wire until a test carries them.
 * Every skb in the two queues starts with a two-octet PPP protocol.
 */
struct endpoint {
	struct kunit *test;
	struct net *net;
	struct file *unit_file;
	struct file *channel_file;
	struct ppp_channel channel;
	struct net_device *dev;
	struct sk_buff_head wire;	/* handed to the channel */
	struct sk_buff_head arrived;	/* come out of the network device */
	void __user *scratch;
	int unit;
};

#define NAMESPACES 4	/* the VM's init makes them */

/* The first is init_net. */
struct net *nth_namespace(struct kunit *test, int n);

struct endpoint *endpoint_create(struct kunit *test, struct net *net);
/* Destroys the unit and its device, and leaves the channel until the test ends. */
void endpoint_close_unit(struct endpoint *end);

/* What pppd does through /dev/ppp. */
void endpoint_set_mru(struct endpoint *end, int mru);
void endpoint_set_flags(struct endpoint *end, int flags);
int endpoint_flags(struct endpoint *end);
int endpoint_set_compressor(struct endpoint *end, const u8 *options, int len,
			    bool transmit);
void endpoint_write(struct endpoint *end, const u8 *frame, size_t len);
void endpoint_write_ccp(struct endpoint *end, u8 code, u8 id, const u8 *data,
			size_t len);
int endpoint_read(struct endpoint *end, u8 *frame, size_t room);
struct ppp_comp_stats endpoint_stats(struct endpoint *end);
/* The same without an assertion, for a thread that shares the test's memory. */
int endpoint_read_stats(struct endpoint *end, struct ppp_comp_stats *stats);

/* These need no user memory, so any thread may call them. */
void endpoint_send(struct endpoint *end, const u8 *packet, size_t len);
void endpoint_receive(struct endpoint *end, const u8 *frame, size_t len);
void endpoint_carry(struct endpoint *from, struct endpoint *to);

#endif
