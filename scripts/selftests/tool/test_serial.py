# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""What sniffers leave around a serial line's frames, and Windows dial-up."""
import hdlc
import packets
import pytest
from captures import (CISCO, ETHERNET, PPP, PPP_WITH_WAY, RAW, SERIAL, pcap,
                      raw, serial)
from command import decode, estimate, written, written_ip
from senders import Lzs, compressed, frame_of, link_up, transfer, with_vj

TRAFFIC = transfer(12)
# The last packet has the octets that framing treats specially.
SPECIAL = (1, packets.ppp(packets.udp(b'}]}^~~')))
TALK = link_up() + compressed(with_vj(TRAFFIC), Lzs) + \
    [(1, frame_of(SPECIAL[1]))]
WANTED = TRAFFIC + [SPECIAL]


def checked(frame):
    return serial(frame) + hdlc.fcs(serial(frame))


def shortened(frame):
    """As after LCP has agreed to compress the address and the protocol."""
    return serial(frame) if frame.protocol == hdlc.LCP \
        else raw(frame).removeprefix(b'\0')


FRAMINGS = {
    'bare': serial,
    'shortened': shortened,
    'flags': lambda frame: b'~' + serial(frame) + b'~',
    'flags and fcs': lambda frame: b'~~' + checked(frame) + b'~',
    'opening flag': lambda frame: b'~' + serial(frame),
    'closing flag': lambda frame: checked(frame) + b'~',
    'escaped': hdlc.encode,
    'escaped, but not controls': lambda frame: hdlc.encode(frame, False)}


@pytest.mark.parametrize('name', FRAMINGS)
def test_flags_and_escapes(name):
    for link in (PPP, 0):
        decode(pcap(link, [FRAMINGS[name](frame) for _, frame in TALK]))
        assert [p for _, p in written_ip()] == [p for _, p in WANTED]


@pytest.mark.parametrize('name', FRAMINGS)
def test_a_direction_octet_whatever_the_link_type_says(name):
    for link in (PPP_WITH_WAY, SERIAL, 0):
        report = decode(pcap(link, [bytes([way]) + FRAMINGS[name](frame)
                                    for way, frame in TALK]))
        assert written()[:12] == [(w, raw(f)) for w, f in TALK[:12]]
        assert written_ip() == WANTED and 'worked out' not in report


def test_a_direction_in_place_of_the_address():
    decode(pcap(PPP, [bytes([way, 3]) + raw(frame) for way, frame in TALK]))
    assert written_ip() == WANTED


def test_noise_is_taken_for_no_direction_or_flag():
    frames = [raw(frame) for _, frame in TALK]
    frames[12:12] = [b'\1\0noise', b'~noise~']
    decode(pcap(PPP, frames))
    assert [p for _, p in written_ip()] == [p for _, p in WANTED]


def test_cisco_hdlc_with_flags_and_a_direction():
    datagrams = [packet[2:] for _, packet in TRAFFIC]
    frames = [bytes([way]) + b'~\x0f\0\x08\0' + packet[2:] + b'~'
              for way, packet in TRAFFIC]
    assert estimate(pcap(CISCO, frames)) == estimate(pcap(RAW, datagrams))


def dial_up(way, packet, number=1):
    return ((b' SEND' if way else b' RECV') + bytes([number])) * 2 + packet


def test_windows_dial_up_with_two_links():
    decode(pcap(ETHERNET, [dial_up(way, raw(frame), number)
                           for way, frame in TALK for number in (1, 2)]))
    assert written_ip()[::2] == written_ip()[1::2] == WANTED


def test_windows_may_give_ip_its_ethernet_type():
    decode(pcap(ETHERNET, [dial_up(way, b'\x08\0' + packet[2:])
                           for way, packet in TRAFFIC]))
    assert written() == TRAFFIC
