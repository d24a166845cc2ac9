# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""The kernel that the link tests run on."""
import contextlib
import subprocess

_QUIET = {'vm/compaction_proactiveness': 0, 'vm/stat_interval': 3600,
          'vm/dirty_writeback_centisecs': 0}


def load_modules() -> None:
    """Left to pppd, this would shift the times of whichever test is first."""
    subprocess.run('modprobe -a ppp_lzs bsd_comp ppp_deflate'.split(),
                   check=True)


def quieten() -> None:
    """Its own timers are most of what an idle minute costs."""
    for name, value in _QUIET.items():
        with contextlib.suppress(OSError), \
                open(f'/proc/sys/{name}', 'w') as setting:
            setting.write(str(value))
