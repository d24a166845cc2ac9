# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Runs tests one after another, each in a process of its own, and prints a
line "ok - NAME" or "not ok - NAME" for each."""
import contextlib
import gc
import os
import signal
import subprocess
import traceback
from collections.abc import Callable

import events
from router import Pppd, forget_bundles

Test = Callable[[], object]
LIMIT = 4 * 3600  # Seconds to a test, which on the guest's clock are cheap.


class Skip(Exception):
    """The test cannot run here, for this reason."""


def remark(text: str) -> None:
    print(''.join(f'# {line}\n' for line in text.splitlines()), end='',
          flush=True)


def _time_out(*_: object) -> None:
    raise TimeoutError(f'the test ran for {LIMIT} s')


def _run(name: str, test: Test) -> bool:
    signal.signal(signal.SIGALRM, _time_out)
    signal.alarm(LIMIT)
    try:
        forget_bundles()
        test()
        events.check()
        print(f'ok - {name}', flush=True)
    except Skip as reason:
        print(f'ok - {name} # SKIP {reason}', flush=True)
    except Exception:
        print(f'not ok - {name}')
        remark('--- pppd\n'.join([traceback.format_exc(), *(
            ''.join(pppd.log.splitlines(True)[-25:])
            for pppd in Pppd.started)]))
        return False
    finally:
        for pppd in Pppd.started:
            pppd.kill()
    return True


def _passes(name: str, test: Test) -> bool:
    if not os.fork():
        os._exit(not _run(name, test))
    status = os.waitstatus_to_exitcode(os.wait()[1])
    if status < 0:
        print(f'not ok - {name}\n# it died of signal {-status}', flush=True)
    return not status


def load_modules() -> None:
    """Done in a test, this would take an unknown time from its line."""
    subprocess.run('modprobe -a ppp_lzs bsd_comp ppp_deflate'.split(),
                   check=True)


def _quieten_the_kernel() -> None:
    """Its own timers are most of what an idle minute costs."""
    for name, value in (('vm/compaction_proactiveness', 0),
                        ('vm/stat_interval', 3600),
                        ('vm/dirty_writeback_centisecs', 0)):
        with contextlib.suppress(OSError), \
                open(f'/proc/sys/{name}', 'w') as setting:
            setting.write(str(value))


def run_all(tests: dict[str, Test]) -> bool:
    """Returns whether any failed."""
    os.chdir('/')  # While it waits for the host, the guest's clock leaps.
    _quieten_the_kernel()
    gc.freeze()  # Or each child's collector copies every page.
    return not all([_passes(*each) for each in tests.items()])
