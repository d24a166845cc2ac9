# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""What scripts could rely on in the released pppcomp, asked of both builds."""
import json
import os
import pathlib

import packets
import pytest
import senders
from captures import ETHER, ETHERNET, RAW, pcap, recording
from command import PROGRAM, pppcomp

RELEASED = os.environ.get('PPPCOMP_RELEASED')
pytestmark = pytest.mark.skipif(
    not RELEASED, reason='git does not have the released commit')

CAPTURE = pcap(RAW, [packets.tcp(senders.payload(0, n), 200 * n, ident=n)
                     for n in range(40)])
RECORDING = recording(senders.conversation(8, lose=3, reset=6))


def both(arguments, file=b'', status=0):
    return [pppcomp(arguments, file, status, program)[0]
            for program in (RELEASED, PROGRAM)]


def check_keys(old, new):
    assert type(new) is type(old)
    if isinstance(old, dict):
        for key in old:
            check_keys(old[key], new[key])
    elif isinstance(old, list):
        for at, each in enumerate(old):
            check_keys(each, new[at])


@pytest.mark.parametrize('arguments', (
    'estimate -j in', 'estimate - --json --speed 64k', '-js1.5M estimate in',
    'estimate --j --s=2400 -- in'))
def test_flags_and_json_keys(arguments):
    old, new = map(json.loads, both(arguments, CAPTURE))
    check_keys(old, new)
    for before, now in zip(old['methods'], new['methods']):
        for key in ('name', 'pppd_options'):
            assert now[key] == before[key]


def test_no_verdict_has_the_same_keys():
    check_keys(*map(json.loads, both(
        'estimate -j in', pcap(RAW, [packets.udp(b'x')]))))


def test_novj_and_no_framing_give_the_released_figures():
    """But for LZS, whose sender is free to do better."""
    old = json.loads(pppcomp('estimate -js 9600 in', CAPTURE, 0, RELEASED)[0])
    new = json.loads(pppcomp('estimate -js 9600 --novj --framing none in',
                             CAPTURE)[0])
    for key in ('packets', 'bytes', 'frames_left_out'):
        assert new[key] == old[key]
    for before, now in zip(old['methods'][3:], new['methods'][3:]):
        assert before.items() <= now.items()


@pytest.mark.parametrize('flag', ('-o ', '--output ', '--o='))
def test_decode_writes_and_reports_the_same(flag):
    results = [(pppcomp(f'decode in {flag}out', RECORDING, 0, program),
                pathlib.Path('out').read_bytes())
               for program in (RELEASED, PROGRAM)]
    assert results[1] == results[0]


def test_help_and_version():
    for flag in ('-h', '--help'):
        old, new = both(flag)
        assert {word for word in old.split() if word[0] == '-'} <= \
            set(new.split())
    for flag in ('-V', '--version'):
        assert all(text.startswith('pppcomp 1.') for text in both(flag))


def test_exit_codes():
    for arguments, file, status in (
            ('estimate in', CAPTURE, 0), ('estimate in', b'', 1),
            ('estimate in', CAPTURE[:-5], 1), ('estimate in', CAPTURE[:24], 1),
            ('estimate in', pcap(ETHERNET, [ETHER + b'\x08\6']), 1),
            ('estimate in', pcap(RAW, [packets.udp(bytes(99))], 60), 1),
            ('estimate missing', b'', 1), ('decode in -o out', CAPTURE, 1),
            ('decode in -o out', RECORDING[:-6], 1),
            ('decode in -o in', RECORDING, 1), ('decode in', RECORDING, 2),
            ('estimate in -s 0', CAPTURE, 2), ('frob', b'', 2)):
        both(arguments, file, status)
