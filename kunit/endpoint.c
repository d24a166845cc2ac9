// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <linux/file.h>
#include <linux/fs.h>
#include <linux/mman.h>
#include <linux/nsproxy.h>
#include <linux/rtnetlink.h>

#include "endpoint.h"

/* Where in the page of user memory the data goes that an argument points to. */
#define SCRATCH_DATA 256

static int channel_xmit(struct ppp_channel *channel, struct sk_buff *skb)
{
	struct endpoint *end = channel->private;

	skb_queue_tail(&end->wire, skb);
	return 1;
}

static const struct ppp_channel_ops channel_ops = {
	.start_xmit = channel_xmit,
};

static rx_handler_result_t device_receive(struct sk_buff **pskb)
{
	struct sk_buff *skb = *pskb;
	struct endpoint *end = rcu_dereference(skb->dev->rx_handler_data);

	skb_push(skb, 2);	/* the protocol is still there */
	skb_queue_tail(&end->arrived, skb);
	return RX_HANDLER_CONSUMED;
}

struct net *nth_namespace(struct kunit *test, int n)
{
	struct net *net, *found = NULL;

	down_read(&net_rwsem);
	for_each_net(net)
		if (!n--)
			found = net;
	up_read(&net_rwsem);
	KUNIT_ASSERT_NOT_NULL(test, found);
	return found;
}

/* A file's first ioctl puts it in the caller's namespace, and so it is with a state. */
static long call(struct endpoint *end, struct file *file, unsigned int cmd,
		 void *arg, size_t size)
{
	struct nsproxy *own = current->nsproxy;
	struct nsproxy borrowed = *own;
	long err;

	KUNIT_ASSERT_EQ(end->test, copy_to_user(end->scratch, arg, size), 0);
	borrowed.net_ns = end->net;
	current->nsproxy = &borrowed;
	err = file->f_op->unlocked_ioctl(file, cmd, (unsigned long)end->scratch);
	current->nsproxy = own;
	KUNIT_ASSERT_EQ(end->test, copy_from_user(arg, end->scratch, size), 0);
	return err;
}

static int call_int(struct endpoint *end, struct file *file, unsigned int cmd,
		    int value)
{
	KUNIT_ASSERT_EQ(end->test, call(end, file, cmd, &value, sizeof(value)), 0);
	return value;
}

static struct file *open_ppp(struct endpoint *end, unsigned int cmd, int *value)
{
	struct file *file = filp_open("/dev/ppp", O_RDWR | O_NONBLOCK, 0);

	KUNIT_ASSERT_NOT_ERR_OR_NULL(end->test, file);
	KUNIT_ASSERT_EQ(end->test, call(end, file, cmd, value, sizeof(*value)), 0);
	return file;
}

void endpoint_close_unit(struct endpoint *end)
{
	if (end->dev) {
		rtnl_lock();
		netdev_rx_handler_unregister(end->dev);
		rtnl_unlock();
	}
	if (end->unit_file)
		__fput_sync(end->unit_file);
	end->dev = NULL;
	end->unit_file = NULL;
}

static void release(void *data)
{
	struct endpoint *end = data;

	endpoint_close_unit(end);
	ppp_unregister_channel(&end->channel);
	if (end->channel_file)
		__fput_sync(end->channel_file);
	skb_queue_purge(&end->wire);
	skb_queue_purge(&end->arrived);
}

static int open_device(struct endpoint *end, struct net *net)
{
	char name[IFNAMSIZ];
	int err;

	snprintf(name, sizeof(name), "ppp%d", end->unit);
	rtnl_lock();
	end->dev = __dev_get_by_name(net, name);
	end->dev->priv_flags |= IFF_NO_QUEUE;	/* so that sending is synchronous */
	err = netdev_rx_handler_register(end->dev, device_receive, end) ?:
	      dev_open(end->dev, NULL);
	rtnl_unlock();
	return err;
}

struct endpoint *endpoint_create(struct kunit *test, struct net *net)
{
	struct endpoint *end = kunit_kzalloc(test, sizeof(*end), GFP_KERNEL);
	unsigned long page;
	int index;

	KUNIT_ASSERT_NOT_NULL(test, end);
	page = kunit_vm_mmap(test, NULL, 0, PAGE_SIZE, PROT_READ | PROT_WRITE,
			     MAP_ANONYMOUS | MAP_PRIVATE, 0);
	KUNIT_ASSERT_NE(test, page, 0);
	end->test = test;
	end->net = net;
	end->scratch = (void __user *)page;
	end->unit = -1;
	end->channel.private = end;
	end->channel.ops = &channel_ops;
	end->channel.mtu = PPP_MRU;
	end->channel.hdrlen = 2;
	skb_queue_head_init(&end->wire);
	skb_queue_head_init(&end->arrived);
	KUNIT_ASSERT_EQ(test, ppp_register_net_channel(net, &end->channel), 0);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, release, end), 0);

	index = ppp_channel_index(&end->channel);
	end->unit_file = open_ppp(end, PPPIOCNEWUNIT, &end->unit);
	end->channel_file = open_ppp(end, PPPIOCATTCHAN, &index);
	call_int(end, end->channel_file, PPPIOCCONNECT, end->unit);
	KUNIT_ASSERT_EQ(test, open_device(end, net), 0);
	return end;
}

void endpoint_set_mru(struct endpoint *end, int mru)
{
	int err;

	call_int(end, end->unit_file, PPPIOCSMRU, mru);
	rtnl_lock();
	err = dev_set_mtu(end->dev, mru);
	rtnl_unlock();
	KUNIT_ASSERT_EQ(end->test, err, 0);
}

void endpoint_set_flags(struct endpoint *end, int flags)
{
	call_int(end, end->unit_file, PPPIOCSFLAGS, flags);
}

int endpoint_flags(struct endpoint *end)
{
	return call_int(end, end->unit_file, PPPIOCGFLAGS, 0);
}

int endpoint_set_compressor(struct endpoint *end, const u8 *options, int len,
			    bool transmit)
{
	struct ppp_option_data data = {
		.ptr = end->scratch + SCRATCH_DATA,
		.length = len,
		.transmit = transmit,
	};

	KUNIT_ASSERT_EQ(end->test, copy_to_user(data.ptr, options, len), 0);
	return call(end, end->unit_file, PPPIOCSCOMPRESS, &data, sizeof(data));
}

void endpoint_write(struct endpoint *end, const u8 *frame, size_t len)
{
	struct file *file = end->unit_file;

	KUNIT_ASSERT_EQ(end->test, copy_to_user(end->scratch, frame, len), 0);
	KUNIT_ASSERT_EQ(end->test, file->f_op->write(file, end->scratch, len, NULL), len);
}

void endpoint_write_ccp(struct endpoint *end, u8 code, u8 id, const u8 *data,
			size_t len)
{
	u8 frame[16] = { PPP_CCP >> 8, PPP_CCP & 0xff, code, id, 0, CCP_HDRLEN + len };

	memcpy(frame + 2 + CCP_HDRLEN, data, len);
	endpoint_write(end, frame, 2 + CCP_HDRLEN + len);
}

/* Returns the frame's whole length, or -EAGAIN. */
int endpoint_read(struct endpoint *end, u8 *frame, size_t room)
{
	struct file *file = end->unit_file;
	int len = file->f_op->read(file, end->scratch, PAGE_SIZE, NULL);

	KUNIT_ASSERT_EQ(end->test, copy_from_user(frame, end->scratch, room), 0);
	return len;
}

int endpoint_read_stats(struct endpoint *end, struct ppp_comp_stats *stats)
{
	void __user *buffer = end->scratch + PAGE_SIZE - sizeof(*stats);
	int err;

	rtnl_lock();
	err = end->dev->netdev_ops->ndo_siocdevprivate(end->dev, NULL, buffer, SIOCGPPPCSTATS);
	rtnl_unlock();
	return err ?: copy_from_user(stats, buffer, sizeof(*stats)) ? -EFAULT : 0;
}

struct ppp_comp_stats endpoint_stats(struct endpoint *end)
{
	struct ppp_comp_stats stats;

	KUNIT_ASSERT_EQ(end->test, endpoint_read_stats(end, &stats), 0);
	return stats;
}

static struct sk_buff *skb_of(const u8 *data, size_t len)
{
	struct sk_buff *skb = alloc_skb(NET_SKB_PAD + len, GFP_KERNEL | __GFP_NOWARN);

	if (skb) {
		skb_reserve(skb, NET_SKB_PAD);
		skb_put_data(skb, data, len);
	}
	return skb;
}

void endpoint_send(struct endpoint *end, const u8 *packet, size_t len)
{
	struct sk_buff *skb = skb_of(packet + 2, len - 2);

	if (!skb)
		return;
	skb->dev = end->dev;
	switch (get_unaligned_be16(packet)) {
	case PPP_IPV6:
		skb->protocol = htons(ETH_P_IPV6);
		break;
	case PPP_MPLS_UC:
		skb->protocol = htons(ETH_P_MPLS_UC);
		break;
	default:
		skb->protocol = htons(ETH_P_IP);
	}
	skb_reset_network_header(skb);
	dev_queue_xmit(skb);
}

void endpoint_receive(struct endpoint *end, const u8 *frame, size_t len)
{
	struct sk_buff *skb = skb_of(frame, len);

	/* The packet reaches the device as bottom halves come back on. */
	local_bh_disable();
	if (skb)
		ppp_input(&end->channel, skb);
	local_bh_enable();
}

void endpoint_carry(struct endpoint *from, struct endpoint *to)
{
	struct sk_buff *skb;

	while ((skb = skb_dequeue(&from->wire))) {
		endpoint_receive(to, skb->data, skb->len);
		consume_skb(skb);
	}
}
