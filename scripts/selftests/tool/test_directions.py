# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Serial captures that hold both directions and mark neither."""
import random

import captures
import hdlc
import packets
import pytest
from captures import CISCO, PPP, SERIAL, marked, unmarked
from command import decode, estimate, written, written_ip
from senders import (Deflate, Lzs, LzsWithLcb, Plain, bundle_up, compressed,
                     conversation, datagrams, fragmented, link_up, transfer,
                     with_vj)

METHODS = {'lzs': (Lzs,), 'lcb': (LzsWithLcb,), 'deflate': (Deflate,),
           'one each': (Lzs, Deflate), 'the other each': (Deflate, Lzs),
           'one way only': (Plain, Lzs), 'none': (Plain,)}


def decodes_to(traffic):
    """Whichever end has been called the sender."""
    return written_ip() in (traffic, [(1 - w, p) for w, p in traffic])


@pytest.mark.parametrize('name', METHODS)
def test_tcp_with_vj(name):
    traffic = transfer(40)
    report = decode(unmarked(
        link_up() + compressed(with_vj(traffic), *METHODS[name])))
    assert decodes_to(traffic)
    assert 'directions worked out' in report and 'ambiguous' not in report


@pytest.mark.parametrize('link', (PPP, SERIAL, CISCO))
def test_pings_keep_both_ends_at_one_sequence_number(link):
    """An answer has its request's IP identifier, as Cisco's have."""
    pings = [(way, packets.ppp(packets.ping(way, n, n)))
             for n in range(30) for way in (1, 0)]
    report = decode(unmarked(link_up() + compressed(pings, Lzs), link))
    assert decodes_to(pings) and 'ambiguous' not in report


def chatter(count):
    return [(way, packets.ppp(packets.tcp(
        b'data %d' % n, n + 99999 * way, 0, packets.between(way), n,
        ttl=64 << way)))
        for n, way in enumerate(random.Random(3).choices((0, 1), k=count))]


def test_ends_that_take_no_turns():
    decode(unmarked(compressed(chatter(90), Lzs)))
    assert decodes_to(chatter(90))


def test_magic_numbers_place_the_control_frames():
    echoes = [(way, hdlc.control(hdlc.LCP, 9, n, b'mag%d' % way))
              for n, way in enumerate((0, 0, 1, 0, 1, 1, 1))]
    talk = link_up()[:4] + echoes
    decode(unmarked(talk))
    assert [way for way, _ in written()] == [way for way, _ in talk]


def test_what_decodes_soundly_both_ways_is_said_to_be_ambiguous():
    """With no checksum, the wrong history gives the other end's packet."""
    report = decode(unmarked(compressed(datagrams(5), Lzs)))
    assert 'the direction is ambiguous' in report
    assert 'ambiguous, and were guessed' in report
    assert decodes_to(datagrams(5))


@pytest.mark.parametrize('method', (Lzs, Deflate))
@pytest.mark.parametrize('lost', (9, 14, 20))
def test_a_loss_stops_only_its_own_direction(method, lost):
    """The file starts at the Configure-Acks."""
    traffic = chatter(60)
    way = traffic[lost][0]
    talk, ends = compressed([], method)[2:], (method(), method())
    for at, (end, packet) in enumerate(traffic):
        if at == 30:
            ends[way].reset()
            talk.append((way, hdlc.control(hdlc.CCP, hdlc.RESET_ACK, 1)))
        talk.append((end, ends[end].send(packet)))
    del talk[2 + lost]
    report = decode(unmarked(talk))
    assert report.count('synchronisation lost') == 1
    assert decodes_to([each for at, each in enumerate(traffic)
                       if each[0] != way or not lost <= at < 30])


def test_one_direction_alone():
    traffic = [each for each in transfer(20) if each[0]]
    talk = [each for each in compressed(traffic, Deflate) if each[0]]
    decode(unmarked(talk))
    assert decodes_to(traffic)


def test_multilink():
    traffic = transfer(20)
    decode(unmarked(bundle_up() + fragmented(compressed(traffic, Lzs), 30)))
    assert decodes_to(traffic)


def test_the_estimate_is_that_of_the_marked_file():
    talk = link_up() + compressed(with_vj(transfer(20)), Lzs)
    assert estimate(unmarked(talk)) == estimate(marked(talk))


def test_pcapng_flags_leave_nothing_to_work_out():
    section = captures.Section()
    report = decode(section.header + section.interface(PPP) + b''.join(
        section.packet(captures.serial(frame), flags=1 + way)
        for way, frame in conversation(3)))
    assert written_ip() == datagrams(3) and 'worked out' not in report


def test_noise_is_charged_to_neither_direction():
    traffic = transfer(12)
    frames = [captures.serial(frame) + hdlc.fcs(captures.serial(frame)) for
              _, frame in link_up() + compressed(with_vj(traffic), Lzs)]
    frames.insert(18, b'line noise')
    assert 'frame 19: wrong FCS' in decode(captures.pcap(SERIAL, frames))
    assert decodes_to(traffic)
