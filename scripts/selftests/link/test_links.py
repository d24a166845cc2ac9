# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Two real pppd: each method, mode and kind of link."""
from checks import exercise
from hdlc import ACK, COMPRESSED, REQUEST
from line import Line
from link import Link, Routers, multilink, sample
from router import PLUGIN, wait_until

BSD = f'{PLUGIN} nolzs nodeflate'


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


def test_multilink_bundle_with_an_mrru_above_the_mru():
    pair, lines = Routers(), (Line(), Line())
    for number, line in enumerate(lines):
        pppds = [router.start(
            f'{end.path} {PLUGIN} {multilink(side)} mrru 3000 mru 1000 '
            'mtu 3000 noipv6 lzs-check extended')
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
