# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""A mirror port shows a frame twice.  A sender may really send it twice."""
import random

import captures
import packets
import pytest
from captures import COOKED2, ETHER, ETHERNET, l2tp, pcap
from command import decode, estimate, written_ip
from packets import HOSTS, HOSTS6, between
from senders import Lzs, compressed, link_up, transfer, with_vj

TRAFFIC = transfer(14)
TALK = link_up() + compressed(with_vj(TRAFFIC), Lzs)
SOON = 10  # Microseconds.


def ethernet(datagrams):
    return [ETHER + (b'\x08\0' if d[0] >> 4 == 4 else b'\x86\xdd') + d
            for d in datagrams]


def noise(hosts=HOSTS, ttl=64):
    """Each segment is acknowledged."""
    return [each for n in range(20) for each in (
        packets.tcp(random.Random(n).randbytes(999), 999 * n, 0, hosts, n,
                    ttl=ttl),
        packets.tcp(b'', 0, 999 * n + 999, between(0, hosts), ttl=ttl))]


def mirrored(frames, copies=None, burst=1):
    """A `burst` enters the switch before any of it leaves."""
    return [frame for at in range(0, len(frames), burst)
            for each in (frames, copies or frames)
            for frame in each[at:at + burst]]


@pytest.mark.parametrize('hosts', (HOSTS, HOSTS6), ids=('v4', 'v6'))
def test_mirrored_noise_is_not_worth_compressing(hosts):
    frames = ethernet(noise(hosts))
    wanted = estimate(pcap(ETHERNET, frames))
    assert wanted['packets'] == 40
    for shown in (mirrored(frames), mirrored(frames, burst=4),
                  mirrored(frames, ethernet(noise(hosts, ttl=63)))):
        result = estimate(pcap(ETHERNET, shown, step=SOON))
        assert result['left_out'] == {'copy': 40}
        assert result['methods'] == wanted['methods']


def test_a_mirror_port_seen_by_tcpdump_on_any_interface():
    overheard = bytes.fromhex('0800 0000 00000001 0001 03 06') + bytes(8)
    frames = mirrored([overheard + each for each in noise()])
    assert estimate(pcap(COOKED2, frames, step=SOON))['packets'] == 40


def test_what_was_really_sent_again_is_no_copy():
    def packets_in(datagrams, step):
        return estimate(pcap(ETHERNET, ethernet(datagrams),
                             step=step))['packets']

    assert packets_in(mirrored(noise()), 200000) == 80
    fast = [packets.tcp(b'again', ident=n) for n in range(3)]
    assert packets_in(fast, SOON) == 3
    data, ack = noise(HOSTS6)[:2]
    assert packets_in([data, ack, ack, ack], SOON) == 4
    to_each = [packets.tcp(b'news', port=n) for n in range(3)]
    assert packets_in(to_each, SOON) == 3


def in_l2tp(size):
    return ethernet(piece for ident, (way, frame) in enumerate(TALK)
                    for piece in packets.fragments(*l2tp(way, frame), size,
                                                   between(way), ident))


@pytest.mark.parametrize('frames', (
    [captures.pppoe(way, frame) for way, frame in TALK], in_l2tp(1480),
    in_l2tp(32)), ids=('pppoe', 'l2tp', 'fragments'))
def test_a_mirrored_lzs_link_decodes(frames):
    """The two ends' CCP packets are alike, and are no copies."""
    for burst in (1, 3):
        report = decode(pcap(ETHERNET, mirrored(frames, burst=burst),
                             step=SOON))
        assert written_ip() == TRAFFIC
        assert f'{len(TALK)} frames written' in report
        assert 'lacks fragments' not in report


def test_files_with_the_same_times_hold_no_copies_of_each_other():
    decode(pcap(ETHERNET, in_l2tp(200)) * 2)
    assert written_ip() == TRAFFIC * 2


def test_a_packet_that_a_link_compressed_twice_was_sent_twice():
    talk = compressed(TRAFFIC[:1] * 5, Lzs)
    frames = mirrored([captures.pppoe(way, frame) for way, frame in talk])
    assert estimate(pcap(ETHERNET, frames, step=SOON))['packets'] == 5
