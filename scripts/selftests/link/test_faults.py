# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Bad frames, and the faults that other PPP compressors have shipped."""
import random

import hdlc
import lzs
from hdlc import COMPRESSED, RESET, RESET_ACK, Frame
from link import Link, sample
from peer import Peer, udp_packet
from router import PLUGIN


def block(plain):
    return lzs.History().encode(plain)


def test_exactly_the_mru_with_either_protocol_size():
    peer = Peer('mru 296', lcp='01040128').agree()
    payload = sample(296 - 28)
    for sequence, start in ((1, 0), (2, 1)):
        peer.send(Frame(COMPRESSED, bytes([sequence]) +
                        block(udp_packet(payload)[start:])))
        peer.arrives(payload)
    peer.collect('01', payload)
    assert peer.fetch(random.randbytes(296 - 28)).size == 2 + 296


def full_size_packets_pass(options, mtu):
    link = Link(f'{PLUGIN} noipv6 mru {mtu} mtu {mtu} {options}').up()
    assert f'mtu {mtu} ' in link.routers[0].run('ip link show ppp0')
    for size in range(mtu - 33, mtu - 27):
        assert link.datagram(random.randbytes(size))
        assert link.datagram(sample(size))
    assert max(frame.size for frame in link.wires[0].frames) == 2 + mtu
    link.check_compressing()


def test_mtu_is_not_lowered_in_extended_mode():
    full_size_packets_pass('lzs-check extended', 1500)


def test_large_mru():
    full_size_packets_pass('', 9000)


def test_bsd_stays_at_9_bits_when_full():
    link = Link(f'{PLUGIN} nolzs nodeflate bsdcomp 9 noipv6')
    link.up('BSD-Compress (9) compression')
    assert link.copy(sample(30000)) == sample(30000)
    assert len(link.wires[0].of(COMPRESSED)) > 15
    assert not link.wires[1].ccp(RESET)


def test_bad_frames_deliver_nothing_and_compression_stays_on():
    peer = Peer('lzs-histories 1').agree()
    good = block(udp_packet(b'must not arrive'))
    bad = {
        'empty': b'',
        'cut short': good[:-3],
        'too long': block(udp_packet(bytes(1473))),
        'too long, with a short protocol': block(udp_packet(bytes(1473))[1:]),
        'offset past the history': bytes.fromhex('bff9 8000'),
        '11-bit offset of zero': bytes.fromhex('0008 6000 6000'),
        'LCP inside': block(bytes.fromhex('c021 05 01 0004')),
        'IPCP inside': block(bytes.fromhex('8021 05 01 0004')),
        'forged report': block(b'\0\xfdLZS!\0\1\x63\1\1'),
    }
    for count, (name, data) in enumerate(bad.items()):
        peer.send(Frame(COMPRESSED, bytes([2 * count]) + data))
        reset = hdlc.control(hdlc.CCP, RESET, count + 1, b'\0\1')
        peer.take(lambda frame: frame == reset, f'a reset for: {name}')
        peer.ccp(RESET_ACK, '0001', count + 1)
        peer.sending.text = b''
        peer.deliver(f'{2 * count + 1:02x}')
    peer.collect('01')


def test_a_flood_of_bad_frames_floods_nothing():
    peer = Peer().agree()
    lines = len(peer.pppd.log.splitlines())
    chance = random.Random(3)
    for _ in range(300):
        peer.send(Frame(COMPRESSED, chance.randbytes(chance.randrange(30))))
    peer.collect('01')
    assert len(peer.take_all(lambda frame: frame.is_ccp(RESET))) <= 6
    assert len(peer.pppd.log.splitlines()) == lines
