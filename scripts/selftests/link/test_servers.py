# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Calls through xl2tpd, pppoe-server and pptpd."""
import pytest

from hdlc import COMPRESSED, RESET, TERMINATE
from link import sample
from router import PLUGIN, wait_until
from servers import L2tp, L2tpFromPty, PppoeServer, Pptp

SERVERS = {'xl2tpd': L2tp, 'pppoe_server': PppoeServer, 'pptpd': Pptp}


def compresses(call, side):
    frames = call.ports[side].frames
    before = len(frames)
    return call.datagram(b'probe ' * 100, side, 1) and any(
        frame.protocol == COMPRESSED and frame.size < 400
        for frame in frames[before:])


def sent(port, code):
    return sum(frame.is_ccp(code) for frame in port.frames)


def compresses_and_recovers(call):
    text = sample(20000)
    for side, port in enumerate(call.ports):
        before = len(port.frames)
        assert call.copy(text, side) == text
        assert 0 < sum(f.size for f in port.frames[before:]) < len(text) / 2
    assert not any(sent(port, RESET) for port in call.ports)

    for side, port in enumerate(call.ports):
        port.to_lose = 1
        wait_until(lambda: compresses(call, side) and
                   sent(call.ports[1 - side], RESET), 'a reset')
    for side, port in enumerate(call.ports):
        wait_until(lambda: compresses(call, side), 'a compressed datagram')
        assert not sent(port, TERMINATE)


@pytest.mark.parametrize('server', SERVERS)
def test_lzs_compresses_and_recovers_through(server):
    call = SERVERS[server](f'{PLUGIN} mtu 1400')
    compresses_and_recovers(
        call.up('Stac LZS (histories 1, check sequence) compression enabled'))


def test_extended_mode_on_l2tp_leaves_the_mtu_at_1300():
    """As an ip-up script sets it, which pppd does not know of."""
    agreed = 'check extended) compression enabled'
    call = L2tpFromPty(f'{PLUGIN} lzs-check extended').up(agreed)
    for router in call.routers:
        router.run('ip link set ppp0 mtu 1300')
    call.client.renegotiate()
    for pppd in call.pppds:
        pppd.wait_for(agreed, 2)
    compresses_and_recovers(call)
    for router, port in zip(call.routers, call.ports):
        assert 'mtu 1300' in router.run('ip link show ppp0')
        assert not any(frame.shortened for frame in port.frames
                       if frame.protocol == COMPRESSED)
