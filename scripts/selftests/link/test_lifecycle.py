# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""CCP that starts again, and links that do."""
import os
import signal

import hdlc
import lzs
from hdlc import COMPRESSED, REQUEST, Frame
from link import Link
from peer import DEFAULT, Peer
from router import ADDRESSES, PLUGIN, wait_until


def test_either_side_renegotiates():
    link = Link().up()
    for count, pppd in enumerate(link.pppds, 2):
        link.check_compressing()
        pppd.process.send_signal(signal.SIGUSR2)
        for each in link.pppds:
            each.wait_for('compression enabled', count)
            assert 'ratio 1.00' not in each.log  # The totals were still there.
    link.check_compressing()


def test_renegotiation_changes_mode_and_method():
    peer = Peer('nodeflate', lcp='0702')
    peer.reply(DEFAULT)
    peer.ask('1105000104')
    assert not peer.up().collect('a000').shortened
    peer.ask('15032c')
    peer.reply(DEFAULT)
    peer.wait_for('BSD-Compress (12) transmit compression enabled')
    peer.wait_for('check sequence) receive compression enabled', 2)
    frame = peer.fetch(b'a' * 200)
    assert frame.shortened and frame.data[:3] == b'\0\0\x10'
    peer.deliver('01')


def test_a_stopped_decompressor_is_negotiated_afresh():
    peer = Peer().agree()
    # The kernel stops on this Terminate-Ack; pppd drops it for its length.
    peer.send(Frame(hdlc.CCP, bytes.fromhex('06010009')))
    peer.send_lzs('01', b'lost')
    peer.wait_for('the kernel stopped the decompressor')
    peer.sending = lzs.History()
    peer.agree(count=2).deliver('01')


def test_persist_redials():
    peer = Peer('persist holdoff 1', device=f'/tmp/line{os.getpid()}')
    for call in (1, 2):
        peer.agree(count=call).wait_for('remote IP address', call)
        peer.deliver('01')
        peer.collect('01')
        peer.hang_up()
        peer.wait_for('Stac LZS transmit: ratio', call)


def test_demand_dials_twice_and_keeps_the_first_packet():
    peer = Peer('demand persist holdoff 0 connect true',
                device=f'/tmp/line{os.getpid()}')
    peer.pppd.wait_for(ADDRESSES[1])
    for call in (1, 2):
        # Linux drops packets until pppd is dormant, which it does not log.
        def dialled():
            peer.udp.sendto(b'dial ' * 40, (ADDRESSES[1], 9))
            return peer.pppd.log.count('Starting link') == call

        wait_until(dialled, 'a call')
        ident = peer.expect(REQUEST, DEFAULT)
        first = peer.take(lambda frame: frame.protocol < 0x8000, 'data')
        assert first.protocol == hdlc.IP and b'dial dial' in first.data
        peer.ccp(hdlc.ACK, DEFAULT, ident)
        peer.ask(DEFAULT)
        peer.take_all(lambda frame: frame.protocol == hdlc.IP)
        peer.up(call).deliver('01')
        assert peer.collect('01').protocol == COMPRESSED
        peer.hang_up()
        peer.wait_for('Connection terminated', call)


def test_a_peer_without_ccp_gets_a_plain_link():
    link = Link(PLUGIN, 'noccp').up('remote IP address')
    assert link.datagram(b'plain ' * 50)
    assert not link.wires[0].of(COMPRESSED)
