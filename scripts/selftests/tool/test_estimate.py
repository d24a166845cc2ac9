# SPDX-License-Identifier: GPL-2.0-only OR MIT
import gzip
import json
import os
import pty
import random
import struct
import subprocess
import sys

import captures
from captures import COOKED, COOKED2, ETHERNET, MACS, PPP, RAW, pcap, pcapng
from command import pppcomp
from hdlc import IP, Frame
from peer import udp_packet

DATAGRAMS = [udp_packet(captures.payload(0, n))[2:] for n in range(40)]
ETHER = MACS[0] + MACS[1]


def estimate(file, flags='', status=0):
    return json.loads(pppcomp(f'estimate --json {flags} in', file, status)[0])


def test_figures_add_up():
    result = estimate(pcap(RAW, DATAGRAMS), '--speed 2.4k')
    assert result['packets'] == 40
    assert result['bytes'] == sum(2 + len(d) for d in DATAGRAMS)
    assert [method['name'] for method in result['methods']] == [
        'lzs', 'lzs-fast', 'lzs-best', 'bsd-12', 'bsd-15', 'bsd-16']
    for method in result['methods']:
        saved = result['bytes'] - method['wire_bytes']
        assert method['bytes_saved'] == saved and method['ratio'] > 2
        assert abs(method['seconds_saved'] - saved / 300) < 0.001
    table = pppcomp('estimate in -s 2400', pcap(RAW, DATAGRAMS))[0]
    assert f' {result["methods"][0]["bytes_saved"]} ' in table
    assert f'Give pppd: {result["advice"]["pppd_options"]}\n' in table


def test_every_link_type_and_format_gives_the_same():
    wanted = estimate(pcap(RAW, DATAGRAMS))
    for link, wrap in (
            (ETHERNET, lambda d: ETHER + b'\x08\0' + d + bytes(6)),
            (ETHERNET, lambda d: ETHER + b'\x88\xa8\0\1\x81\0\0\2\x08\0' + d),
            (ETHERNET, lambda d: captures.pppoe(0, Frame(IP, d))),
            (COOKED, lambda d: bytes(14) + b'\x08\0' + d),
            (COOKED2, lambda d: b'\x08\0' + bytes(18) + d),
            (PPP, lambda d: b'\xff\3\0\x21' + d),
            (PPP, lambda d: b'\x21' + d)):
        for container in (pcap, pcapng):
            file = container(link, [wrap(d) for d in DATAGRAMS])
            assert estimate(file) == wanted
            assert json.loads(pppcomp('estimate -j -', file)[0]) == wanted


def test_noise_is_not_worth_it():
    noise = [udp_packet(random.Random(n).randbytes(1400))[2:]
             for n in range(20)]
    assert not estimate(pcap(RAW, noise))['advice']['worthwhile']


def test_offloaded_datagrams_are_cut_to_the_mtu():
    tcp = bytes(12) + b'\x50' + bytes(7 + 3 * 1440)
    ipv6 = struct.pack('!IHBB', 6 << 28, len(tcp), 6, 64) + bytes(32) + tcp
    result = estimate(pcap(RAW, [ipv6]))
    assert (result['packets'], result['bytes']) == (3, 3 * 1502)


def test_bad_files_are_named_for_their_cause():
    good = pcap(RAW, DATAGRAMS)
    for file, cause in (
            (b'', 'is empty'), (b'hello', 'not a pcap or pcapng'),
            (good[:10], 'cut off in its header'), (good[:24], 'no frames'),
            (gzip.compress(good), 'pipe it through zcat'),
            (good.decode('latin-1').encode('utf-16'), 'saved as text'),
            (pcap(105, DATAGRAMS), 'link type 802.11'),
            (pcap(ETHERNET, [ETHER + b'\x08\6']), 'no IP packets'),
            (pcap(RAW, DATAGRAMS, 96), 'snap length cut short 40 of 40'),
            (captures.recording([]), 'use pppcomp decode')):
        output, errors = pppcomp('estimate in', file, 1)
        assert cause in errors and not output, errors
    assert 'No such file' in pppcomp('estimate missing', status=1)[1]
    assert 'Is a directory' in pppcomp('estimate .', status=1)[1]


def test_what_can_be_read_is_still_used():
    file = pcap(RAW, DATAGRAMS)[:-5]
    assert 'cut off after frame 39' in pppcomp('estimate in', file, 1)[1]
    assert estimate(file, status=1)['packets'] == 39
    assert estimate(pcap(RAW, DATAGRAMS, 185), status=1)['packets'] == 10


def test_a_snap_length_that_cuts_only_the_trailer_is_no_fault():
    frames = [ETHER + b'\x08\0' + d + bytes(4) for d in DATAGRAMS[:10]]
    file = pcap(ETHERNET, frames, len(frames[0]) - 4)
    assert estimate(file)['packets'] == 10


def test_usage_errors():
    for arguments in ('', 'frob in', 'estimate', 'estimate a b', 'decode in',
                      'estimate in -s fast', 'estimate in -s 0', '--frob',
                      'estimate in -o x', 'decode in -o x --json'):
        assert '--help' in pppcomp(arguments, status=2)[1]


def test_a_large_file_shows_progress_and_takes_no_more_memory():
    """The pipe is still open when the peak is read, so pppcomp is too."""
    megabyte = pcap(ETHERNET, [ETHER + b'\x08\0\x45' + bytes(50000)] * 21)
    megabyte = megabyte.replace(b'\x45\0\0\0', b'\x45\0\0\x28')
    terminal, errors = pty.openpty()
    child = subprocess.Popen(
        [sys.argv[1], 'estimate', '-'], stdin=subprocess.PIPE, stderr=errors,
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
