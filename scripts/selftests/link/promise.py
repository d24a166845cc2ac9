# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""promise.py FIRST [COUNT]: holds the plugin to its promise, seed by seed.

A seed that runs alone prints its whole transcript.  scenario.py draws from the
seed, call.py plays what it drew, and trial.py judges.
"""
import sys

from main import run

if __name__ == '__main__':
    if len(sys.argv) not in (2, 3) or not ''.join(sys.argv[1:]).isdigit():
        sys.exit(__doc__)
    sys.exit(run('test_seeds.py', '--seeds', *(sys.argv + ['1'])[1:3]))
