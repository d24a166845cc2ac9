# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""main.py [WORD...]: runs the link tests whose names hold one of the WORDs.

A name starts with that of its file, as in test_peers.test_yamaha.  -FILE
leaves out test_FILE.py.  The tests want the guest's clock, since they take
hours of it.
"""
import os
import sys

import pytest


def run(*arguments: str) -> int:
    # Not /work: while it waits for the host, the guest's clock leaps.
    os.chdir(os.path.dirname(os.path.abspath(__file__)))
    os.environ['PWD'] = os.getcwd()  # Each shell that starts looks there.
    os.environ['PYTEST_DISABLE_PLUGIN_AUTOLOAD'] = '1'
    off = ('terminal', 'cacheprovider', 'faulthandler', 'logging', 'warnings')
    return pytest.main([*(f'-pno:{name}' for name in off), '-pverdicts',
                        '--capture=no', *arguments])


if __name__ == '__main__':
    sys.exit(run('.', *(f'--word={word}' for word in sys.argv[1:])))
