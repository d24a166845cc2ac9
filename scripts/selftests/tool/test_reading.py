# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""File formats, link layers, offloading and copies."""
import gzip
import json
import os
import pty
import struct
import subprocess
import zlib

import captures
import packets
import pytest
import senders
from captures import (CISCO, COOKED, COOKED2, ETHER, ETHERNET, PPP, RAW,
                      SERIAL, Section, cooked, pcap, pcapng)
from command import PROGRAM, decode, estimate, pppcomp, tshark, written_ip
from hdlc import IP, Frame
from packets import HOSTS, HOSTS6, between

DATAGRAMS = [packets.udp(senders.payload(0, n)) for n in range(40)]
LABELS = b'\0\1\0\x40\0\2\1\x40'
SNAP = b'\xaa\xaa\3\0\0\0\x08\0'
WRAPPINGS = {
    'ethernet': (ETHERNET, ETHER + b'\x08\0', bytes(6)),
    'vlans': (ETHERNET, ETHER + b'\x88\xa8\0\1\x81\0\0\2\x08\0', b''),
    'snap': (ETHERNET, ETHER + b'\5\0' + SNAP, b''),
    'mpls': (ETHERNET, ETHER + b'\x88\x47' + LABELS, b''),
    'pseudowire': (ETHERNET, ETHER + b'\x88\x47' + LABELS + bytes(4) + ETHER +
                   b'\x08\0', b''),
    'cooked': (COOKED, bytes(14) + b'\x08\0', b''),
    'cooked snap': (COOKED, bytes(14) + b'\0\4' + SNAP, b''),
    'cooked 2': (COOKED2, b'\x08\0' + bytes(18), b''),
    'loopback': (0, b'\2\0\0\0', b''),
    'ppp called loopback': (0, b'\xff\3\0\x21', b''),
    'ppp called raw ip': (RAW, b'\xff\3\0\x21', b''),
    'ppp in loopback': (0, b'\2\0\0\0\xff\3\0\x21', b''),
    'atm': (100, SNAP, b''),
    'ppp': (PPP, b'\xff\3\0\x21', b''),
    'short ppp': (PPP, b'\x21', b''),
    'mpls in ppp': (PPP, b'\xff\3\2\x81' + LABELS, b''),
    'pppd': (166, b'\1\3\0\x21', b''),
    'cisco': (CISCO, b'\x0f\0\x08\0', b''),
    'mpls in cisco': (CISCO, b'\x0f\0\x88\x47' + LABELS, b''),
    'cisco in type 50': (SERIAL, b'\x8f\0\x08\0', b''),
    'ppp called cisco': (CISCO, b'\xff\3\0\x21', b'')}


def figures(result):
    """All but the notes, which may speak of the link."""
    return result | {'notes': []}


@pytest.fixture
def wanted(known={}):
    if not known:
        known.update(figures(estimate(pcap(RAW, DATAGRAMS))))
    assert known['packets'] == 40
    return known


@pytest.mark.parametrize('name', (*WRAPPINGS, 'pppoe'))
def test_every_link_type_and_format_gives_the_same(name, wanted):
    if name == 'pppoe':
        link = ETHERNET
        frames = [captures.pppoe(0, Frame(IP, d)) for d in DATAGRAMS]
    else:
        link, before, after = WRAPPINGS[name]
        frames = [before + d + after for d in DATAGRAMS]
    if name == 'pppoe':
        wanted = wanted | {'vj': False, 'advice': wanted['lzs_advice']}
    assert figures(estimate(pcap(link, frames))) == wanted
    piped = pppcomp('estimate -j -', pcapng(link, frames))[0]
    assert figures(json.loads(piped)) == wanted


def test_pcapng_with_interfaces_of_every_kind(wanted):
    """Wireshark vouches for the wrappings."""
    kinds = [each for name, each in WRAPPINGS.items()
             if name not in ('pppd', 'ppp called cisco', 'pseudowire',
                             'ppp in loopback')]
    section = Section('<')
    file = section.header + b''.join(
        section.interface(link, 2000 + at)
        for at, (link, _, _) in enumerate(kinds))
    for at, datagram in enumerate(DATAGRAMS):
        _, before, after = kinds[at % len(kinds)]
        file += section.packet(before + datagram + after, at % len(kinds))
    result = estimate(file)
    assert (result['packets'], result['bytes']) == (40, wanted['bytes'])
    assert len(tshark('udp', 'frame.number', file='in')) == 40


def test_pcapng_sections_and_the_rarer_blocks(wanted):
    big, little = Section('>'), Section('<')
    file = big.header + big.interface(RAW) + big.block(10, bytes(3 << 20))
    for d in DATAGRAMS[:20]:
        file += big.block(3, big.pack('I', len(d)) + d)
    file += little.header + little.interface(105) + little.interface(RAW)
    for d in DATAGRAMS[20:]:
        file += little.block(2, little.pack('HHQII', 1, 7, 0, len(d), len(d)) +
                             d)
    assert figures(estimate(file)) == wanted
    assert estimate(file + little.packet(b'?'))['left_out'] == {'link_type': 1}


def test_times_are_kept_at_every_resolution():
    section, frame = Section(), b'\xff\3\0\x21' + DATAGRAMS[0]
    files = [pcap(PPP, [frame] * 2, step=250 * 10**6, order='>', nano=True)]
    for resolution, quarter in ((9, 250 * 10**6), (3, 250), (0x8a, 256)):
        files.append(section.header + section.interface(
            PPP, 0, section.option(9, bytes([resolution])) +
            section.option(14, section.pack('Q', captures.START))) +
            section.packet(frame) + section.packet(frame, 0, quarter))
    for file in files:
        decode(file)
        with open('out', 'rb') as output:
            last = output.read()[-17 - len(frame):]
        assert struct.unpack_from('<II', last) == (captures.START, 250000)


def test_an_fcs_that_the_file_declares():
    frames = [ETHER + b'\x08\0' + d for d in DATAGRAMS]
    frames = [f + zlib.crc32(f).to_bytes(4, 'little') for f in frames]
    frames[5] = frames[5][:-1] + b'!'
    section = Section()
    for file in (pcap(0x24000000 | ETHERNET, frames), section.header +
                 section.interface(ETHERNET, 0, section.option(13, b'\x20')) +
                 b''.join(map(section.packet, frames))):
        assert estimate(file)['left_out'] == {'bad_fcs': 1}


def test_gzip(wanted):
    file = pcap(RAW, DATAGRAMS)
    packed = gzip.compress(file[:999]) + gzip.compress(file[999:])
    assert figures(estimate(packed)) == wanted
    assert figures(json.loads(pppcomp('estimate -j -', packed)[0])) == wanted
    decode(gzip.compress(captures.recording(senders.conversation(2))))
    assert written_ip() == senders.datagrams(2)
    assert 'cut off after frame' in pppcomp('estimate in', packed[:-30], 1)[1]
    assert 'corrupt' in pppcomp('estimate in', packed[:-8] + bytes(8), 1)[1]


def test_offloaded_datagrams_are_cut_to_the_mtu():
    result = estimate(pcap(RAW, [packets.tcp(bytes(3 * 1440), hosts=HOSTS6)]))
    assert (result['packets'], result['bytes']) == (3, 3 * 1502)


@pytest.mark.parametrize('hosts, size', ((HOSTS, 1460), (HOSTS6, 1440)),
                         ids=('v4', 'v6'))
def test_a_length_of_zero_counts_as_the_segments_sent(hosts, size):
    data = b''.join(senders.payload(0, n) for n in range(480))
    pieces = [packets.tcp(data[at:at + size], at, 0, hosts, at // size)
              for at in range(0, len(data), size)]
    wanted = estimate(pcap(RAW, pieces))
    big = packets.tcp(data, hosts=hosts)
    assert estimate(pcap(RAW, [big])) == wanted
    assert 'snap length' in pppcomp('estimate in', pcap(RAW, [big], 999), 1)[1]
    if hosts == HOSTS6:
        jumbo = b'\6\0\xc2\4' + struct.pack('!I', len(big) - 32) + big[40:]
        assert estimate(pcap(RAW, [packets.ip(0, jumbo, hosts) + b'FCS!'])) \
            == wanted


@pytest.mark.parametrize('hosts, size', ((HOSTS, 1480), (HOSTS6, 1448)),
                         ids=('v4', 'v6'))
def test_a_long_udp_datagram_counts_as_its_fragments(hosts, size):
    data = packets.udp_header(bytes(4000)) + bytes(4000)
    assert estimate(pcap(RAW, [packets.ip(packets.UDP, data, hosts)])) == \
        estimate(pcap(RAW, packets.fragments(packets.UDP, data, size, hosts)))


def test_an_empty_ipv6_packet_is_not_its_padding():
    frame = ETHER + b'\x86\xdd' + packets.ip(59, b'', HOSTS6) + bytes(6)
    assert estimate(pcap(ETHERNET, [frame]))['bytes'] == 42


def test_checksums_left_to_the_card_are_filled_in():
    whole = [packets.tcp(b'%d' % n * 4, 8 * n, ident=n) for n in range(10, 50)]
    header = whole[0][12:20] + b'\0\6\0\x1c'
    pseudo = packets.checksum(packets.checksum(header))
    partial = [each[:36] + pseudo + each[38:] for each in whole]
    assert estimate(pcap(RAW, partial)) == estimate(pcap(RAW, whole))


@pytest.mark.parametrize('version', (COOKED, COOKED2))
def test_a_router_shows_each_packet_on_three_interfaces(version):
    """It does NAT between a LAN and PPPoE.  One packet is really sent twice.
    """
    everywhere, on_ppp0 = [], []
    for number in (*range(20), 19):
        for way in (1, 0):
            inside, outside = (
                packets.tcp(senders.payload(way, number), number, 0,
                            between(way, (host, HOSTS[1])), number, port,
                            ttl=port)
                for host, port in (('203.0.113.5', 63), (HOSTS[0], 64)))
            path = [cooked(version, 1, 1 - way, inside),
                    cooked(version, 2, way, outside, ppp=True),
                    cooked(version, 3, way,
                           captures.pppoe_body(Frame(IP, outside)), 0x8864)]
            everywhere += path if way else path[::-1]
            on_ppp0.append(path[1])
    result = estimate(pcap(version, everywhere))
    assert (result['packets'], result['left_out']) == (42, {'copy': 84})
    assert result['methods'] == \
        estimate(pcap(version, on_ppp0), '--novj')['methods']


@pytest.mark.parametrize('version', (COOKED, COOKED2))
def test_a_compressed_link_on_a_bridge_and_its_port(version):
    talk = senders.compressed(senders.datagrams(12), senders.Lzs)
    frames = [cooked(version, interface, way, captures.pppoe_body(frame),
                     0x8864) for way, frame in talk for interface in (1, 2)]
    frames += [cooked(version, 3, way, packet[2:], ppp=True)
               for way, packet in senders.datagrams(12)]
    file = pcap(version, frames, step=100)
    assert '24 decompressed, 0 left' in decode(file)
    assert written_ip() == senders.datagrams(12)
    assert estimate(file)['packets'] == 24


def test_packets_that_are_only_alike_are_no_copies():
    frames = [cooked(COOKED2, host, 1,
                     packets.udp(b'poll', (HOSTS[0], f'192.0.2.{host}')))
              for host in range(2, 9)]
    assert estimate(pcap(COOKED2, frames * 2, step=1))['packets'] == 14


def test_bad_files_are_named_for_their_cause():
    good, section = pcap(RAW, DATAGRAMS), Section()
    start = section.header + section.interface(RAW)
    deep = ETHER + (b'\x88\x47' + LABELS + bytes(4) + ETHER) * 5 + b'\x08\0'
    for file, cause in (
            (b'', 'is empty'), (b'hello', 'not a pcap or pcapng'),
            (good[:10], 'cut off in its header'), (good[:24], 'no frames'),
            (gzip.compress(gzip.compress(good)), 'pipe it through zcat'),
            (b'\xfd7zXZ\0', 'pipe it through xzcat'),
            (good.decode('latin-1').encode('utf-16'), 'saved as text'),
            (pcap(105, DATAGRAMS), 'link type 802.11'),
            (pcapng(105, DATAGRAMS), 'link type 802.11'),
            (pcap(ETHERNET, [ETHER + b'\x08\6']), 'no IP packets'),
            (pcap(RAW, DATAGRAMS, 96), 'snap length cut short 40 of 40'),
            (captures.recording([]), 'no frames'),
            (good[:32] + b'\xff' * 8, 'past the limit of 1048576'),
            (start + section.pack('II', 6, 1 << 31), 'past the limit of'),
            (start + section.interface(RAW) * 4096, 'limit of 4096 interf'),
            (start + section.packet(b'', 1), 'interface 1 was never'),
            (start + section.packet(b'')[:-1] + b'!', 'two sizes of a block'),
            (start + section.block(6, b''), 'no block of its type'),
            (pcap(ETHERNET, [deep + DATAGRAMS[0]]), 'nested past the limit')):
        output, errors = pppcomp('estimate in', file, 1)
        assert cause in errors and not output, errors
    assert 'No such file' in pppcomp('estimate missing', status=1)[1]
    assert 'Is a directory' in pppcomp('estimate .', status=1)[1]


def test_a_log_draws_a_word_on_how_to_capture():
    sent = 'sent [LCP ConfReq id=0x1 <asyncmap 0x0>]\n'
    syslog = 'May  4 10:00:01 gw cron[7]: (root) CMD (true)\n' * 2000 + \
        'May  4 10:00:02 gw pppd[81]: Connect: ppp0 <--> /dev/ttyS0\n'
    for file, word in (
            (f'using channel 1\n{sent}'.encode(), "add 'record FILE'"),
            (sent.encode('utf-16'), "add 'record FILE'"),
            (gzip.compress(syslog.encode()), "add 'record FILE'"),
            (b'start Thu May  4\nsent  ff 03 c0 21\n', "pppd's record option"),
            (b'10:00:01.1 IP a.9 > b.9: UDP, length 3\n', 'tcpdump -w')):
        for command in ('estimate in', 'decode - -o out'):
            errors = pppcomp(command, file, 1)[1]
            assert word in errors and 'editcap' not in errors


@pytest.mark.parametrize('kind, name', (
    ('netmon2', 'NetMon'), ('snoop', 'snoop'), ('ngwsniffer_2_0', 'Sniffer')))
def test_another_format_is_named_with_a_line_that_converts_it(kind, name):
    file = pcap(ETHERNET, [ETHER + b'\x08\0' + d for d in DATAGRAMS])
    subprocess.run(['editcap', '-F', kind, '-', 'other'], input=file,
                   check=True)
    errors = pppcomp('estimate other', status=1)[1]
    assert name in errors
    assert errors == pppcomp('decode other -o out', status=1)[1]
    subprocess.run(errors.split('with: ')[1], shell=True, check=True)
    assert '40 IP packets' in pppcomp('estimate converted.pcapng')[0]


def test_what_can_be_read_is_still_used():
    file = pcap(RAW, DATAGRAMS)[:-5]
    assert 'cut off after frame 39' in pppcomp('estimate in', file, 1)[1]
    assert estimate(file, status=1)['packets'] == 39
    assert estimate(pcap(RAW, DATAGRAMS, 185), status=1)['packets'] == 10


def test_a_snap_length_that_cuts_only_the_trailer_is_no_fault():
    frames = [ETHER + b'\x08\0' + d + bytes(4) for d in DATAGRAMS[:10]]
    file = pcap(ETHERNET, frames, len(frames[0]) - 4)
    assert estimate(file)['packets'] == 10


@pytest.mark.parametrize('command', ('estimate', 'decode -o /dev/null'))
def test_a_large_file_shows_progress_and_takes_no_more_memory(command):
    """The pipe is still open when the peak is read, so pppcomp is too."""
    padded = b'\0\0\x21' + packets.udp(bytes(12)) + bytes(50000)
    megabyte = pcap(166, [b'\0' + padded] * 21)
    terminal, errors = pty.openpty()
    child = subprocess.Popen(
        [PROGRAM, *command.split(), '-'], stdin=subprocess.PIPE, stderr=errors,
        stdout=subprocess.DEVNULL,
        env={'ASAN_OPTIONS': 'quarantine_size_mb=1'})
    child.stdin.write(megabyte[:24])
    peaks = []
    for megabytes in (20, 200):
        child.stdin.write(megabyte[24:] * megabytes)
        with open(f'/proc/{child.pid}/status') as status:
            peaks += [int(line.split()[1]) for line in status
                      if line.startswith('VmHWM')]
    child.stdin.close()
    assert child.wait() == 0 and peaks[1] < peaks[0] + 2000
    assert b'\r8 MiB read' in os.read(terminal, 999)
