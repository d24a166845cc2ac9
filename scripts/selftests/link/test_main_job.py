# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""The least that must work, which is run on every system."""
import os
import subprocess
import time

from checks import exercise, heals, is_data
from hdlc import RESET
from link import Link, sample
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
    works('lzs-histories 1', 'Stac LZS (histories 1, check sequence)')


def test_lzs_takes_histories_in_turn_after_a_loss():
    link = Link(f'{PLUGIN} noipv6').up('(histories 1, check sequence)')
    link.check_compressing()
    wire, text = link.wires[0], sample(500)

    def lose_one():
        wire.lose_next(is_data)
        assert not link.datagram(text, 0, 0.5) and not wire.pending_loss

    assert link.datagram(text)
    lose_one()
    assert not link.datagram(text, 0, 0.5)
    link.up('(histories 16, check sequence)')
    for _ in range(2):
        for _ in range(20):
            assert link.datagram(text)
            time.sleep(0.2)
        lose_one()
    assert wire.frames[-1].size < len(text) / 8 and \
        len(link.wires[1].ccp(RESET)) >= 2
    link.check_compressing()


def test_bsd_is_agreed_compresses_and_recovers():
    works('nolzs nodeflate', 'BSD-Compress (15)')
