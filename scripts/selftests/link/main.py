# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""main.py [WORD]: runs the link tests whose names hold WORD.

Each runs in a process and namespaces of its own, several at a time.  Those in
test_modules load and unload modules, so they run first, and alone.
"""
import importlib
import os
import subprocess
import sys
import traceback
from collections.abc import Callable

from router import Pppd

Test = Callable[[], None]
SHARED = ('test_recovery', 'test_lifecycle', 'test_links', 'test_peers',
          'test_faults', 'test_mppe', 'test_operator')
AT_ONCE = 5


def find(modules: tuple[str, ...], word: str) -> list[Test]:
    return [test for module in modules for name, test
            in vars(importlib.import_module(module)).items()
            if name.startswith('test_') and word in f'{module}.{name}']


def run(test: Test) -> int:
    report, status = f'ok - {test.__name__[5:]}\n', 0
    try:
        test()
    except Exception:
        logs = [''.join(pppd.log.splitlines(True)[-25:])
                for pppd in Pppd.started]
        details = '--- pppd\n'.join([traceback.format_exc(), *logs])
        report, status = f'not {report}' + ''.join(
            f'# {line}\n' for line in details.splitlines()), 1
    for pppd in Pppd.started:
        pppd.process.kill()
        pppd.process.wait()
    os.write(1, report.encode())
    return status


def run_all(tests: list[Test], at_once: int) -> int:
    """Returns how many failed."""
    failed = running = 0
    while tests or running:
        if tests and running < at_once:
            test = tests.pop(0)
            if not os.fork():
                os._exit(run(test))
            running += 1
        else:
            failed += os.wait()[1] != 0
            running -= 1
    return failed


def test_nothing_is_left_behind() -> None:
    """No state holds a module, and no peer made the kernel talk."""
    subprocess.run('modprobe -a ppp_lzs bsd_comp && rmmod ppp_lzs bsd_comp',
                   shell=True, check=True)
    log = subprocess.check_output('dmesg', text=True)
    for text in ('unsupported option', 'frame discarded'):
        if text in log:
            raise AssertionError(f'the kernel logged "{text}"')


def main() -> int:
    word = sys.argv[1] if len(sys.argv) > 1 else ''
    return bool(run_all(find(('test_modules',), word), 1) +
                run_all(find(SHARED, word), AT_ONCE) +
                run_all([test_nothing_is_left_behind], 1))


if __name__ == '__main__':
    sys.exit(main())
