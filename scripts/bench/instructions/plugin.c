// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * A plugin for qemu-user that counts the instructions of a one-threaded
 * program, a translated block at a time.
 */
#include <inttypes.h>
#include <stdio.h>

#include "request.h"

/* Debian ships no qemu-plugin.h.  This is what is used of its version 1. */
struct block;
void qemu_plugin_register_vcpu_tb_trans_cb(uint64_t id, void (*call)(uint64_t, struct block *));
void qemu_plugin_register_vcpu_tb_exec_inline(struct block *block, int operation, void *target,
					      uint64_t operand);
void qemu_plugin_register_vcpu_syscall_cb(uint64_t id,
					  void (*call)(uint64_t, unsigned int, int64_t, uint64_t,
						       uint64_t));
size_t qemu_plugin_tb_n_insns(const struct block *block);
#define INLINE_ADD	0

const int qemu_plugin_version = 1;

static uint64_t count;

static void on_translation(uint64_t id, struct block *block)
{
	qemu_plugin_register_vcpu_tb_exec_inline(block, INLINE_ADD, &count,
						 qemu_plugin_tb_n_insns(block));
}

/* The program's file descriptors are QEMU's own. */
static void on_syscall(uint64_t id, unsigned int cpu, int64_t number, uint64_t first,
		       uint64_t second)
{
	if (first == COUNT_REQUEST)
		dprintf(second, "%0*" PRIu64, COUNT_DIGITS, count);
}

int qemu_plugin_install(uint64_t id, const void *info, int argc, char **argv)
{
	qemu_plugin_register_vcpu_tb_trans_cb(id, on_translation);
	qemu_plugin_register_vcpu_syscall_cb(id, on_syscall);
	return 0;
}
