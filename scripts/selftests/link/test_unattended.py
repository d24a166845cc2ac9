# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""CCP must not stand in the way of what keeps an unattended link going."""
import os
import signal
import time

import hdlc
from checks import is_data
from hdlc import CCP, RESET
from link import Link, sample
from outstation import Outstation
from peer import Peer, udp_packet
from router import PLUGIN
from test_modules import missing


def test_no_ccp_on_the_third_call_to_a_modem_that_it_hangs_up():
    peer = Peer('persist holdoff 1', device=f'/tmp/line{os.getpid()}')
    for call in (1, 2):
        peer.take(lambda frame: frame.protocol == CCP, 'CCP')
        peer.hang_up()
        peer.wait_for('Connection terminated', call)
    peer.wait_for('remote IP address',
                  peer.pppd.log.count('remote IP address') + 1)
    for _ in range(2):
        assert b'down ' * 40 in peer.fetch(b'down ' * 40).data
        peer.send(hdlc.parse(udp_packet(b'up ' * 40)))
        peer.arrives(b'up ' * 40)
        peer.idle(300)
        assert not peer.take_all(lambda frame: frame.protocol == CCP)
    assert 'not starting CCP' in peer.pppd.log


def test_adaptive_echoes_hang_up_when_our_direction_dies_after_a_loss():
    link = Link(f'{PLUGIN} noipv6 lcp-echo-adaptive lcp-echo-interval 30 '
                'lcp-echo-failure 4', f'{PLUGIN} noipv6').up()
    link.check_compressing()
    forth, back = link.wires
    forth.lose_next(is_data)
    assert not link.datagram(sample(500), 0, 1)

    # The next frame shows the loss, and is the last to get through.
    last = len(forth.frames)
    forth.loses = lambda frame: any(map(is_data, forth.frames[last:-1]))
    link.datagram(sample(500), 0, 1)
    assert back.ccp(RESET)
    time.sleep(15 * 60 - 1)
    assert 'No response to 4 echo-requests' in link.pppds[0].log
    assert link.pppds[0].process.poll() is not None


def test_sigusr2_turns_lzs_on_once_its_module_is_loaded():
    with missing('ppp_lzs'):
        call = Outstation().up()
        time.sleep(60)
        assert 'no ppp_lzs module' in call.pppd.log
        assert call.carries(0) and not call.compresses(0)
    assert os.path.exists('/sys/module/ppp_lzs')
    call.pppd.process.send_signal(signal.SIGUSR2)
    call.pppd.wait_for('Stac LZS (histories 1, check sequence) compression '
                       'enabled', seconds=10)
    assert call.compresses(0) and call.compresses(1)
