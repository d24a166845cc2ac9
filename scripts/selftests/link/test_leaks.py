# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""This runs after whichever tests were chosen."""
import subprocess


def test_nothing_is_left_behind():
    """No state holds a module, and no peer made the kernel talk."""
    subprocess.run('modprobe -a ppp_lzs bsd_comp && rmmod ppp_lzs bsd_comp',
                   shell=True, check=True)
    log = subprocess.check_output('dmesg', text=True)
    for text in ('unsupported option', 'frame discarded'):
        assert text not in log
