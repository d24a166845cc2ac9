// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The file that holds the ledger for `pppcomp status`.  The link does not depend on it. */
#define _GNU_SOURCE	/* NOLINT(bugprone-reserved-identifier) */
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "plugin.h"

static char path[LEDGER_PATH_SIZE];
static int fd = -1;
static struct ledger written;

/*
 * The lock belongs to the open file, so it follows pppd as that detaches, and
 * goes however pppd ends.  Until it is taken, no reader can be in its way.
 */
void record_open(int ifindex)
{
	struct flock lock = { .l_type = F_WRLCK };

	if (!ifindex || !ledger_path(path, ifindex))
		return;
	if (!mkdir(LEDGER_FOLDER, 0755))
		chmod(LEDGER_FOLDER, 0755);	/* whatever the umask */
	unlink(path);
	fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
	memset(&written, 0, sizeof(written));
	if (fd < 0 || fcntl(fd, F_OFD_SETLK, &lock) < 0 || fchmod(fd, 0644) < 0) {
		warn("Couldn't create %s for pppcomp status: %m", path);
		record_close();
	}
}

int record_write(struct ledger *ledger)
{
	if (fd < 0 || !memcmp(ledger, &written, sizeof(written)))
		return 0;
	ledger->seal = ledger_seal(ledger);
	if (pwrite(fd, ledger, sizeof(*ledger), 0) == sizeof(*ledger))
		written = *ledger;
	return 1;
}

void record_close(void)
{
	if (fd < 0)
		return;
	unlink(path);
	close(fd);
	fd = -1;
}
