# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Loss, in either direction, of data and of the resets themselves."""
import random
import time

import hdlc
from checks import heals, is_data
from hdlc import COMPRESSED, RESET, RESET_ACK, Frame
from link import Link, sample
from peer import Peer
from router import PLUGIN


def test_ccp_closes_only_when_recovery_keeps_failing():
    peer = Peer().agree()

    def spoil_until(code):
        while not any(frame.is_ccp(code) for frame in peer.inbox):
            peer.send(Frame(COMPRESSED, b''))
            peer.idle(0.5)

    spoil_until(hdlc.REQUEST)
    assert len(peer.take_all(lambda frame: frame.is_ccp(RESET))) == 5
    assert 'the peer does not answer Reset-Requests' in peer.pppd.log
    assert not peer.take_all(lambda frame: frame.is_ccp(hdlc.TERMINATE))
    assert peer.fetch(b'plain ' * 50).protocol == hdlc.IP
    spoil_until(hdlc.TERMINATE)
    assert peer.fetch(b'plain ' * 50).protocol == hdlc.IP


def test_tcp_with_vj_over_a_lossy_line():
    link = Link(f'{PLUGIN} noipv6 mru 576').up()
    chance = random.Random(2)
    for wire in link.wires:
        wire.loses = lambda frame: is_data(frame) and chance.random() < 0.015
    data = sample(100000)
    for _ in range(5):  # The first loss is met by a negotiation.
        assert link.copy(data) == data
        if any(wire.ccp(RESET_ACK) for wire in link.wires):
            break
    for wire in link.wires:
        wire.loses = lambda frame: False
    link.check_compressing()
    assert any(wire.ccp(RESET_ACK) for wire in link.wires)
    # The third column counts the VJ-compressed packets that came in.
    assert int(link.routers[1].run('pppstats').split('\n')[1].split()[2]) > 50


def healed(options):
    return heals(Link(f'{PLUGIN} noipv6 {options}').up())


def test_lzs_heals():
    link = healed('lzs-histories 1')
    assert set(link.wires[1].ccp(RESET)) == {b'\0\1'}
    assert set(link.wires[0].ccp(RESET_ACK)) == {b'\0\1'}


def test_bsd_heals():
    healed('nolzs nodeflate')


def test_extended_mode_heals_with_no_ack():
    link = healed('lzs-check extended')
    assert not any(wire.ccp(RESET_ACK) for wire in link.wires)


def test_a_late_ack_causes_no_storm():
    peer = Peer('lzs-histories 1').agree()
    peer.deliver('01')
    sequence, deadline = 3, time.monotonic() + 3
    while time.monotonic() < deadline:
        peer.send_lzs(f'{sequence:02x}', b'discarded')
        sequence += 1
        peer.idle(0.1)
    ident = peer.expect(RESET, '0001')
    peer.sending.text = b''
    peer.ccp(RESET_ACK, '0001', ident)
    peer.deliver(f'{sequence:02x}')
    peer.idle(5)
    repeats = peer.take_all(lambda frame: frame.is_ccp(RESET))
    assert 1 <= len(repeats) <= 4
    assert all(frame.data[1] == ident for frame in repeats)


def test_histories_fail_and_reset_one_at_a_time():
    peer = Peer('lzs-histories 2').agree('1105000203')
    peer.deliver('0101')
    peer.send(Frame(COMPRESSED, b'\2\1'))
    ident = peer.expect(RESET, '0002')
    peer.deliver('0102')
    peer.ccp(RESET_ACK, '0002', ident)
    peer.sending.text = b''
    peer.deliver('0202')

    fresh = peer.collect('0101').size
    peer.ccp(RESET, '0002', 40)
    assert peer.expect(RESET_ACK, '0002') == 40
    assert peer.collect('0102').size < fresh
    peer.ccp(RESET, '0001', 41)
    assert peer.expect(RESET_ACK, '0001') == 41
    peer.receiving.text = b''
    peer.collect('0103')
