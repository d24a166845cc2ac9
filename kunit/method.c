// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "method.h"

const struct method default_lzs = LZS("LZS", 1, SEQUENCE);
const struct method default_bsd = BSD(15);

#define COUNTING_METHODS 4

static const struct method methods[] = {
	LZS("LZS", 1, SEQUENCE),
	LZS("LZS extended", 1, EXTENDED),
	BSD(9),
	BSD(15),
	/* Those above are the COUNTING_METHODS. */
	LZS("LZS fast", 1, SEQUENCE, PPPCOMP_LZS_FAST),
	LZS("LZS best", 1, SEQUENCE, PPPCOMP_LZS_BEST),
	LZS("LZS short", 1, SEQUENCE, 0, PPPCOMP_LZS_SHORT_PROTOCOL | PPPCOMP_LZS_DELETE_ZEROS),
	LZS("LZS no history", 0, NONE),
	LZS("LZS LCB", 1, LCB),
	LZS("LZS CRC, 3 histories", 3, CRC),
	LZS("LZS, 256 histories", 256, SEQUENCE),
	LZS("LZS, 16 histories in turn", 16, SEQUENCE, 0, PPPCOMP_LZS_IN_TURN),
	BSD(10), BSD(11), BSD(12), BSD(13), BSD(14), BSD(16),
};

static const void *next_method(const struct method *prev, char *desc, int count)
{
	const struct method *next = prev ? prev + 1 : methods;

	if (next == methods + count)
		return NULL;
	strscpy(desc, next->name, KUNIT_PARAM_DESC_SIZE);
	return next;
}

const void *every_method(const void *prev, char *desc)
{
	return next_method(prev, desc, ARRAY_SIZE(methods));
}

const void *counting_method(const void *prev, char *desc)
{
	return next_method(prev, desc, COUNTING_METHODS);
}

static void discard_control(struct endpoint *end)
{
	u8 octet;

	while (endpoint_read(end, &octet, 1) >= 0)
		;
}

void link_prepare(struct link *link)
{
	const struct method *method = link->method;
	int err;

	endpoint_set_flags(link->from, SC_CCP_OPEN);
	endpoint_set_flags(link->to, SC_CCP_OPEN);
	err = endpoint_set_compressor(link->to, method->options, method->len, false) ?:
	      endpoint_set_compressor(link->from, method->options, method->len, true);
	KUNIT_ASSERT_EQ(link->test, err, 0);
}

void link_acknowledge(struct link *link)
{
	const struct method *method = link->method;

	endpoint_write_ccp(link->from, CCP_CONFACK, 1, method->options, method->options[1]);
	endpoint_carry(link->from, link->to);
	discard_control(link->to);
}

void link_go_up(struct link *link)
{
	endpoint_set_flags(link->from, SC_CCP_OPEN | SC_CCP_UP);
	endpoint_set_flags(link->to, SC_CCP_OPEN | SC_CCP_UP);
}

void link_negotiate(struct link *link)
{
	link_prepare(link);
	link_acknowledge(link);
	link_go_up(link);
}

struct link *link_create(struct kunit *test, const struct method *method,
			 struct net *net, int mru)
{
	struct link *link = kunit_kzalloc(test, sizeof(*link), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, link);
	link->test = test;
	link->method = method;
	link->packet = kunit_kmalloc(test, 2 + mru + 1, GFP_KERNEL);
	KUNIT_ASSERT_NOT_NULL(test, link->packet);
	prandom_seed_state(&link->random, 1974);
	link->from = endpoint_create(test, net);
	link->to = endpoint_create(test, net);
	endpoint_set_mru(link->from, mru);
	endpoint_set_mru(link->to, mru);
	if (method)
		link_negotiate(link);
	return link;
}

void fill_words(struct rnd_state *random, u8 *data, size_t len)
{
	static const char words[][9] = {
		"history ", "request ", "offsets ", "lengths ", "channel ", "network ",
	};
	size_t at;

	for (at = 0; at < len; at += 8)
		memcpy(data + at, words[prandom_u32_state(random) % ARRAY_SIZE(words)],
		       min_t(size_t, 8, len - at));
}

void link_make_words(struct link *link, size_t payload)
{
	put_unaligned_be16(PPP_IP, link->packet);
	fill_words(&link->random, link->packet + 2, payload);
	link->len = 2 + payload;
}

void link_make_noise(struct link *link, size_t payload)
{
	put_unaligned_be16(PPP_IP, link->packet);
	prandom_bytes_state(&link->random, link->packet + 2, payload);
	link->len = 2 + payload;
}

static void free_frame(void *skb)
{
	consume_skb(skb);
}

static struct sk_buff *send_one(struct link *link)
{
	endpoint_send(link->from, link->packet, link->len);
	KUNIT_ASSERT_EQ(link->test, skb_queue_len(&link->from->wire), 1);
	return skb_dequeue(&link->from->wire);
}

struct sk_buff *link_capture(struct link *link)
{
	struct sk_buff *frame = send_one(link);

	KUNIT_ASSERT_EQ(link->test, kunit_add_action_or_reset(link->test, free_frame, frame), 0);
	return frame;
}

void link_deliver(struct link *link, const struct sk_buff *frame)
{
	endpoint_receive(link->to, frame->data, frame->len);
}

void link_expect_arrival(struct link *link)
{
	struct sk_buff *skb;
	bool same;

	KUNIT_ASSERT_EQ(link->test, skb_queue_len(&link->to->arrived), 1);
	skb = skb_dequeue(&link->to->arrived);
	same = skb->len == link->len && !memcmp(skb->data, link->packet, link->len);
	consume_skb(skb);
	KUNIT_ASSERT_TRUE(link->test, same);
}

u16 link_pass(struct link *link, unsigned int *wire_len)
{
	struct sk_buff *frame = send_one(link);
	u16 protocol = get_unaligned_be16(frame->data);

	*wire_len = frame->len;
	link_deliver(link, frame);
	consume_skb(frame);
	link_expect_arrival(link);
	return protocol;
}

void link_expect_compression(struct link *link, int count)
{
	unsigned int wire_len;

	while (count--) {
		link_make_words(link, min(link->from->dev->mtu, 600U));
		KUNIT_EXPECT_EQ(link->test, link_pass(link, &wire_len), PPP_COMP);
		KUNIT_EXPECT_LT(link->test, wire_len, link->len);
	}
	KUNIT_EXPECT_EQ(link->test,
			endpoint_flags(link->to) & (SC_DECOMP_RUN | SC_DC_ERROR | SC_DC_FERROR),
			SC_DECOMP_RUN);
}

u8 link_expect_refusal(struct link *link, enum pppcomp_fault fault)
{
	u8 report[PPPCOMP_LZS_REPORT_SIZE];
	int len = endpoint_read(link->to, report, sizeof(report));
	struct kunit *test = link->test;

	KUNIT_EXPECT_EQ(test, skb_queue_len(&link->to->arrived), 0);
	KUNIT_EXPECT_FALSE(test, endpoint_flags(link->to) & SC_DC_FERROR);
	if (!is_lzs(link->method)) {
		/* pppd gets the frame itself, if it can read one so long. */
		KUNIT_EXPECT_NE(test, len, -EAGAIN);
		KUNIT_EXPECT_TRUE(test, endpoint_flags(link->to) & SC_DC_ERROR);
		return 1;
	}
	KUNIT_ASSERT_EQ(test, len, sizeof(report));
	KUNIT_EXPECT_MEMEQ(test, report, "\x00\xfdLZS!", 6);
	KUNIT_EXPECT_EQ(test, report[9], fault);
	return report[8];
}

void link_reset(struct link *link, u8 id, u16 history)
{
	u8 number[2] = { history >> 8, history & 0xff };

	endpoint_write_ccp(link->from, CCP_RESETACK, id, number, is_lzs(link->method) ? 2 : 0);
	if (is_extended(link->method))
		skb_queue_purge(&link->from->wire);	/* it must do without the Ack */
	endpoint_carry(link->from, link->to);
	discard_control(link->to);
}

MODULE_DESCRIPTION("KUnit tests for pppcomp");
MODULE_LICENSE("Dual MIT/GPL");
