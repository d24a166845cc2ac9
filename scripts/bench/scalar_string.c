// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * The core's memcpy and memmove in the benchmark.  The C library's use vector
 * registers, which a module may not.
 */
#include <stddef.h>
#include <string.h>

struct block {
	unsigned long words[4];
};

/* Forwards only: that is how the core's windows slide. */
void *scalar_copy(void *to, const void *from, size_t size)
{
	const char *source = from;
	char *target = to;
	struct block block;
	unsigned long word;

	if (target > source && target < source + size)
		return memmove(to, from, size);
	for (; size >= sizeof(block); size -= sizeof(block)) {
		__builtin_memcpy(&block, source, sizeof(block));
		__builtin_memcpy(target, &block, sizeof(block));
		source += sizeof(block);
		target += sizeof(block);
	}
	for (; size >= sizeof(word); size -= sizeof(word)) {
		__builtin_memcpy(&word, source, sizeof(word));
		__builtin_memcpy(target, &word, sizeof(word));
		source += sizeof(word);
		target += sizeof(word);
	}
	while (size--)
		*target++ = *source++;
	return to;
}

void *scalar_move(void *to, const void *from, size_t size)
{
	return scalar_copy(to, from, size);
}
