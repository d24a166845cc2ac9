// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The parts of LZS that lean on how ppp_generic behaves. */
#include "client.h"

static const struct method two_histories = LZS("", 2, SEQUENCE);
static const struct method in_turn = LZS("", 16, SEQUENCE, 0, PPPCOMP_LZS_IN_TURN);
static const struct method extended = LZS("", 1, EXTENDED);

static void pass_frame(struct link *link, struct sk_buff *frame)
{
	link_deliver(link, frame);
	link_expect_arrival(link);
}

/* Sends until a frame is in that history.  Meanwhile 1 must deliver, and 2 be stopped. */
static struct sk_buff *capture_in(struct link *link, u8 history)
{
	for (int tries = 0;; tries++) {
		struct sk_buff *frame;

		KUNIT_ASSERT_LT(link->test, tries, 300);
		link_make_words(link, 400);
		frame = link_capture(link);
		if (frame->data[2] == history)
			return frame;
		if (frame->data[2] == 1) {
			pass_frame(link, frame);
		} else {
			link_deliver(link, frame);
			link_expect_refusal(link, PPPCOMP_AWAITING_RESET);
		}
	}
}

static void reset_history(struct link *link, u8 history, u8 id)
{
	u8 command[] = { 0x80, 0xfb, 0, history,
			 0x80, 0xfd, CCP_RESETACK, id, 0, 6, 0, history };
	struct sk_buff *ack;

	endpoint_write(link->from, command, sizeof(command));
	ack = skb_peek(&link->from->wire);
	KUNIT_ASSERT_EQ(link->test, ack->len, 8);
	KUNIT_EXPECT_MEMEQ(link->test, ack->data, command + 4, 8);
	endpoint_carry(link->from, link->to);
	/* The peer's pppd gets the Ack too. */
	KUNIT_EXPECT_EQ(link->test, endpoint_read(link->to, command, 8), 8);
}

static void one_history_fails_and_resets_alone(struct kunit *test)
{
	struct link *link = link_create(test, &two_histories, &init_net, PPP_MRU);
	struct sk_buff *frame;
	int tries = 0;
	u8 id;

	/* A reset makes the sender take both histories in turn. */
	pass_frame(link, capture_in(link, 1));
	reset_history(link, 1, 0);
	pass_frame(link, capture_in(link, 2));

	capture_in(link, 2);
	link_deliver(link, capture_in(link, 2));
	id = link_expect_refusal(link, PPPCOMP_BAD_SEQUENCE);
	pass_frame(link, capture_in(link, 1));
	reset_history(link, 2, id);

	/* History 1 was kept: its last packet, sent again, is one long match. */
	do {
		KUNIT_ASSERT_LT(test, tries++, 300);
		frame = link_capture(link);
		pass_frame(link, frame);
	} while (frame->data[2] != 1);
	KUNIT_EXPECT_LT(test, frame->len, 30);
	pass_frame(link, capture_in(link, 2));
}

/* Asks as the plugin does.  The list is then in the owner's first description. */
static int count_missed(struct client *owner)
{
	KUNIT_ASSERT_EQ(owner->test, client_get(owner, false), 0);
	return owner->states->missed_len / 2;
}

static void an_early_reset_makes_a_loss_cost_one_packet(struct kunit *test)
{
	struct client *owner = client_create(test, &in_turn, &init_net, 1974);
	struct link *link = link_create(test, client_own(owner, &in_turn), &init_net, PPP_MRU);
	const u8 *missed = owner->states->missed;
	struct sk_buff *frame;
	u8 octet;

	link_expect_compression(link, 2 * 15 + 4);
	KUNIT_EXPECT_EQ(test, count_missed(owner), 0);
	KUNIT_ASSERT_EQ(test, link_capture(link)->data[2], 5);
	link_expect_compression(link, 1);
	KUNIT_ASSERT_EQ(test, count_missed(owner), 1);
	KUNIT_ASSERT_EQ(test, missed[0], 5);
	reset_history(link, missed[0], missed[1]);
	KUNIT_EXPECT_EQ(test, count_missed(owner), 0);

	/* Its fourth frame follows its second, and no report is made. */
	do {
		frame = link_capture(link);
		pass_frame(link, frame);
	} while (frame->data[2] != 5);
	KUNIT_EXPECT_EQ(test, frame->data[3], 4);
	link_expect_compression(link, 60);
	KUNIT_EXPECT_EQ(test, endpoint_read(link->to, &octet, 1), -EAGAIN);
	KUNIT_EXPECT_EQ(test, count_missed(owner), 0);
}

static void the_longest_list_is_whole_and_a_new_state_has_none(struct kunit *test)
{
	static const struct method most = LZS("", 72, SEQUENCE, 0, PPPCOMP_LZS_IN_TURN);
	struct client *owner = client_create(test, &most, &init_net, 1974);
	struct link *link = link_create(test, client_own(owner, &most), &init_net, PPP_MRU);
	int i;

	link_make_words(link, 100);
	for (i = 0; i < 70; i++)
		link_capture(link);
	link_expect_compression(link, 1);
	KUNIT_ASSERT_EQ(test, count_missed(owner), 70);
	for (i = 0; i < 70; i++)
		KUNIT_EXPECT_EQ(test, owner->states->missed[2 * i], i + 1);

	link_prepare(link);
	KUNIT_EXPECT_EQ(test, count_missed(owner), 0);
	KUNIT_EXPECT_EQ(test, owner->states->unit, -1);
}

static void ignores_an_ack_with_another_identifier(struct kunit *test)
{
	struct link *link = link_create(test, &default_lzs, &init_net, PPP_MRU);
	u8 id;

	link_expect_compression(link, 1);
	link_capture(link);
	link_deliver(link, link_capture(link));
	id = link_expect_refusal(link, PPPCOMP_BAD_SEQUENCE);
	link_reset(link, id + 1, 1);
	link_deliver(link, link_capture(link));
	link_expect_refusal(link, PPPCOMP_AWAITING_RESET);
	link_reset(link, id, 1);
	link_expect_compression(link, 1);
}

static void wraps_uncompressed_packets_in_extended_mode(struct kunit *test)
{
	struct link *link = link_create(test, &extended, &init_net, PPP_MRU);
	struct sk_buff *frame;
	unsigned int len;

	link_expect_compression(link, 1);
	link_make_noise(link, PPP_MRU - 4);
	frame = link_capture(link);
	KUNIT_ASSERT_EQ(test, frame->len, 2 + PPP_MRU);
	KUNIT_EXPECT_MEMEQ(test, frame->data, "\x00\xfd\x80\x01\x00\x21", 6);
	link_deliver(link, frame);
	link_expect_arrival(link);

	link_make_noise(link, PPP_MRU - 3);
	KUNIT_EXPECT_EQ(test, link_pass(link, &len), PPP_IP);
	link_make_words(link, 100);
	KUNIT_EXPECT_MEMEQ(test, link_capture(link)->data, "\x00\xfd\xa0\x02", 4);
}

static void refuses_a_forged_report(struct kunit *test)
{
	static const u8 frame[] = {
		0x00, 0xfd, 0x80, 0x00, 0x00, 0xfd, 'L', 'Z', 'S', '!', 0, 1, 77, 1, 1
	};
	struct link *link = link_create(test, &extended, &init_net, PPP_MRU);

	endpoint_receive(link->to, frame, sizeof(frame));
	KUNIT_EXPECT_NE(test, link_expect_refusal(link, PPPCOMP_BAD_PROTOCOL), 77);
}

static struct kunit_case lzs_cases[] = {
	KUNIT_CASE(one_history_fails_and_resets_alone),
	KUNIT_CASE(an_early_reset_makes_a_loss_cost_one_packet),
	KUNIT_CASE(the_longest_list_is_whole_and_a_new_state_has_none),
	KUNIT_CASE(ignores_an_ack_with_another_identifier),
	KUNIT_CASE(wraps_uncompressed_packets_in_extended_mode),
	KUNIT_CASE(refuses_a_forged_report),
	{}
};

static struct kunit_suite lzs_suite = {
	.name = "pppcomp-lzs",
	.test_cases = lzs_cases,
};

kunit_test_suite(lzs_suite);
