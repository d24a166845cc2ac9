# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""The quirks of real peers, as Documentation/peers.rst lists them."""
import functools
import operator

import hdlc
from hdlc import (COMPRESSED, NAK, REJECT, REQUEST, RESET, RESET_ACK,
                  TERMINATE, Frame)
from peer import DEFAULT, Peer, udp_packet

BUILT_IN = '1a047800 18047800 15032f'
MPPC = '120600000001'


def test_ascend_takes_only_the_default():
    peer = Peer('lzs-histories 4 lzs-check crc')
    peer.reply('1105000402', REJECT)
    peer.agree().deliver('01')
    peer.collect('01')


def test_ascend_resets_in_mode_3():
    peer = Peer('lzs-bare-reset-ack lzs-histories 1').agree()
    peer.deliver('01')
    peer.send_lzs('03', b'discarded')
    peer.ccp(RESET_ACK, '', peer.expect(RESET, '0001'))
    peer.sending.text = b''
    peer.deliver('04')
    for sequence, data in (('01', '0001'), ('02', '')):
        peer.collect(sequence)
        peer.ccp(RESET, data)
        peer.expect(RESET_ACK, '')
        peer.receiving.text = b''
    peer.collect('03')


def test_ascend_proprietary_option_and_empty_rejects():
    peer = Peer()
    peer.reply(DEFAULT, REJECT, '')
    peer.ask('110600010103', REJECT)
    peer.ask(DEFAULT)
    peer.reply(BUILT_IN, REJECT)
    peer.reply('')
    peer.up().collect('01')
    assert 'sequence) transmit compression enabled' in peer.pppd.log


def test_iridium_offers_one_method_at_a_time():
    peer = Peer()
    ident = peer.expect(REQUEST, DEFAULT)
    peer.ask(MPPC, REJECT)
    peer.ask('170600010301', REJECT)
    peer.ask('1105000101')
    peer.idle(3.5)  # A round trip longer than pppd's own timer.
    peer.ccp(hdlc.ACK, DEFAULT, ident)
    peer.up().deliver('01')
    frame = peer.fetch(b'down ' * 40)
    plain = peer.receiving.decode(frame.data[1:])
    assert plain.endswith(b'down ' * 40) and frame.size < 100
    assert frame.data[0] == functools.reduce(operator.xor, plain, 0xff)


def test_windows_95_in_mode_4():
    peer = Peer(lcp='0702')
    peer.reply(DEFAULT, NAK, '1105000104')
    peer.reply('1105000104')
    peer.ask(f'{MPPC} 1105000104', REJECT, MPPC)
    peer.ask('1105000104')
    peer.up().deliver('a001')
    peer.send_lzs('2003', b'discarded')
    peer.expect(RESET, '')
    peer.sending.text = b''
    peer.deliver('a004')

    assert not peer.collect('a000').shortened
    peer.collect('2001')
    peer.ccp(RESET)
    peer.take(lambda frame: frame.data[0] == hdlc.DISCARD, 'Discard-Request')
    peer.ccp(hdlc.CODE_REJECT, '0f010004')
    peer.wait_for('Code-Reject')
    peer.receiving.text = b''
    peer.collect('a002')
    assert not peer.take_all(lambda frame: frame.is_ccp(RESET_ACK))


def test_mpd_keeps_no_history_and_inserts_no_zero():
    peer = Peer()
    peer.reply(DEFAULT, NAK, '1105000000')
    peer.agree('1105000000').deliver('')
    frames = []
    for extra in range(8):
        peer.receiving.text = b''
        frames.append(peer.collect('', b'a' * 99 + b'bcdefghi'[:extra]))
    assert any(frame.data[-1] == 0 for frame in frames)


def test_odd_first_number_short_protocol_and_deleted_zeros():
    peer = Peer().agree()
    deleted = 0
    for sequence in range(250, 266):
        payload = bytes(range(sequence - 200, sequence - 190)) * 3
        payload += bytes(range(sequence % 8))
        block = peer.sending.encode(udp_packet(payload)[1:])
        deleted += block[-1] == 0
        peer.send(Frame(COMPRESSED,
                        bytes([sequence % 256]) + block.rstrip(b'\0')))
        peer.arrives(payload)
    assert deleted


def test_nak_with_the_same_value():
    peer = Peer('nodeflate')
    peer.reply(DEFAULT, NAK)
    request = Frame(0, b'\0')
    for _ in range(60):
        request = peer.take(
            lambda f: f.is_ccp(REQUEST) or f.is_ccp(TERMINATE), 'a request')
        if request.is_ccp(TERMINATE):
            break
        peer.send(Frame(hdlc.CCP, bytes([NAK]) + request.data[1:]))
    assert request.is_ccp(TERMINATE)
    peer.wait_for('remote IP address')
    assert peer.fetch(b'plain').protocol == hdlc.IP


def test_rejected_option_is_resent_for_ever():
    peer = Peer()
    peer.reply(DEFAULT)
    for _ in range(80):
        peer.ccp(REQUEST, MPPC)
        peer.listen(0.05)
    peer.expect(TERMINATE)
    peer.wait_for('remote IP address')
    assert peer.fetch(b'plain').protocol == hdlc.IP
    assert len(peer.take_all(lambda frame: frame.is_ccp(REJECT))) < 50
    assert peer.pppd.log.count('does not converge') == 1
    assert len(peer.pppd.log.splitlines()) < 15


def test_yamaha_without_history_loses_only_what_is_lost():
    peer = Peer('lzs-histories 0').agree('1105000003')
    for sequence in ('01', '05', '04'):
        peer.sending.text = b''
        peer.deliver(sequence)
    peer.collect('01')
    assert not peer.take_all(lambda frame: frame.is_ccp(RESET))


def test_unsafe_requests_get_a_nak_and_any_count_an_ack():
    peer = Peer()
    peer.reply(DEFAULT)
    peer.ask('1105000100', NAK, DEFAULT)
    peer.ask('11050001f3', NAK, DEFAULT)
    peer.ask('1105ffff03')
    peer.up().collect('000101')


def test_lzs_without_ccp_is_declined():
    peer = Peer().agree()
    for protocol in (0x4021, 0x00fb):
        peer.send(Frame(protocol, peer.sending.encode(udp_packet(b'no'))))
        reject = peer.take(lambda f: f.data[0] == hdlc.PROTOCOL_REJECT, 'one')
        assert reject.data[4:6] == protocol.to_bytes(2, 'big')
