# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""The least that must work, which is run on every system."""
import os
import subprocess

from checks import exercise, heals
from link import Link
from router import PLUGIN


def test_modprobe_loads_our_modules():
    subprocess.run(['rmmod', 'ppp_lzs', 'bsd_comp'], check=True)
    for module in ('ppp_lzs', 'bsd_comp'):
        subprocess.run(['modprobe', module], check=True)
        # modprobe can exit 0 with nothing loaded.  Only ours have a version.
        assert os.path.exists(f'/sys/module/{module}/version')


def works(options, method):
    link = Link(f'{PLUGIN} noipv6 {options}')
    exercise(heals(link.up(f'{method} compression enabled')))
    assert all(pppd.log.count('enabled') == 1 for pppd in link.pppds)


def test_lzs_is_agreed_compresses_and_recovers():
    works('', 'Stac LZS (histories 1, check sequence)')


def test_bsd_is_agreed_compresses_and_recovers():
    works('nolzs nodeflate', 'BSD-Compress (15)')
