// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Process 1 of a KUnit VM.  It loads the modules, which runs the suites, checks
 * what only user space can, and says "VM finished" if it got that far.
 */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/reboot.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#define DEBUGFS "/sys/kernel/debug/"

static void must(int ok, const char *what)
{
	if (ok)
		return;
	printf("not ok - %s: %s\n", what, strerror(errno));
	fflush(stdout);
	reboot(RB_AUTOBOOT);
}

static void report(int ok, const char *what)
{
	printf("%s - %s\n", ok ? "ok" : "not ok", what);
	fflush(stdout);
}

/* Returns 0 if this kernel has no such file. */
static int put(const char *path, const char *text)
{
	int fd = open(path, O_WRONLY);

	if (fd < 0)
		return 0;
	must(write(fd, text, strlen(text)) > 0, path);
	close(fd);
	return 1;
}

static void get(const char *path, char *text, size_t room)
{
	int fd = open(path, O_RDONLY);
	ssize_t len = fd < 0 ? 0 : read(fd, text, room - 1);

	must(len >= 0, path);
	text[len] = '\0';
	close(fd);
}

static void load(const char *name)
{
	char path[64];
	int fd;

	snprintf(path, sizeof(path), "/%s.ko", name);
	fd = open(path, O_RDONLY);
	must(!syscall(SYS_finit_module, fd, "", 0), path);
	close(fd);
}

static void unload(const char *name)
{
	must(!syscall(SYS_delete_module, name, O_NONBLOCK), name);
}

static void mount_at(const char *path, const char *type)
{
	mkdir(path, 0755);
	must(!mount(type, path, type, 0, NULL), path);
}

/* The stress suite finds these.  Each lives as long as its descriptor. */
static void make_namespaces(void)
{
	int i;

	for (i = 0; i < 3; i++)
		must(open("/proc/self/ns/net", O_RDONLY) >= 0 && !unshare(CLONE_NEWNET),
		     "unshare");
}

/* Only MIPS and ARM have such counters, and only one of them each. */
static void get_unaligned_traps(char *text, size_t room)
{
	get(DEBUGFS "mips/unaligned_instructions", text, room);
	if (!*text)
		get("/proc/cpu/alignment", text, room);
}

static void check_leaks(void)
{
	char leaks[4096];

	if (!put(DEBUGFS "kmemleak", "scan"))
		return;
	sleep(5);	/* kmemleak says nothing of younger objects */
	put(DEBUGFS "kmemleak", "scan");
	get(DEBUGFS "kmemleak", leaks, sizeof(leaks));
	fputs(leaks, stdout);
	report(!*leaks, "kmemleak finds nothing");
}

int main(int argc, char **argv)
{
	char before[512], after[512];
	int i, cycles = argc > 1 && !strcmp(argv[argc - 1], "timing") ? 0 : 100;

	mount_at("/dev", "devtmpfs");
	mount_at("/proc", "proc");
	mount_at("/sys", "sysfs");
	mount_at(DEBUGFS, "debugfs");
	put(DEBUGFS "failslab/ignore-gfp-wait", "N");
	put(DEBUGFS "failslab/verbose", "0");
	put(DEBUGFS "fail_page_alloc/ignore-gfp-wait", "N");
	put(DEBUGFS "fail_page_alloc/min-order", "0");
	put(DEBUGFS "fail_page_alloc/verbose", "0");
	make_namespaces();
	get_unaligned_traps(before, sizeof(before));

	for (i = 0; i <= cycles; i++) {
		load("ppp_lzs");
		load("bsd_comp");
		if (i == cycles) {
			load("pppcomp_kunit");
			unload("pppcomp_kunit");
		}
		unload("bsd_comp");
		unload("ppp_lzs");
	}
	if (cycles)
		report(1, "the modules load and unload 100 times");

	get_unaligned_traps(after, sizeof(after));
	if (*before)
		report(!strcmp(before, after), "no unaligned access traps");
	check_leaks();
	puts("VM finished");
	fflush(stdout);
	sleep(1);	/* for the serial line to drain */
	return reboot(RB_AUTOBOOT);
}
