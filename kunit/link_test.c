// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* What both methods must do between two network devices. */
#include "method.h"

static struct link *param_link(struct kunit *test, int mru)
{
	return link_create(test, test->param_value, &init_net, mru);
}

static void expect_stats(struct kunit *test, const struct compstat *stat,
			 const struct compstat *wire)
{
	KUNIT_EXPECT_MEMEQ(test, stat, wire, offsetof(struct compstat, ratio));
}

static void carries_and_counts_mixed_traffic(struct kunit *test)
{
	struct link *link = param_link(test, PPP_MRU);
	struct ppp_comp_stats stats;
	struct compstat wire = {};
	unsigned int len;
	bool compressed;
	int i;

	for (i = 0; i < 60; i++) {
		if (i % 6 == 5)
			link_make_noise(link, PPP_MRU - i);
		else
			link_make_words(link, 1 + prandom_u32_state(&link->random) % PPP_MRU);
		if (i % 4 == 3)
			link->packet[1] = PPP_IPV6;
		compressed = link_pass(link, &len) == PPP_COMP;
		/* Extended mode puts four octets in front of what it does not compress. */
		if (is_extended(link->method) && len == link->len + 4)
			compressed = false;
		wire.unc_bytes += link->len;
		wire.unc_packets++;
		*(compressed ? &wire.comp_bytes : &wire.inc_bytes) += len;
		*(compressed ? &wire.comp_packets : &wire.inc_packets) += 1;
	}
	wire.in_count = wire.unc_bytes;
	wire.bytes_out = wire.comp_bytes + wire.inc_bytes;

	KUNIT_EXPECT_GE(test, wire.inc_packets, 10);
	KUNIT_EXPECT_GE(test, wire.comp_packets, 20);
	KUNIT_EXPECT_LT(test, wire.bytes_out, wire.in_count);
	stats = endpoint_stats(link->from);
	expect_stats(test, &stats.c, &wire);
	stats = endpoint_stats(link->to);
	expect_stats(test, &stats.d, &wire);
}

static void passes_packets_up_to_the_mru(struct kunit *test)
{
	static const int mrus[] = { 128, 296, 1492, 9000, 65535 };
	struct link *link = param_link(test, 65535);
	unsigned int len;
	int i, size;

	for (i = 0; i < ARRAY_SIZE(mrus); i++) {
		endpoint_set_mru(link->from, mrus[i]);
		endpoint_set_mru(link->to, mrus[i]);
		link_negotiate(link);
		for (size = mrus[i] - (i < 3 ? 4 : 0); size <= mrus[i]; size++) {
			link_make_words(link, size);
			KUNIT_EXPECT_EQ(test, link_pass(link, &len), PPP_COMP);
		}
		for (size = mrus[i] - (i < 3 ? 4 : 0); size <= mrus[i]; size++) {
			link_make_noise(link, size);
			link_pass(link, &len);
			KUNIT_EXPECT_LE(test, len, 2 + mrus[i]);
		}
		KUNIT_EXPECT_EQ(test, link->from->dev->mtu, mrus[i]);
	}
}

static void refuses_one_octet_more(struct kunit *test)
{
	struct link *link = param_link(test, PPP_MRU);

	link_make_words(link, PPP_MRU + 1);
	link_deliver(link, link_capture(link));
	link_reset(link, link_expect_refusal(link, PPPCOMP_TOO_LONG), 1);
	link_expect_compression(link, 2);
}

static void leaves_control_protocols_alone(struct kunit *test)
{
	static const u16 protocols[] = { PPP_IPCP, PPP_IPV6CP, PPP_LCP, PPP_CHAP, PPP_CCP };
	struct link *link = param_link(test, PPP_MRU);
	struct sk_buff *frame;
	int i;

	for (i = 0; i < ARRAY_SIZE(protocols); i++) {
		link_expect_compression(link, 1);
		put_unaligned_be16(protocols[i], link->packet);
		endpoint_write(link->from, link->packet, link->len);
		frame = skb_peek(&link->from->wire);
		KUNIT_ASSERT_NOT_NULL(test, frame);
		KUNIT_ASSERT_EQ(test, frame->len, link->len);
		KUNIT_EXPECT_MEMEQ(test, frame->data, link->packet, link->len);
		endpoint_carry(link->from, link->to);
	}
	link_expect_compression(link, 1);
}

/* LZS compresses MPLS; BSD-Compress must leave it out of its count. */
static void stays_in_step_over_mpls(struct kunit *test)
{
	struct link *link = param_link(test, PPP_MRU);
	unsigned int len;

	link_expect_compression(link, 1);
	put_unaligned_be16(PPP_MPLS_UC, link->packet);
	KUNIT_EXPECT_EQ(test, link_pass(link, &len), is_lzs(link->method) ? PPP_COMP : PPP_MPLS_UC);
	link_expect_compression(link, 1);
}

static void recovers_from_a_lost_frame(struct kunit *test)
{
	struct link *link = param_link(test, PPP_MRU);
	u8 id;

	link_expect_compression(link, 2);
	link_capture(link);
	link_deliver(link, link_capture(link));
	id = link_expect_refusal(link, PPPCOMP_BAD_SEQUENCE);
	link_deliver(link, link_capture(link));
	KUNIT_EXPECT_EQ(test, link_expect_refusal(link, PPPCOMP_AWAITING_RESET), id);
	link_reset(link, id, 1);
	link_expect_compression(link, 3);
}

static void recovers_from_a_repeated_frame(struct kunit *test)
{
	struct link *link = param_link(test, PPP_MRU);
	struct sk_buff *frame;

	link_expect_compression(link, 2);
	frame = link_capture(link);
	link_deliver(link, frame);
	link_expect_arrival(link);
	link_deliver(link, frame);
	link_reset(link, link_expect_refusal(link, PPPCOMP_BAD_SEQUENCE), 1);
	link_expect_compression(link, 3);
}

static void recovers_from_swapped_frames(struct kunit *test)
{
	struct link *link = param_link(test, PPP_MRU);
	struct sk_buff *first;
	u8 id;

	link_expect_compression(link, 2);
	first = link_capture(link);
	link_deliver(link, link_capture(link));
	id = link_expect_refusal(link, PPPCOMP_BAD_SEQUENCE);
	link_deliver(link, first);
	link_expect_refusal(link, PPPCOMP_AWAITING_RESET);
	/* The count now stands one short, but the next frame rests on no other. */
	link_reset(link, id, 1);
	link_expect_compression(link, 3);
}

static void recovers_from_an_empty_frame(struct kunit *test)
{
	struct link *link = param_link(test, PPP_MRU);

	link_expect_compression(link, 2);
	endpoint_receive(link->to, "\x00\xfd", 2);
	link_reset(link, link_expect_refusal(link, PPPCOMP_TRUNCATED), 1);
	link_expect_compression(link, 2);
}

static void wraps_its_sequence_number(struct kunit *test)
{
	struct link *link = param_link(test, PPP_MRU);
	int period = !is_lzs(link->method) ? 65536 : is_extended(link->method) ? 4096 : 256;
	int first = period == 256;
	struct sk_buff *frame;
	unsigned int len;
	int i, number;

	/* That would take minutes; the codec suite covers it on such a kernel. */
	if (period == 65536 && IS_ENABLED(CONFIG_KASAN))
		kunit_skip(test, "too slow under KASAN");
	link_make_words(link, 32);
	memset(link->packet + 2, 'a', 32);
	for (i = 0; i < period; i++)
		KUNIT_ASSERT_EQ(test, link_pass(link, &len), PPP_COMP);

	frame = link_capture(link);
	number = period == 256 ? frame->data[2] : get_unaligned_be16(frame->data + 2);
	KUNIT_EXPECT_EQ(test, number & (period - 1), first);
	link_deliver(link, frame);
	link_expect_arrival(link);
}

static void does_not_start_on_other_options(struct kunit *test)
{
	struct link *link = param_link(test, PPP_MRU);
	const struct method *method = link->method;
	u8 other[PPPCOMP_LZS_OPTION_SIZE];

	memcpy(other, method->options, sizeof(other));
	other[2] ^= 2;
	endpoint_set_flags(link->from, SC_CCP_OPEN);
	KUNIT_ASSERT_EQ(test,
			endpoint_set_compressor(link->from, method->options, method->len, true), 0);
	endpoint_write_ccp(link->from, CCP_CONFACK, 2, other, other[1]);
	KUNIT_EXPECT_FALSE(test, endpoint_flags(link->from) & SC_COMP_RUN);
}

static struct kunit_case link_cases[] = {
	KUNIT_CASE_PARAM(carries_and_counts_mixed_traffic, every_method),
	KUNIT_CASE_PARAM(passes_packets_up_to_the_mru, every_method),
	KUNIT_CASE_PARAM(refuses_one_octet_more, counting_method),
	KUNIT_CASE_PARAM(leaves_control_protocols_alone, counting_method),
	KUNIT_CASE_PARAM(stays_in_step_over_mpls, counting_method),
	KUNIT_CASE_PARAM(recovers_from_a_lost_frame, counting_method),
	KUNIT_CASE_PARAM(recovers_from_a_repeated_frame, counting_method),
	KUNIT_CASE_PARAM(recovers_from_swapped_frames, counting_method),
	KUNIT_CASE_PARAM(recovers_from_an_empty_frame, counting_method),
	KUNIT_CASE_PARAM(wraps_its_sequence_number, counting_method),
	KUNIT_CASE_PARAM(does_not_start_on_other_options, counting_method),
	{}
};

static struct kunit_suite link_suite = {
	.name = "pppcomp-link",
	.test_cases = link_cases,
};

kunit_test_suite(link_suite);
