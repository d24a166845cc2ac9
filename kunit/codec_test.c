// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The modules' callbacks, called directly with exact and misaligned buffers. */
#include <linux/delay.h>
#include <linux/rtnetlink.h>

#include "kernel/shim.h"
#include "method.h"

struct codec {
	struct compressor *ops;
	bool lzs;
	void *tx, *rx;
};

static void put_codec(void *data)
{
	struct codec *codec = data;

	codec->ops->comp_free(codec->tx);
	codec->ops->decomp_free(codec->rx);
	if (codec->lzs)
		symbol_put(ppp_lzs_compressor);
	else
		symbol_put(ppp_bsd_compressor);
}

/* By symbol_get(), so that the timing suite can load beside the kernel's bsd_comp. */
static struct codec *get_codec(struct kunit *test, const struct method *method)
{
	struct codec *codec = kunit_kzalloc(test, sizeof(*codec), GFP_KERNEL);
	u8 *options = (u8 *)method->options;

	KUNIT_ASSERT_NOT_NULL(test, codec);
	codec->lzs = is_lzs(method);
	codec->ops = codec->lzs ? symbol_get(ppp_lzs_compressor) : symbol_get(ppp_bsd_compressor);
	KUNIT_ASSERT_NOT_NULL(test, codec->ops);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, put_codec, codec), 0);
	codec->tx = codec->ops->comp_alloc(options, method->len);
	codec->rx = codec->ops->decomp_alloc(options, method->len);
	if (codec->tx)
		codec->ops->comp_init(codec->tx, options, options[1], 0, 0, 0);
	if (codec->rx)
		codec->ops->decomp_init(codec->rx, options, options[1], 0, 0, PPP_MRU, 0);
	return codec;
}

/* Ends where its allocation does, so KASAN sees one octet too many. */
static u8 *buffer(struct kunit *test, size_t len, int misalign)
{
	u8 *memory = kunit_kzalloc(test, misalign + len, GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, memory);
	return memory + misalign;
}

static void decodes_the_qic_122_example(struct kunit *test)
{
	u8 frame[] = "\xff\x03\x00\xfd\x01\x20\x90\x88\x38\x1c\x21\xe2\x5c\x15\x80";
	struct codec *codec = get_codec(test, &default_lzs);
	u8 out[19];

	/* Its first A is taken for a one-octet protocol. */
	KUNIT_ASSERT_EQ(test, codec->ops->decompress(codec->rx, frame, 15, out, 19), 19);
	KUNIT_EXPECT_MEMEQ(test, out + 2, "\0ABAAAAAACABABABA", 17);
}

/* The frame is what the kernel's own bsd_comp makes of the packet. */
static void matches_a_known_bsd_frame(struct kunit *test)
{
	u8 packet[] = "\xff\x03\x00!abababababababababababab";
	u8 frame[] = "\xff\x03\x00\xfd\x00\x00\x10\x98\x4c\x50\x28\x24\x0e\x0d\x05\x84\x41\xbf";
	struct codec *codec = get_codec(test, &default_bsd);
	u8 out[28];

	KUNIT_ASSERT_EQ(test, codec->ops->compress(codec->tx, packet, out, 28, 28),
			sizeof(frame) - 1);
	KUNIT_EXPECT_MEMEQ(test, out + 2, frame + 2, sizeof(frame) - 3);
	KUNIT_ASSERT_EQ(test, codec->ops->decompress(codec->rx, frame, sizeof(frame) - 1, out, 28),
			28);
	KUNIT_EXPECT_MEMEQ(test, out + 2, packet + 2, 26);
}

static void wraps_the_bsd_sequence_number(struct kunit *test)
{
	u8 packet[] = "\xff\x03\x00!aaaaaaaaaaaaaaaaaaaaaaaa";
	struct codec *codec = get_codec(test, &default_bsd);
	u8 frame[28], out[28];
	int i, size;

	for (i = 0; i < 65535; i++) {
		codec->ops->compress(codec->tx, packet, frame, PPP_HDRLEN, 28);
		codec->ops->incomp(codec->rx, packet, PPP_HDRLEN);
	}
	for (; i < 65538; i++) {
		size = codec->ops->compress(codec->tx, packet, frame, 28, 28);
		KUNIT_EXPECT_EQ(test, get_unaligned_be16(frame + PPP_HDRLEN), i % 65536);
		KUNIT_ASSERT_EQ(test, codec->ops->decompress(codec->rx, frame, size, out, 28), 28);
		KUNIT_EXPECT_MEMEQ(test, out + 2, packet + 2, 26);
	}
}

static void round_trips_at_every_alignment(struct kunit *test)
{
	struct codec *codec = get_codec(test, test->param_value);
	int i, len, size, compressed = 0;
	u8 *packet, *frame, *out;
	struct rnd_state random;

	prandom_seed_state(&random, 1977);
	for (i = 0; i < 64; i++) {
		len = PPP_HDRLEN + i * 5;
		packet = buffer(test, len, i % 8);
		frame = buffer(test, len, i / 8);
		out = buffer(test, len, i % 7);
		packet[3] = PPP_IP;
		fill_words(&random, packet + PPP_HDRLEN, len - PPP_HDRLEN);
		size = codec->ops->compress(codec->tx, packet, frame, len, len);
		if (!size) {
			codec->ops->incomp(codec->rx, packet, len);
			continue;
		}
		compressed++;
		frame = memcpy(buffer(test, size, i / 8), frame, size);
		KUNIT_ASSERT_EQ(test, codec->ops->decompress(codec->rx, frame, size, out, len), len);
		KUNIT_ASSERT_MEMEQ(test, out + 2, packet + 2, len - 2);
	}
	KUNIT_EXPECT_GT(test, compressed, 40);
}

static const struct limit {
	struct method method;
	bool sends, receives;
} limits[] = {
	{ LZS("1024 histories", 1024, SEQUENCE), true, true },
	{ LZS("1025 histories", 1025, SEQUENCE), true, false },
	{ LZS("65535 histories", 65535, SEQUENCE), true, false },
	{ LZS("history and no check", 1, NONE), false, false },
	{ LZS("extended with two", 2, EXTENDED), false, false },
	{ LZS("unknown level", 1, SEQUENCE, 3), false, true },
	{ { "no settings", { 17, 5, 0, 1, 3 }, 5 }, true, true },
	{ { "Ascend's length", { 17, 6, 0, 1, 1, 3 }, 6 }, false, false },
	{ BSD(8), false, false },
	{ BSD(17), false, false },
	{ { "BSD version 2", { 21, 3, 0x4f }, 3 }, false, false },
};

KUNIT_ARRAY_PARAM_DESC(limit, limits, method.name);

static void keeps_to_its_limits(struct kunit *test)
{
	const struct limit *limit = test->param_value;
	struct codec *codec = get_codec(test, &limit->method);

	KUNIT_EXPECT_EQ(test, !!codec->tx, limit->sends);
	KUNIT_EXPECT_EQ(test, !!codec->rx, limit->receives);
}

static void keeps_the_ratio_past_4_gib(struct kunit *test)
{
	struct pppcomp_stats totals = {
		.plain_bytes = 30ULL << 30,
		.compressed_bytes = 9ULL << 30,
		.native_bytes = 1ULL << 30,
	};
	struct compstat stat;

	shim_stat(&totals, &stat);
	KUNIT_EXPECT_EQ(test, stat.in_count, 30U << 27);
	KUNIT_EXPECT_EQ(test, stat.bytes_out, 10U << 27);
}

static unsigned int packets_counted(struct codec *codec, void *state)
{
	struct compstat sent = {}, received = {};

	codec->ops->comp_stat(state, &sent);
	codec->ops->decomp_stat(state, &received);
	return sent.unc_packets | received.unc_packets;
}

static struct codec *get_used_codec(struct kunit *test, const struct method *method)
{
	u8 packet[] = "\xff\x03\x00!aaaaaaaaaaaaaaaaaaaaaaaa";
	struct codec *codec = get_codec(test, method);
	u8 frame[28];

	KUNIT_ASSERT_GT(test, codec->ops->compress(codec->tx, packet, frame, 28, 28), 0);
	KUNIT_ASSERT_EQ(test, packets_counted(codec, codec->tx), 1);
	return codec;
}

static void gives_no_statistics_for_a_foreign_state(struct kunit *test)
{
	struct codec *codec = get_used_codec(test, test->param_value);
	struct codec *other = get_used_codec(test, codec->lzs ? &default_bsd : &default_lzs);

	KUNIT_EXPECT_EQ(test, packets_counted(codec, other->tx), 0);
	KUNIT_EXPECT_EQ(test, packets_counted(codec, buffer(test, 1, 0)), 0);
	KUNIT_EXPECT_EQ(test, packets_counted(codec, NULL), 0);
}

static void keeps_a_freed_state_blank_while_rtnl_is_held(struct kunit *test)
{
	struct codec *codec = get_used_codec(test, test->param_value);
	void *state = xchg(&codec->tx, NULL);

	rtnl_lock();
	codec->ops->comp_free(state);
	msleep(20);
	KUNIT_EXPECT_EQ(test, packets_counted(codec, state), 0);
	/* As another method's callback would read it. */
	KUNIT_EXPECT_NULL(test, memchr_inv(state, 0, FOREIGN_STAT_REACH));
	rtnl_unlock();
}

static struct kunit_case codec_cases[] = {
	KUNIT_CASE(decodes_the_qic_122_example),
	KUNIT_CASE(matches_a_known_bsd_frame),
	KUNIT_CASE(wraps_the_bsd_sequence_number),
	KUNIT_CASE_PARAM(round_trips_at_every_alignment, every_method),
	KUNIT_CASE_PARAM(keeps_to_its_limits, limit_gen_params),
	KUNIT_CASE(keeps_the_ratio_past_4_gib),
	KUNIT_CASE_PARAM(gives_no_statistics_for_a_foreign_state, counting_method),
	KUNIT_CASE_PARAM(keeps_a_freed_state_blank_while_rtnl_is_held, counting_method),
	{}
};

static struct kunit_suite codec_suite = {
	.name = "pppcomp-codec",
	.test_cases = codec_cases,
};

kunit_test_suite(codec_suite);
