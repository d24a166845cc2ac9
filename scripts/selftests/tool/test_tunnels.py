# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""PPP inside L2TP, PPTP and multilink, and the limits on each."""
import pathlib
import subprocess

import captures
import hdlc
import packets
import pytest
import senders
from captures import ETHERNET, RAW, l2tp, marked, pcap, pptp
from command import decode, estimate, pppcomp, tshark, written, written_ip
from senders import (Deflate, Lzs, bundle_up, compressed, datagrams,
                     fragmented, frame_of, transfer, with_vj)

ENDS = ('198.51.100.1', '198.51.100.2')
TRAFFIC = transfer(14)
TALK = compressed(with_vj(TRAFFIC), Lzs)


def tunnelled(talk, tunnel, ends=ENDS, **options):
    return [(way, packets.ip(*tunnel(way, frame, **options),
                             packets.between(way, ends)))
            for way, frame in talk]


def raw_ip(traffic, **options):
    return pcap(RAW, [datagram for _, datagram in traffic], **options)


@pytest.mark.parametrize('tunnel', (l2tp, pptp))
def test_ppp_comes_out_of_a_tunnel(tunnel):
    for ends, long in ((ENDS, False), (packets.HOSTS6, False), (ENDS, True)):
        file = raw_ip(tunnelled(TALK, tunnel, ends, long=long))
        decode(file)
        assert written_ip() == TRAFFIC
    assert len(tshark('comp_data', 'frame.number', file='in')) == len(TRAFFIC)
    assert estimate(file)['methods'] == \
        estimate(marked(TALK), '--novj' * (tunnel is l2tp))['methods']


@pytest.mark.parametrize('tunnel', (l2tp, pptp))
def test_sessions_in_one_tunnel_are_kept_apart(tunnel):
    both = zip(tunnelled(TALK, tunnel), tunnelled(TALK, tunnel, session=1))
    decode(raw_ip(each for pair in both for each in pair))
    assert written_ip()[::2] == written_ip()[1::2] == TRAFFIC


def test_other_traffic_on_the_port_is_no_tunnel():
    data = b'\x12\x34\1\0 a name lookup'
    lookup = packets.ip(packets.UDP, packets.udp_header(data, (1701, 53)) +
                        data)
    assert estimate(pcap(RAW, [lookup]))['ip_bytes'] == 2 + len(lookup)


@pytest.mark.parametrize('long', (False, True), ids=('short', 'long'))
def test_l2tp_on_any_port(long):
    file = raw_ip(tunnelled(TALK, l2tp, long=long, port=1703))
    decode(file)
    assert written_ip() == TRAFFIC
    assert estimate(file) == estimate(raw_ip(tunnelled(TALK, l2tp)))
    late = raw_ip(tunnelled([(way, frame_of(packet)) for way, packet
                             in TRAFFIC], l2tp, long=long, port=9))
    decode(late)
    assert written_ip() == TRAFFIC


def test_what_only_resembles_l2tp_on_another_port_is_no_tunnel():
    """Though the same two hosts have a tunnel."""
    others = [packets.udp(b'\0\2\0\1\0\1' + rest + bytes(30), ENDS, ident)
              for ident, rest in enumerate((
                  b'\0\xfd', b'\0\x21\x45', b'\xc0\x21', b'\xff\3\0\0'))]
    tunnel = [each for _, each in tunnelled(TALK[:4], l2tp, port=1703)]
    assert estimate(pcap(RAW, tunnel + others))['ip_bytes'] == \
        sum(2 + len(each) for each in others)


def test_traffic_that_is_compressed_already_is_said_to_be():
    count = len(TRAFFIC)
    assert f'compressed already: {count} frames' in \
        pppcomp('estimate in', marked(TALK))[0]
    carried = [(way, frame_of(packets.ppp(datagram))) for way, datagram
               in tunnelled(TALK, l2tp, long=True, port=1703)]
    assert f'{count} packets carry a tunnel that is compressed already' in \
        pppcomp('estimate in', marked(carried))[0]
    assert 'already' not in pppcomp(
        'estimate in', marked(compressed(TRAFFIC, senders.Plain)))[0]


def test_the_snap_length_is_blamed_inside_a_tunnel_too():
    report = decode(raw_ip(tunnelled(TALK, l2tp), snap=70), 1)
    assert 'the snap length cut' in report


def in_fragments(talk, size, ends=ENDS):
    return [packets.fragments(*l2tp(way, frame), size,
                              packets.between(way, ends), ident)
            for ident, (way, frame) in enumerate(talk)]


@pytest.mark.parametrize('ends', (ENDS, packets.HOSTS6), ids=('v4', 'v6'))
@pytest.mark.parametrize('step', (1, -1), ids=('in order', 'reversed'))
def test_fragments_of_a_tunnel_are_put_together(ends, step):
    file = pcap(RAW, [piece for pieces in in_fragments(TALK, 32, ends)
                      for piece in pieces[::step]])
    decode(file)
    assert written_ip() == TRAFFIC
    assert estimate(file)['left_out'] == {'control': 4}


def test_the_limit_on_ip_fragments():
    for size, fits in ((64 * 16 - 16, True), (64 * 16, False)):
        talk = TALK[:1] + [(1, hdlc.Frame(0x31, bytes(size)))]
        report = decode(pcap(RAW, sum(in_fragments(talk, 16), []), step=1))
        assert len(written()) == 1 + fits
        assert ('lacks fragments, or has more than 64' in report) != fits


def nested(levels):
    talk = TALK
    for level in range(levels - 1):
        talk = compressed([(way, packets.ppp(datagram)) for way, datagram
                           in tunnelled(talk, (l2tp, pptp)[level % 2])],
                          Deflate)
    return marked(talk)


def test_tunnels_inside_links_to_the_limit():
    decode(nested(4))
    assert [each for each in written_ip() if each in TRAFFIC] == TRAFFIC
    errors = pppcomp('decode in -o deep', nested(5), 1)[1]
    assert 'nested past the limit of 4' in errors


def test_the_limit_on_sessions():
    talk = senders.conversation(1)

    def sessions(count, at_once):
        order = [(at, session) for session in range(count) for at in range(4)]
        return pcap(ETHERNET, [captures.pppoe(*talk[at], session) for
                               at, session in (sorted(order) if at_once
                                               else order)])

    assert '128 decompressed, 0 left' in decode(sessions(64, True))
    assert '400 decompressed, 0 left' in decode(sessions(200, False))
    report, errors = pppcomp('decode in -o more', sessions(65, True), 1)
    assert '128 decompressed, 2 left' in report
    assert 'past the limit of 64 compressed sessions' in errors


@pytest.mark.parametrize('short', (False, True), ids=('24 bits', '12 bits'))
@pytest.mark.parametrize('first', (0, -20), ids=('from 0', 'wrapping'))
def test_multilink_fragments_are_put_together(short, first):
    decode(marked(bundle_up(short) + fragmented(TALK, 20, short, first)))
    assert written_ip() == TRAFFIC


def test_wireshark_joins_our_fragments_as_we_do():
    talk = [(1, frame_of(packet)) for _, packet in datagrams(3)]
    decode(marked(bundle_up() + fragmented(talk, 50)))
    assert len(written_ip()) == 6
    assert tshark('udp', 'udp.payload', file='in') == \
        tshark('udp', 'udp.payload')


def over_two_links(name=b'a', sessions=(1, 2)):
    """The link that carries the first fragment lags behind the other."""
    pieces = [(at + 7 * (1 - at % 2), way, frame, sessions[at % 2])
              for at, (way, frame) in enumerate(fragmented(TALK, 20))]
    return [captures.pppoe(way, frame, session) for session in sessions
            for way, frame in bundle_up(name=name)] + \
        [captures.pppoe(*piece[1:])
         for piece in sorted(pieces, key=lambda piece: piece[0])]


def test_the_links_of_a_bundle_are_joined_and_bundles_kept_apart():
    both = zip(over_two_links(), over_two_links(b'b', (3, 4)))
    decode(pcap(ETHERNET, [frame for pair in both for frame in pair]))
    assert sorted(written_ip()) == sorted(TRAFFIC * 2)


def test_a_bundle_that_calls_again():
    decode(pcap(ETHERNET, over_two_links() + over_two_links(sessions=(3, 4))))
    assert sorted(written_ip()) == sorted(TRAFFIC * 2)


def test_one_link_of_two_is_said_to_be_not_enough():
    talk = bundle_up() + fragmented(TALK[:4], 99) + \
        fragmented(TALK[4:], 20, first=2)[::2]
    report = decode(marked(talk), 1)
    assert 'the file must hold every link of the bundle' in report
    assert 'synchronisation lost' not in report
    assert set(written_ip()) <= set(TRAFFIC)


def test_a_missing_fragment_costs_one_packet():
    traffic = datagrams(4)
    pieces = fragmented([(w, frame_of(packet)) for w, packet in traffic], 70)
    del pieces[7]
    assert '2 multilink fragments left' in decode(marked(pieces))
    assert written_ip() == traffic[:2] + traffic[3:]


def test_the_limit_on_multilink_fragments():
    for size, fits in ((255, True), (256, False)):
        talk = fragmented([(1, hdlc.Frame(0x31, bytes(size)))], 1)
        assert ('at most 256 fragments' in decode(marked(talk))) != fits
        assert len(written()) == (1 if fits else 257)


def test_the_recordings_of_two_links_are_joined_as_the_manual_says():
    pieces = fragmented(TALK, 20)
    for link in (0, 1):
        pathlib.Path(f'{link}.rec').write_bytes(
            captures.recording(bundle_up() + pieces[link::2]))
        subprocess.run(f'editcap -F pcapng {link}.rec {link}.pcapng'.split())
    subprocess.run('mergecap -I none -w both 0.pcapng 1.pcapng'.split(),
                   check=True)
    pppcomp('decode both -o out')
    assert sorted(written_ip()) == sorted(TRAFFIC)
