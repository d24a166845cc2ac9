// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Failing allocations, many units, and two CPUs at once. */
#include <linux/delay.h>
#include <linux/kthread.h>
#include <linux/rtnetlink.h>

#include "kernel/shim.h"
#include "method.h"

#ifdef CONFIG_FAULT_INJECTION
/* Makes the nth allocation from now fail.  Returns whether the last order was spent. */
static bool fail_allocation(unsigned int nth)
{
	return xchg(&current->fail_nth, nth) == 0;
}
#else
static bool fail_allocation(unsigned int nth)
{
	return false;
}
#endif

static void survives_each_failed_allocation(struct kunit *test)
{
	struct link *link = link_create(test, test->param_value, &init_net, PPP_MRU);
	const struct method *method = link->method;
	int transmit, nth, err, refusals;

	if (!IS_ENABLED(CONFIG_FAULT_INJECTION))
		kunit_skip(test, "this kernel has no fault injection");
	for (transmit = 0; transmit < 2; transmit++) {
		refusals = 0;
		nth = 0;
		do {
			fail_allocation(++nth);
			err = endpoint_set_compressor(link->from, method->options, method->len,
						      transmit);
			KUNIT_EXPECT_TRUE(test, !err || err == -ENOBUFS);
			refusals += !!err;
		} while (fail_allocation(0));
		KUNIT_EXPECT_GT(test, refusals, 0);
	}
	link_negotiate(link);
	link_expect_compression(link, 2);
}

/* The state is some 300 pages, so one allocation in every few is made to fail. */
static void failing_to_get_72_histories_leaves_the_link_as_it_was(struct kunit *test)
{
	static const struct method most = LZS("", 72, SEQUENCE, 0, PPPCOMP_LZS_IN_TURN);
	int transmit, nth, err, refusals;
	struct endpoint *end;
	struct link *link;
	unsigned int len;

	if (!IS_ENABLED(CONFIG_FAULT_INJECTION))
		kunit_skip(test, "this kernel has no fault injection");
	link = link_create(test, &default_lzs, &init_net, PPP_MRU);
	for (transmit = 0; transmit < 2; transmit++) {
		end = transmit ? link->from : link->to;
		refusals = 0;
		nth = 1;
		do {
			link_expect_compression(link, 1);
			fail_allocation(nth);
			nth += 1 + nth / 8;
			err = endpoint_set_compressor(end, most.options, most.len, transmit);
			if (!err) {
				/* The kernel made up for that one, or there were no more. */
				if (!fail_allocation(0))
					nth = 0;
				link_negotiate(link);
				continue;
			}
			KUNIT_EXPECT_EQ(test, err, -ENOBUFS);
			refusals++;
			/* Both ends have kept their history: the last packet is one long match. */
			KUNIT_EXPECT_EQ(test, link_pass(link, &len), PPP_COMP);
			KUNIT_EXPECT_LT(test, len, 40);
		} while (nth);
		KUNIT_EXPECT_GT(test, refusals, 0);
	}
}

#define LINKS 100

static void runs_200_units_across_namespaces(struct kunit *test)
{
	struct link **links = kunit_kcalloc(test, LINKS, sizeof(*links), GFP_KERNEL);
	int i;

	KUNIT_ASSERT_NOT_NULL(test, links);
	for (i = 0; i < LINKS; i++) {
		links[i] = link_create(test, i % 3 ? &default_lzs : &default_bsd,
				       nth_namespace(test, i % NAMESPACES), PPP_MRU);
		prandom_seed_state(&links[i]->random, i);
		KUNIT_EXPECT_EQ(test, links[i]->from->unit, i / NAMESPACES * 2);
		link_expect_compression(links[i], 1);
	}
	/* A reset in one namespace must not touch that unit number in another. */
	for (i = 0; i < LINKS; i += NAMESPACES)
		link_reset(links[i], 1, 1);
	for (i = 0; i < 2 * LINKS; i++)
		link_expect_compression(links[i % LINKS], 1);
}

struct traffic {
	struct link *link;
	struct mutex line;	/* keeps frames in order between the two carriers */
	atomic_t good, wrong, compressed;
};

/* Each packet's words follow from its first four octets, so any can be checked. */
static void make_packet(u8 *packet, size_t len, u32 serial)
{
	struct rnd_state random;

	put_unaligned_be16(PPP_IP, packet);
	put_unaligned_be32(serial, packet + 2);
	prandom_seed_state(&random, serial);
	fill_words(&random, packet + 6, len - 6);
}

static int run_traffic(void *data)
{
	struct traffic *traffic = data;
	struct link *link = traffic->link;
	struct sk_buff *skb;
	u8 packet[300];
	u32 serial = 0;

	while (!kthread_should_stop()) {
		make_packet(packet, sizeof(packet), serial++);
		endpoint_send(link->from, packet, sizeof(packet));
		mutex_lock(&traffic->line);
		while ((skb = skb_dequeue(&link->from->wire))) {
			if (skb->data[0] == 0 && skb->data[1] == PPP_COMP)
				atomic_inc(&traffic->compressed);
			link_deliver(link, skb);
			consume_skb(skb);
		}
		mutex_unlock(&traffic->line);
		while ((skb = skb_dequeue(&link->to->arrived))) {
			make_packet(packet, sizeof(packet), get_unaligned_be32(skb->data + 2));
			atomic_inc(skb->len == sizeof(packet) && !memcmp(skb->data, packet, skb->len) ?
				   &traffic->good : &traffic->wrong);
			consume_skb(skb);
		}
		cond_resched();
	}
	return 0;
}

static void stop_thread(void *thread)
{
	kthread_stop(thread);
}

static void restart_under_traffic(struct traffic *traffic, const struct method *method)
{
	struct link *link = traffic->link;
	int seen = atomic_read(&traffic->compressed);
	int waits = 0;

	/* Frees both states while the other CPU may be using them. */
	endpoint_set_flags(link->from, 0);
	endpoint_set_flags(link->to, 0);
	link->method = method;
	mutex_lock(&traffic->line);
	link_negotiate(link);
	mutex_unlock(&traffic->line);
	while (atomic_read(&traffic->compressed) < seen + 10 && waits++ < 5000)
		usleep_range(1000, 2000);
}

static void renegotiates_and_tears_down_under_traffic(struct kunit *test)
{
	struct traffic *traffic = kunit_kzalloc(test, sizeof(*traffic), GFP_KERNEL);
	struct task_struct *threads[2];
	int i;

	KUNIT_ASSERT_NOT_NULL(test, traffic);
	mutex_init(&traffic->line);
	traffic->link = link_create(test, &default_lzs, &init_net, PPP_MRU);
	for (i = 0; i < ARRAY_SIZE(threads); i++) {
		threads[i] = kthread_run_on_cpu(run_traffic, traffic, i % num_online_cpus(),
						"pppcomp/%u");
		KUNIT_ASSERT_NOT_ERR_OR_NULL(test, threads[i]);
		KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, stop_thread, threads[i]), 0);
	}
	for (i = 0; i < 40; i++)
		restart_under_traffic(traffic, i % 3 ? &default_lzs : &default_bsd);
	endpoint_close_unit(traffic->link->to);
	msleep(50);
	for (i = 0; i < ARRAY_SIZE(threads); i++)
		kunit_release_action(test, stop_thread, threads[i]);

	KUNIT_EXPECT_GE(test, atomic_read(&traffic->compressed), 400);
	KUNIT_EXPECT_GT(test, atomic_read(&traffic->good), 0);
	KUNIT_EXPECT_EQ(test, atomic_read(&traffic->wrong), 0);
}

struct reader {
	struct endpoint *end;
	struct mm_struct *mm;
	atomic_t readings, wrong;
};

/* No packet passes, so anything but zeros came from the wrong memory. */
static int read_statistics(void *data)
{
	struct reader *reader = data;
	struct ppp_comp_stats stats;

	kthread_use_mm(reader->mm);
	while (!kthread_should_stop()) {
		if (endpoint_read_stats(reader->end, &stats) || memchr_inv(&stats, 0, sizeof(stats)))
			atomic_inc(&reader->wrong);
		atomic_inc(&reader->readings);
		cond_resched();
	}
	kthread_unuse_mm(reader->mm);
	return 0;
}

static void statistics_are_read_while_states_are_replaced(struct kunit *test)
{
	static const struct method methods[] = { LZS("", 1, SEQUENCE), BSD(9), LZS("", 0, NONE) };
	struct reader *reader = kunit_kzalloc(test, sizeof(*reader), GFP_KERNEL);
	const struct method *method;
	struct task_struct *thread;
	int i;

	KUNIT_ASSERT_NOT_NULL(test, reader);
	reader->end = endpoint_create(test, &init_net);
	reader->mm = current->mm;
	thread = kthread_run_on_cpu(read_statistics, reader, num_online_cpus() - 1, "pppcomp/%u");
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, thread);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, stop_thread, thread), 0);
	set_cpus_allowed_ptr(current, cpumask_of(0));

	for (i = 0; i < 1500 || !atomic_read(&reader->readings); i++) {
		method = &methods[i % ARRAY_SIZE(methods)];
		endpoint_set_flags(reader->end, i % 16 ? SC_CCP_OPEN : 0);
		KUNIT_EXPECT_EQ(test, endpoint_set_compressor(reader->end, method->options,
							      method->len, i % 2), 0);
	}
	kunit_release_action(test, stop_thread, thread);
	KUNIT_EXPECT_EQ(test, atomic_read(&reader->wrong), 0);
}

struct hog {
	struct completion holding, enough;
	int seconds;
	bool letting_go;
};

/* Lets go by itself, since the test may be waiting for that. */
static int hog_rtnl(void *data)
{
	struct hog *hog = data;

	rtnl_lock();
	complete(&hog->holding);
	wait_for_completion_timeout(&hog->enough, hog->seconds * HZ);
	WRITE_ONCE(hog->letting_go, true);
	rtnl_unlock();
	while (!kthread_should_stop())
		msleep(20);
	return 0;
}

/* Replaces a state up to @most times while RTNL is held, and returns how often it could. */
static int replacements_under_rtnl(struct endpoint *end, const struct method *method, int most,
				   int seconds)
{
	struct kunit *test = end->test;
	struct hog *hog = kunit_kzalloc(test, sizeof(*hog), GFP_KERNEL);
	struct task_struct *thread;
	int done;

	KUNIT_ASSERT_NOT_NULL(test, hog);
	msleep(200);	/* for earlier states to be reaped */
	hog->seconds = seconds;
	init_completion(&hog->holding);
	init_completion(&hog->enough);
	thread = kthread_run(hog_rtnl, hog, "pppcomp");
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, thread);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, stop_thread, thread), 0);
	wait_for_completion(&hog->holding);
	for (done = 0; done < most; done++) {
		KUNIT_EXPECT_EQ(test, endpoint_set_compressor(end, method->options, method->len,
							      false), 0);
		if (READ_ONCE(hog->letting_go))
			break;
	}
	complete(&hog->enough);
	kunit_release_action(test, stop_thread, thread);
	return done;
}

static void dead_states_are_bounded_while_rtnl_is_held(struct kunit *test)
{
	static const struct method large = LZS("", 128, SEQUENCE);
	int fit = MAX_DEAD_BYTES / (128 * SZ_2K);	/* at most: each history has a window */
	struct endpoint *end = endpoint_create(test, &init_net);

	/* Beside those that fit, one goes over the limit and one is alive. */
	KUNIT_EXPECT_LE(test, replacements_under_rtnl(end, &large, fit + 3, 3), fit + 2);
	/* What has been reaped counts no longer. */
	KUNIT_EXPECT_EQ(test, replacements_under_rtnl(end, &large, 3, 30), 3);
}

static void allocation_does_not_wait_for_rtnl(struct kunit *test)
{
	struct endpoint *end = endpoint_create(test, &init_net);

	KUNIT_EXPECT_EQ(test, replacements_under_rtnl(end, test->param_value, 4, 30), 4);
}

static struct kunit_case stress_cases[] = {
	KUNIT_CASE(failing_to_get_72_histories_leaves_the_link_as_it_was),
	KUNIT_CASE_PARAM(survives_each_failed_allocation, counting_method),
	KUNIT_CASE_SLOW(runs_200_units_across_namespaces),
	KUNIT_CASE_SLOW(renegotiates_and_tears_down_under_traffic),
	KUNIT_CASE_SLOW(statistics_are_read_while_states_are_replaced),
	KUNIT_CASE_SLOW(dead_states_are_bounded_while_rtnl_is_held),
	KUNIT_CASE_PARAM(allocation_does_not_wait_for_rtnl, counting_method),
	{}
};

static struct kunit_suite stress_suite = {
	.name = "pppcomp-stress",
	.test_cases = stress_cases,
};

kunit_test_suite(stress_suite);
