// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Not a test: times a file through a link, for scripts/vm/kernel-bench.  It
 * runs with whichever bsd_comp is loaded, and only when asked for by name.
 */
#include <linux/kernel_read_file.h>
#include <linux/vmalloc.h>

#include "method.h"

static void time_method(struct kunit *test, const struct method *method,
			const u8 *text, size_t size)
{
	struct link *link = link_create(test, method, &init_net, PPP_MRU);
	u64 start, sending = 0, receiving = 0;
	size_t at, arrived = 0;

	put_unaligned_be16(PPP_IP, link->packet);
	for (at = 0; at + PPP_MRU <= size; at += PPP_MRU) {
		memcpy(link->packet + 2, text + at, PPP_MRU);
		start = ktime_get_ns();
		endpoint_send(link->from, link->packet, 2 + PPP_MRU);
		sending += ktime_get_ns() - start;
		start = ktime_get_ns();
		endpoint_carry(link->from, link->to);
		receiving += ktime_get_ns() - start;
		arrived += skb_queue_len(&link->to->arrived) * PPP_MRU;
		skb_queue_purge(&link->to->arrived);
	}
	kunit_info(test, "timing: %s %zu %llu %llu\n", method ? method->name : "none", at,
		   sending, arrived == at ? receiving : 0);
}

static void time_methods(struct kunit *test)
{
	void *text = NULL;
	ssize_t size = kernel_read_file_from_path("/text", 0, &text, INT_MAX, NULL,
						  READING_UNKNOWN);

	KUNIT_ASSERT_GT(test, size, 0);
	time_method(test, NULL, text, size);
	time_method(test, &default_bsd, text, size);
	time_method(test, &default_lzs, text, size);
	vfree(text);
}

static struct kunit_case timing_cases[] = {
	KUNIT_CASE_SLOW(time_methods),
	{}
};

static struct kunit_suite timing_suite = {
	.name = "timing",
	.test_cases = timing_cases,
};

kunit_test_suite(timing_suite);
