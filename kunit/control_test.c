// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The control channel, through real netlink sockets and real units. */
#include <linux/cred.h>
#include <linux/kthread.h>

#include "client.h"
#include "kernel/shim.h"

#define OWNER		0x01020304
#define STRANGER	0x04030201

static struct client *owner_in(struct kunit *test, struct net *net)
{
	return client_create(test, test->param_value ?: &default_lzs, net, OWNER);
}

/* Both of its states are the owner's. */
static struct link *owned_link(struct client *owner, struct net *net)
{
	const struct method *method = owner->test->param_value ?: &default_lzs;

	return link_create(owner->test, client_own(owner, method), net, PPP_MRU);
}

/* Passes @count packets of words, none of which may have been touched. */
static void expect_native(struct link *link, int count)
{
	unsigned int wire_len;

	while (count--) {
		link_make_words(link, 600);
		KUNIT_EXPECT_EQ(link->test, link_pass(link, &wire_len), PPP_IP);
	}
}

static void held_compressor_sends_native_and_stays_in_step(struct kunit *test)
{
	struct client *owner = owner_in(test, &init_net);
	struct link *link = owned_link(owner, &init_net);
	int round;

	for (round = 0; round < 3; round++) {
		link_expect_compression(link, 3);
		KUNIT_ASSERT_EQ(test, client_hold(owner, true), 0);
		/* The last round fills a small dictionary, and passes its checkpoint. */
		expect_native(link, 1 + 10 * round);
		KUNIT_ASSERT_EQ(test, client_hold(owner, false), 0);
	}
	link_expect_compression(link, 3);
}

static void holding_loses_nothing_before_ccp_is_up(struct kunit *test)
{
	struct client *owner = owner_in(test, &init_net);
	struct link *link = owned_link(owner, &init_net);

	link_prepare(link);
	KUNIT_ASSERT_EQ(test, client_hold(owner, true), 0);
	expect_native(link, 1);
	link_acknowledge(link);
	KUNIT_EXPECT_TRUE(test, endpoint_flags(link->from) & SC_COMP_RUN);
	expect_native(link, 3);
	link_go_up(link);
	expect_native(link, 1);
	KUNIT_ASSERT_EQ(test, client_hold(owner, false), 0);
	link_expect_compression(link, 3);
	KUNIT_EXPECT_EQ(test, link->from->dev->stats.tx_errors, 0);
}

static void hold_outlasts_a_reset_but_not_its_state(struct kunit *test)
{
	struct client *owner = owner_in(test, &init_net);
	struct link *link = owned_link(owner, &init_net);

	link_expect_compression(link, 2);
	KUNIT_ASSERT_EQ(test, client_hold(owner, true), 0);
	link_reset(link, 1, 1);
	expect_native(link, 2);
	KUNIT_ASSERT_EQ(test, client_hold(owner, false), 0);
	link_expect_compression(link, 2);

	KUNIT_ASSERT_EQ(test, client_hold(owner, true), 0);
	link_negotiate(link);
	link_expect_compression(link, 2);
	endpoint_set_flags(link->from, 0);
	KUNIT_EXPECT_EQ(test, client_hold(owner, true), -ENOENT);
}

static void held_compressor_obeys_a_command(struct kunit *test)
{
	static const u8 command[] = { 0x80, 0xfb, 0, 1, 0x80, 0xfd, CCP_RESETACK, 7, 0, 6, 0, 1 };
	struct client *owner = owner_in(test, &init_net);
	struct link *link = owned_link(owner, &init_net);
	struct sk_buff *frame;

	KUNIT_ASSERT_EQ(test, client_hold(owner, true), 0);
	endpoint_write(link->from, command, sizeof(command));
	frame = skb_peek(&link->from->wire);
	KUNIT_ASSERT_NOT_NULL(test, frame);
	KUNIT_ASSERT_EQ(test, frame->len, sizeof(command) - 4);
	KUNIT_EXPECT_MEMEQ(test, frame->data, command + 4, frame->len);
}

static void only_the_newest_compressor_is_held(struct kunit *test)
{
	struct client *owner = owner_in(test, &init_net);
	struct link *older = owned_link(owner, &init_net);
	struct link *newer = owned_link(owner, &init_net);

	KUNIT_ASSERT_EQ(test, client_hold(owner, true), 0);
	expect_native(newer, 1);
	link_expect_compression(older, 1);
	endpoint_set_flags(newer->from, 0);
	KUNIT_ASSERT_EQ(test, client_hold(owner, true), 0);
	expect_native(older, 1);
}

static void describes_the_owners_states(struct kunit *test)
{
	struct client *owner = owner_in(test, &init_net);
	struct link *link = owned_link(owner, &init_net);
	const struct description *state = owner->states;
	unsigned int wire_len, native_len;
	struct pppcomp_stats expected;
	int transmit;

	link_make_words(link, 500);
	KUNIT_ASSERT_EQ(test, link_pass(link, &wire_len), PPP_COMP);
	KUNIT_ASSERT_EQ(test, client_hold(owner, true), 0);
	link_pass(link, &native_len);
	link_pass(link, &native_len);
	expected = (struct pppcomp_stats){ 3 * link->len, wire_len, 1, 2 * native_len, 2 };
	for (transmit = 0; transmit < 2; transmit++) {
		KUNIT_ASSERT_EQ(test, client_get(owner, transmit), 0);
		KUNIT_ASSERT_EQ(test, owner->count, 1);
		KUNIT_EXPECT_EQ(test, state->transmit, transmit);
		KUNIT_EXPECT_EQ(test, state->held, transmit);
		KUNIT_EXPECT_EQ(test, state->unit, (transmit ? link->from : link->to)->unit);
		KUNIT_EXPECT_MEMEQ(test, state->option, link->method->options,
				   link->method->options[1]);
		KUNIT_EXPECT_MEMEQ(test, &state->stats, &expected, sizeof(expected));
		KUNIT_EXPECT_EQ(test, state->missed_len, is_lzs(link->method) && !transmit ? 0 : -1);
	}
	link_prepare(link);
	KUNIT_ASSERT_EQ(test, client_get(owner, true), 0);
	KUNIT_EXPECT_EQ(test, state->unit, -1);
}

static void totals_outlast_an_ack(struct kunit *test)
{
	static const u8 unfit[] = { CI_DEFLATE, CILEN_DEFLATE, 0x78, 0 };
	struct client *owner = owner_in(test, &init_net);
	struct link *link = owned_link(owner, &init_net);
	const struct description *state = owner->states;
	unsigned int first, second;
	int transmit;

	link_make_words(link, 500);
	link_pass(link, &first);
	endpoint_set_flags(link->from, SC_CCP_OPEN);
	endpoint_set_flags(link->to, SC_CCP_OPEN);
	endpoint_write_ccp(link->from, CCP_CONFACK, 1, unfit, sizeof(unfit));
	link_acknowledge(link);
	link_go_up(link);
	link_pass(link, &second);
	for (transmit = 0; transmit < 2; transmit++) {
		KUNIT_ASSERT_EQ(test, client_get(owner, transmit), 0);
		KUNIT_EXPECT_EQ(test, state->stats.plain_bytes, link->len);
		KUNIT_EXPECT_EQ(test, state->total_plain, 2 * link->len);
		KUNIT_EXPECT_EQ(test, state->total_wire, first + second);
		KUNIT_EXPECT_EQ(test, state->total_packets, 2);
		KUNIT_EXPECT_EQ(test, state->lost, is_lzs(link->method) && !transmit ? 0 : -1);
	}
}

static void counts_what_lzs_loses_and_discards(struct kunit *test)
{
	struct client *owner = owner_in(test, &init_net);
	struct link *link = owned_link(owner, &init_net);
	const struct description *state = owner->states;
	struct sk_buff *frame;
	unsigned int first;

	link_make_words(link, 500);
	link_pass(link, &first);
	link_capture(link);
	link_capture(link);
	frame = link_capture(link);
	link_deliver(link, frame);
	link_expect_refusal(link, PPPCOMP_BAD_SEQUENCE);
	KUNIT_ASSERT_EQ(test, client_get(owner, false), 0);
	KUNIT_EXPECT_EQ(test, state->lost, 2);
	KUNIT_EXPECT_EQ(test, state->total_plain, link->len + frame->len);
	KUNIT_EXPECT_EQ(test, state->total_wire, first + frame->len);
	KUNIT_EXPECT_EQ(test, state->total_packets, 2);
}

/* It reads all that the namespace has, owns nothing, and changes nothing. */
static void expect_stranger(struct client *client, struct link *link, int states)
{
	struct kunit *test = client->test;

	KUNIT_EXPECT_EQ(test, client_hold(client, true), -ENOENT);
	KUNIT_EXPECT_EQ(test, client_get(client, true), -ENOENT);
	KUNIT_EXPECT_EQ(test, client_get(client, false), -ENOENT);
	KUNIT_EXPECT_EQ(test, client_dump(client), 0);
	KUNIT_EXPECT_EQ(test, client->count, states);
	link_expect_compression(link, 1);
}

static void another_socket_changes_nothing(struct kunit *test)
{
	struct client *owner = owner_in(test, &init_net);
	struct link *link = owned_link(owner, &init_net);
	struct client *stranger;
	u32 port;

	/* This one shares the owner's chain in any table of up to 1024. */
	for (port = STRANGER; hash_32(port, 10) != hash_32(OWNER, 10); port++)
		;
	stranger = client_create(test, link->method, &init_net, port);
	expect_stranger(stranger, link, 2);
	KUNIT_ASSERT_EQ(test, client_hold(owner, true), 0);
	KUNIT_EXPECT_EQ(test, client_hold(stranger, false), -ENOENT);
	expect_native(link, 1);
	client_close(stranger);
	KUNIT_EXPECT_EQ(test, client_hold(owner, false), 0);
}

static void state_without_a_whole_port_has_no_owner(struct kunit *test)
{
	struct client *owner = owner_in(test, &init_net);
	struct method cut = *client_own(owner, test->param_value);

	cut.len--;
	expect_stranger(owner, link_create(test, &cut, &init_net, PPP_MRU), 2);
}

static void reused_port_inherits_nothing(struct kunit *test)
{
	struct client *owner = owner_in(test, &init_net);
	struct link *link = owned_link(owner, &init_net);

	client_close(owner);
	owner = owner_in(test, &init_net);
	expect_stranger(owner, link, 2);
	link_negotiate(link);
	KUNIT_EXPECT_EQ(test, client_hold(owner, true), 0);
}

static void another_namespace_sees_nothing(struct kunit *test)
{
	struct net *net = nth_namespace(test, 1);
	struct client *owner = owner_in(test, net);
	struct link *link = owned_link(owner, net);
	struct client *namesake;
	int other;

	for (other = 0; other <= 2; other += 2) {
		namesake = owner_in(test, nth_namespace(test, other));
		expect_stranger(namesake, link, 0);
		client_close(namesake);
	}
	KUNIT_EXPECT_EQ(test, client_hold(owner, true), 0);
	expect_native(link, 1);
}

static void only_holding_needs_privilege(struct kunit *test)
{
	struct client *owner = owner_in(test, &init_net);
	struct link *link = owned_link(owner, &init_net);
	struct cred *plain = prepare_creds();
	const struct cred *own;

	KUNIT_ASSERT_NOT_NULL(test, plain);
	cap_clear(plain->cap_effective);
	own = override_creds(plain);
	KUNIT_EXPECT_EQ(test, client_hold(owner, true), -EPERM);
	KUNIT_EXPECT_EQ(test, client_get(owner, true), 0);
	KUNIT_EXPECT_EQ(test, client_dump(owner), 0);
	KUNIT_EXPECT_EQ(test, owner->count, 2);
	revert_creds(own);
	put_cred(plain);
	link_expect_compression(link, 1);
}

#define GET(type, size, value) \
	SIMPLE_REQUEST(PPPCOMP_CONTROL_GET, PPPCOMP_CONTROL_##type, size, value)
#define SET(type, size, value) \
	SIMPLE_REQUEST(PPPCOMP_CONTROL_SET, PPPCOMP_CONTROL_##type, size, value)
#define WHOLE sizeof(struct simple_request)

static const struct malformed {
	const char *name;
	int error;
	struct simple_request request;
	size_t len;
	u16 flags;
} malformed[] = {
	{ "no header", -EINVAL, SET(HELD, 1, 1), GENL_HDRLEN - 1 },
	{ "set with no attribute", -EINVAL, SET(HELD, 1, 1), GENL_HDRLEN },
	{ "get with no attribute", -EINVAL, GET(TRANSMIT, 1, 1), GENL_HDRLEN },
	{ "attribute past the end", -EINVAL, SET(HELD, 5, 1), WHOLE },
	{ "empty attribute", -EINVAL, SET(HELD, 0, 1), GENL_HDRLEN + NLA_HDRLEN },
	{ "long attribute", -EINVAL, SET(HELD, 4, 1), WHOLE },
	{ "held is 2", -ERANGE, SET(HELD, 1, 2), WHOLE },
	{ "transmit is 2", -ERANGE, GET(TRANSMIT, 1, 2), WHOLE },
	{ "set with get's attribute", -EINVAL, SET(TRANSMIT, 1, 1), WHOLE },
	{ "get with set's attribute", -EINVAL, GET(HELD, 1, 1), WHOLE },
	{ "a counter", -EINVAL, SET(NATIVE_BYTES, 4, 1), WHOLE },
	{ "set as a dump", -EOPNOTSUPP, SET(HELD, 1, 1), WHOLE, NLM_F_DUMP },
	{ "command 0", -EOPNOTSUPP, SIMPLE_REQUEST(0, PPPCOMP_CONTROL_HELD, 1, 1), WHOLE },
	{ "command 255", -EOPNOTSUPP, SIMPLE_REQUEST(255, PPPCOMP_CONTROL_HELD, 1, 1), WHOLE },
};

static void refuses_malformed_requests(struct kunit *test)
{
	struct client *owner = owner_in(test, &init_net);
	struct link *link = owned_link(owner, &init_net);
	const struct malformed *row;

	for (row = malformed; row < malformed + ARRAY_SIZE(malformed); row++) {
		KUNIT_EXPECT_EQ_MSG(test, client_request(owner, NLM_F_ACK | row->flags,
							 &row->request, row->len),
				    row->error, "%s", row->name);
		KUNIT_EXPECT_EQ_MSG(test, owner->count, 0, "%s", row->name);
	}
	link_expect_compression(link, 1);
}

static void free_states(void *data)
{
	void **states = data;
	int i;

	for (i = 0; i < CLIENT_STATES; i++)
		ppp_lzs_compressor.decomp_free(states[i]);
}

/* There are enough for parts to end within a chain.  Every other one goes meanwhile. */
static void long_dump_has_each_lasting_state_once(struct kunit *test)
{
	static const struct genlmsghdr request = { PPPCOMP_CONTROL_GET, PPPCOMP_CONTROL_VERSION };
	void **states = kunit_kcalloc(test, CLIENT_STATES, sizeof(*states), GFP_KERNEL);
	u8 *seen = kunit_kzalloc(test, CLIENT_STATES, GFP_KERNEL);
	struct client *reader = owner_in(test, &init_net);
	struct compressor *ops = &ppp_lzs_compressor;
	struct method lzs = default_lzs;
	int i, err;

	KUNIT_ASSERT_TRUE(test, states && seen);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, free_states, states), 0);
	for (i = 0; i < CLIENT_STATES; i++) {
		states[i] = ops->decomp_alloc(lzs.options, lzs.len);
		KUNIT_ASSERT_NOT_NULL(test, states[i]);
		ops->decomp_init(states[i], lzs.options, lzs.len, i, 0, PPP_MRU, 0);
	}
	KUNIT_ASSERT_EQ(test, client_send(reader, NLM_F_DUMP, &request, sizeof(request)), 0);
	for (i = CLIENT_STATES - 1; (err = client_receive_part(reader)) > 0;)
		for (; i > 0 && i >= CLIENT_STATES - 100 * reader->parts; i -= 2)
			ops->decomp_free(xchg(&states[i], NULL));
	KUNIT_EXPECT_EQ(test, err, 0);
	KUNIT_EXPECT_GT(test, reader->parts, 4);

	for (i = 0; i < reader->count; i++) {
		KUNIT_ASSERT_LT(test, (unsigned int)reader->states[i].unit, CLIENT_STATES);
		seen[reader->states[i].unit]++;
	}
	for (i = 0; i < CLIENT_STATES; i++)
		KUNIT_EXPECT_TRUE_MSG(test, seen[i] == 1 || (!seen[i] && !states[i]), "unit %d", i);
}

struct racer {
	struct client *client;
	atomic_t found, missed, wrong;
};

/* No packet passes, so a count or a missed frame came from the wrong memory. */
static void judge(struct racer *racer, int err)
{
	const struct client *client = racer->client;
	int i;

	atomic_inc(!err ? &racer->found : err == -ENOENT ? &racer->missed : &racer->wrong);
	for (i = 0; i < client->count; i++)
		if (memchr_inv(&client->states[i].stats, 0, sizeof(struct pppcomp_stats)) ||
		    client->states[i].missed_len > 0)
			atomic_inc(&racer->wrong);
}

static int make_requests(void *data)
{
	struct racer *racer = data;
	bool odd = false;

	while (!kthread_should_stop()) {
		odd = !odd;
		judge(racer, client_hold(racer->client, odd));
		judge(racer, client_get(racer->client, odd));
		judge(racer, client_dump(racer->client));
		cond_resched();
	}
	return 0;
}

static void stop_thread(void *thread)
{
	kthread_stop(thread);
}

static void race_with(struct kunit *test, const struct method *method)
{
	struct racer *racer = kunit_kzalloc(test, sizeof(*racer), GFP_KERNEL);
	struct endpoint *end = endpoint_create(test, &init_net);
	struct task_struct *thread;
	int i;

	KUNIT_ASSERT_NOT_NULL(test, racer);
	racer->client = client_create(test, method, &init_net, OWNER);
	method = client_own(racer->client, method);
	thread = kthread_run_on_cpu(make_requests, racer, num_online_cpus() - 1, "pppcomp/%u");
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, thread);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, stop_thread, thread), 0);
	set_cpus_allowed_ptr(current, cpumask_of(0));

	for (i = 0; i < 500 || atomic_read(&racer->found) < 500 || !atomic_read(&racer->missed);
	     i++) {
		endpoint_set_flags(end, i % 8 ? SC_CCP_OPEN : 0);
		KUNIT_ASSERT_EQ(test, endpoint_set_compressor(end, method->options, method->len,
							      i % 2), 0);
		endpoint_write_ccp(end, CCP_CONFACK, 1, method->options, method->options[1]);
		skb_queue_purge(&end->wire);
		cond_resched();
	}
	endpoint_close_unit(end);
	kunit_release_action(test, stop_thread, thread);
	client_close(racer->client);
	KUNIT_EXPECT_EQ(test, atomic_read(&racer->wrong), 0);
}

static void requests_race_with_states_being_replaced_and_freed(struct kunit *test)
{
	static const struct method small_bsd = BSD(9);
	static const struct method in_turn = LZS("", 3, SEQUENCE, 0, PPPCOMP_LZS_IN_TURN);

	race_with(test, &in_turn);
	race_with(test, &small_bsd);
}

static struct kunit_case control_cases[] = {
	KUNIT_CASE_PARAM(held_compressor_sends_native_and_stays_in_step, every_method),
	KUNIT_CASE_PARAM(holding_loses_nothing_before_ccp_is_up, counting_method),
	KUNIT_CASE_PARAM(hold_outlasts_a_reset_but_not_its_state, counting_method),
	KUNIT_CASE(held_compressor_obeys_a_command),
	KUNIT_CASE(only_the_newest_compressor_is_held),
	KUNIT_CASE_PARAM(describes_the_owners_states, counting_method),
	KUNIT_CASE_PARAM(totals_outlast_an_ack, counting_method),
	KUNIT_CASE(counts_what_lzs_loses_and_discards),
	KUNIT_CASE_PARAM(another_socket_changes_nothing, counting_method),
	KUNIT_CASE_PARAM(state_without_a_whole_port_has_no_owner, counting_method),
	KUNIT_CASE(reused_port_inherits_nothing),
	KUNIT_CASE(another_namespace_sees_nothing),
	KUNIT_CASE(only_holding_needs_privilege),
	KUNIT_CASE(refuses_malformed_requests),
	KUNIT_CASE_SLOW(long_dump_has_each_lasting_state_once),
	KUNIT_CASE_SLOW(requests_race_with_states_being_replaced_and_freed),
	{}
};

static struct kunit_suite control_suite = {
	.name = "pppcomp-control",
	.test_cases = control_cases,
};

kunit_test_suite(control_suite);
