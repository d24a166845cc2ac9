# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""main.py PPPCOMP: runs the tests of the pppcomp command."""
import os
import sys
import tempfile
import traceback

import test_decode
import test_estimate

failed = False
for module in (test_estimate, test_decode):
    for name, test in vars(module).items():
        if name.startswith('test_'):
            with tempfile.TemporaryDirectory() as folder:
                os.chdir(folder)
                try:
                    test()
                    print(f'ok - {module.__name__[5:]} {name[5:]}')
                except Exception:
                    print(f'not ok - {name[5:]}\n{traceback.format_exc()}')
                    failed = True
sys.exit(failed)
