# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Files that were rotated, joined, cut, appended to or interrupted."""
import fcntl
import gzip
import json
import os
import pathlib
import signal
import struct
import subprocess
import termios
import time

import packets
import pytest
from captures import (PPP_WITH_WAY, RAW, START, marked, pcap, pcapng, raw,
                      recording)
from command import PROGRAM, decode, estimate, pppcomp, written_ip
from senders import Lzs, compressed, conversation, datagrams, link_up

TRAFFIC = datagrams(12)
FRAMES = [bytes([way]) + raw(f) for way, f in compressed(TRAFFIC, Lzs)]
SAVERS = {
    'pcap': lambda frames: pcap(PPP_WITH_WAY, frames),
    'big-endian': lambda frames: pcap(PPP_WITH_WAY, frames, order='>',
                                      nano=True),
    'pcapng': lambda frames: pcapng(PPP_WITH_WAY, frames),
    'gzip': lambda frames: gzip.compress(pcap(PPP_WITH_WAY, frames))}


@pytest.mark.parametrize('first', SAVERS)
def test_files_joined_by_cat(first):
    """One of them has no frames."""
    for second in SAVERS.values():
        decode(SAVERS[first](FRAMES[:9]) + second([]) + second(FRAMES[9:20]) +
               SAVERS[first](FRAMES[20:]))
        assert written_ip() == TRAFFIC


def test_padding_after_gzip_data_is_no_file():
    decode(SAVERS['gzip'](FRAMES) + bytes(20000))
    assert written_ip() == TRAFFIC


@pytest.mark.parametrize('name', ('pcap', 'pcapng'))
def test_a_capture_that_was_cut_at_any_octet_and_then_joined(name):
    save = SAVERS[name]
    cuts = range(len(save(FRAMES[:6])) + 1, len(save(FRAMES[:7])))
    report = decode(b''.join(save(FRAMES)[:size] for size in cuts) +
                    save(FRAMES))
    assert written_ip() == TRAFFIC[:2] * len(cuts) + TRAFFIC
    assert report.count('cut off where another file') == len(cuts)
    assert estimate(save(FRAMES)[:cuts[9]] + save(FRAMES))['left_out'] == \
        {'control': 8, 'unfinished': 1}


def test_a_cut_record_may_seem_to_end_where_a_later_one_does():
    save = SAVERS['pcap']
    long = b'\1' + TRAFFIC[0][1]
    decode(save([long])[:-len(save(FRAMES[:2]))] + save(FRAMES))
    assert written_ip() == TRAFFIC


@pytest.mark.parametrize('clock', (START + 600, 40), ids=('set', 'reset'))
def test_a_recording_that_was_cut_at_any_octet_and_then_appended_to(clock):
    talk = link_up() + compressed(datagrams(2), Lzs)
    cuts = range(len(recording(talk[:-2])), len(recording(talk[:-1])) - 2)
    call = recording(talk, clock)
    decode(b''.join(recording(talk)[:size] + call for size in cuts))
    assert written_ip() == (datagrams(1) + datagrams(2)) * len(cuts)


def test_a_capture_inside_a_packet_is_only_data():
    inside = [packets.udp(save(FRAMES)[:size], ident=size)
              for save in SAVERS.values() for size in (24, 300)]
    for save in (pcap, pcapng):
        result = estimate(save(RAW, inside) + save(RAW, inside[:2]))
        assert (result['packets'], result['left_out']) == (10, {})


def test_line_data_that_looks_like_the_start_of_a_call_is_only_data():
    """Each read ends with a 7 and a likely time, and real records follow."""
    file = recording([])
    noise = b'\7' + struct.pack('!I', START)
    for way, frame in conversation(3):
        file += recording([(way, frame)])[5:] + b'\1\0\5' + noise
    assert 'cut off' not in decode(file)
    assert written_ip() == datagrams(3)


def test_damage_is_reported_and_the_next_file_is_still_read():
    for file in (marked(conversation(2)), recording(conversation(2)),
                 pcapng(PPP_WITH_WAY, FRAMES[:8])):
        errors = pppcomp('decode in -o new', file + b'\xff' * 99 + file, 1)[1]
        assert errors.count('damaged after frame') == 1
        os.rename('new', 'out')
        assert written_ip() == datagrams(2) * 2


def rotate():
    """A ring of files, the last of which is still empty."""
    for number, name in enumerate(('r10', 'r2', 'r0.gz', 'r1')):
        file = pcap(PPP_WITH_WAY, FRAMES[7 * number:7 * number + 7],
                    start=START + 7 * number)
        pathlib.Path(name).write_bytes(
            gzip.compress(file) if '.' in name else file)
    pathlib.Path('r3').touch()
    return 'r0.gz r1 r10 r2 r3'


def test_several_files_are_one_capture_in_order_of_time():
    whole = pcap(PPP_WITH_WAY, FRAMES)
    report = decode(whole)
    output = pathlib.Path('out').read_bytes()
    assert pppcomp(f'decode {rotate()} -o out')[0] == report
    assert pathlib.Path('out').read_bytes() == output
    assert json.loads(pppcomp(f'estimate -j {rotate()}')[0]) == estimate(whole)
    pppcomp('decode r10 - r0.gz r1 -o out', pathlib.Path('r2').read_bytes())
    assert pathlib.Path('out').read_bytes() == output


def test_a_bad_file_among_several_is_named_and_the_rest_are_used():
    errors = pppcomp(f'decode in {rotate()} missing -o out', b'GIF89a', 1)[1]
    assert 'in: not a pcap' in errors and 'missing: No such file' in errors
    assert written_ip() == TRAFFIC
    assert 'destroy the input' in pppcomp(f'decode {rotate()} -o r2',
                                          status=1)[1]


def interrupted(arguments, before, after=None):
    """Ctrl-C comes between the two.  Without `after`, the pipe stays open."""
    with subprocess.Popen(
            [PROGRAM, *arguments.split()], bufsize=0, stdin=subprocess.PIPE,
            stdout=subprocess.PIPE, preexec_fn=lambda: signal.signal(
                signal.SIGINT, signal.SIG_DFL)) as child:
        child.stdin.write(before)
        while any(fcntl.ioctl(child.stdin, termios.FIONREAD, bytes(4))):
            assert child.poll() is None
            time.sleep(0.01)
        child.send_signal(signal.SIGINT)
        if after is not None:
            child.stdin.write(after)
            child.stdin.close()
        output = child.stdout.read()
        assert child.wait() == 0
        return output


@pytest.mark.parametrize('name', SAVERS)
def test_ctrl_c_keeps_what_tcpdump_writes_as_it_ends(name):
    file = SAVERS[name](FRAMES)
    assert json.loads(interrupted('estimate -j -', file[:99], file[99:])) == \
        estimate(file)


def test_ctrl_c_ends_a_pipe_that_stays_open_in_the_middle_of_a_frame():
    pathlib.Path('out').write_bytes(b'old')
    interrupted('decode - -o out', SAVERS['pcap'](FRAMES)[:-3])
    assert written_ip() == TRAFFIC[:-1] and os.listdir() == ['out']
