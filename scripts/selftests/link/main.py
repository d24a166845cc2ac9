# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""main.py [WORD...]: runs the link tests whose names hold one of the WORDs.

A name starts with that of its file, as in test_peers.test_yamaha.
"""
import importlib
import subprocess
import sys
from pathlib import Path

import promise
import runner
from habits import HABITS

SEEDS = 2 * len(HABITS)  # Each habit once, and as many pairs of pppd.


def find() -> dict[str, runner.Test]:
    tests = {f'{path.stem}.{name}': test
             for path in sorted(Path(__file__).parent.glob('test_*.py'))
             for name, test in vars(importlib.import_module(path.stem)).items()
             if name.startswith('test_')}
    return tests | promise.seeds(0, SEEDS)


def test_nothing_is_left_behind() -> None:
    """No state holds a module, and no peer made the kernel talk."""
    subprocess.run('modprobe -a ppp_lzs bsd_comp && rmmod ppp_lzs bsd_comp',
                   shell=True, check=True)
    log = subprocess.check_output('dmesg', text=True)
    for text in ('unsupported option', 'frame discarded'):
        if text in log:
            raise AssertionError(f'the kernel logged "{text}"')


def main() -> int | str:
    words = sys.argv[1:] or ['']
    tests = {name.rpartition('.test_')[2]: test
             for name, test in find().items()
             if any(word in name for word in words)}
    if not tests:
        return f'not ok - no test has {" or ".join(words)} in its name'
    runner.load_modules()
    return runner.run_all(
        tests | {'nothing_is_left_behind': test_nothing_is_left_behind})


if __name__ == '__main__':
    sys.exit(main())
