# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Two real pppd: each method, mode and kind of link."""
import os
import random
import socket
import subprocess

import hdlc
from hdlc import ACK, COMPRESSED, REQUEST
from line import Line
from link import Link, Routers, sample
from router import PLUGIN, wait_until

BSD = f'{PLUGIN} nolzs nodeflate'


def exercise(link):
    """Text and noise both ways, with nothing lost, so with no reset."""
    # ppp_generic drops what it compresses just before CCP is up.
    link.check_compressing()
    resets = [wire.ccp(hdlc.RESET) for wire in link.wires]
    text, noise = sample(20000), random.Random(1).randbytes(5000)
    for side, wire in enumerate(link.wires):
        before = wire.data_bytes()
        assert link.copy(text + noise + text, side) == text + noise + text
        assert wire.data_bytes() - before < 30000
    link.check_compressing()
    assert resets == [wire.ccp(hdlc.RESET) for wire in link.wires]


def agreed(link):
    """What each side's peer acknowledged last."""
    return [wire.ccp(ACK)[-1].hex() for wire in reversed(link.wires)]


def test_plugin_alone_gives_lzs():
    link = Link().up('Stac LZS (histories 1, check sequence) compression')
    assert link.wires[0].ccp(REQUEST)[0].hex() == '1105000103'
    exercise(link)


def test_lcb_fast_against_crc_best_with_many_histories():
    link = Link(f'{PLUGIN} lzs-check lcb lzs-level fast lzs-delete-zeros',
                f'{PLUGIN} lzs-check crc lzs-histories 300 lzs-level best '
                'lzs-short-protocol').up()
    assert agreed(link) == ['1105000101', '1105012c02']
    exercise(link)


def test_no_history_against_extended():
    link = Link(f'{PLUGIN} lzs-check none', f'{PLUGIN} lzs-check extended')
    assert agreed(link.up()) == ['1105000000', '1105000104']
    exercise(link)
    assert not any(frame.shortened for frame in link.wires[0].of(COMPRESSED))
    assert all(frame.shortened for frame in link.wires[1].of(COMPRESSED))


def test_stock_peer_gets_deflate():
    exercise(Link(PLUGIN, '').up('Deflate (15) compression enabled'))


def test_stock_peer_gets_bsd_at_the_width_that_it_allows():
    link = Link(f'{PLUGIN} bsdcomp16', 'nodeflate')
    exercise(link.up('BSD-Compress (15) compression enabled'))


def test_bsd_at_16_bits():
    link = Link(f'{BSD} bsdcomp16').up('BSD-Compress (16) compression enabled')
    assert agreed(link) == ['150330', '150330']
    exercise(link)


def test_ipv6():
    link = Link(f'{PLUGIN} ipv6 ::1,::2', f'{PLUGIN} ipv6 ::2,::1').up()
    for pppd in link.pppds:
        pppd.wait_for('remote LL address')
    before = link.wires[0].data_bytes()
    assert link.copy(sample(30000), ipv6='fe80::2') == sample(30000)
    assert link.wires[0].data_bytes() - before < 15000
    link.check_compressing()


def test_pppoe_at_mtu_1492():
    pair = Routers()
    first, second = pair.routers
    with second.entered():
        holder = subprocess.Popen(['sleep', '60'])  # ip wants a process.
    first.run('ip link add eth0 type veth && ip link set veth0 name eth1 && '
              f'ip link set eth1 netns {holder.pid}')
    holder.kill()
    pppds = []
    for side, router in enumerate(pair.routers):
        router.run(f'ip link set eth{side} address 02:00:00:00:00:0{side} up')
    tap = second.socket(socket.SOCK_RAW, socket.AF_PACKET)
    for side, router in enumerate(pair.routers):
        pppds.append(router.start(
            f'plugin /opt/pppd/pppoe.so nic-eth{side} {PLUGIN} noipv6 '
            f'rp_pppoe_sess 7:02:00:00:00:00:0{1 - side}'))
    for pppd in pppds:
        pppd.wait_for('remote IP address')
        pppd.wait_for('Stac LZS (histories 1, check sequence) compression')
    assert 'mtu 1492' in first.run('ip link show ppp0')
    assert pair.copy(sample(30000), 1) == sample(30000)

    tap.bind(('eth1', 0x8864))
    for payload, protocol in ((random.randbytes(1464), hdlc.IP),
                              (sample(1464), COMPRESSED)):
        assert pair.datagram(payload)
        frame = next(frame for frame in iter(lambda: tap.recv(2000), None)
                     if len(frame) > 200)
        assert frame[20:22] == bytes([0, protocol])
        assert (len(frame) == 1514) == (protocol == hdlc.IP)


def test_multilink_bundle_with_an_mrru_above_the_mru():
    pair, lines = Routers(), (Line(), Line())
    for number, line in enumerate(lines):
        pppds = [router.start(
            f'{end.path} {PLUGIN} multilink mrru 3000 mru 1000 mtu 3000 '
            f'noipv6 endpoint local:0{side + 1}.{os.getpid() % 256:02x} '
            f'lzs-check extended unit {40 + side}')  # One database, two ends.
            for side, (router, end)
            in enumerate(zip(pair.routers, line.ends))]
        for pppd in pppds:
            if number:
                pppd.wait_for('Link attached to ppp4')
            else:
                pppd.wait_for('remote IP address')
                pppd.wait_for('(histories 1, check sequence) compression')
    wires = [line.wires[0] for line in lines]
    assert pair.copy(sample(60000)) == sample(60000)
    assert all(wire.of(0x3d) for wire in wires)
    before = sum(wire.data_bytes() for wire in wires)
    assert before < 30000
    assert pair.datagram(sample(2972))
    wait_until(lambda: 0 < sum(w.data_bytes() for w in wires) - before < 1500,
               'a compressed datagram', 2)
