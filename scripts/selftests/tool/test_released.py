# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""What scripts could rely on in each release, asked of it and of today's."""
import json
import os
import pathlib

import packets
import pytest
import senders
from captures import ETHER, ETHERNET, RAW, pcap, recording
from command import PROGRAM, pppcomp

CAPTURE = pcap(RAW, [packets.tcp(senders.payload(0, n), 200 * n, ident=n)
                     for n in range(40)])
RECORDING = recording(senders.conversation(8, lose=3, reset=6))


@pytest.fixture(params=os.environ['PPPCOMP_RELEASES'].split())
def released(request):
    return os.environ.get(f'PPPCOMP_{request.param}') or \
        pytest.skip('git does not have the released commit')


def both(released, arguments, file=b'', status=0):
    return [pppcomp(arguments, file, status, program)[0]
            for program in (released, PROGRAM)]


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
def test_flags_and_json_keys(released, arguments):
    old, new = map(json.loads, both(released, arguments, CAPTURE))
    check_keys(old, new)
    for before, now in zip(old['methods'], new['methods']):
        for key in ('name', 'pppd_options'):
            assert now[key] == before[key]


@pytest.mark.parametrize('released', ('1_1_0',), indirect=True)
@pytest.mark.parametrize('flags', (
    '--novj --framing sync -s 9k6', '--loss 2% --rtt 1.5s -s 2400'))
def test_later_flags_and_their_json_keys(released, flags):
    check_keys(*map(json.loads, both(
        released, f'estimate -j {flags} in', CAPTURE)))


def test_no_verdict_has_the_same_keys(released):
    check_keys(*map(json.loads, both(
        released, 'estimate -j in', pcap(RAW, [packets.udp(b'x')]))))


@pytest.mark.parametrize('released', ('1_0_0',), indirect=True)
def test_novj_and_no_framing_give_the_released_figures(released):
    """But for LZS, whose sender is free to do better."""
    old = json.loads(pppcomp('estimate -js 9600 in', CAPTURE, 0, released)[0])
    new = json.loads(pppcomp('estimate -js 9600 --novj --framing none in',
                             CAPTURE)[0])
    for key in ('packets', 'bytes', 'frames_left_out'):
        assert new[key] == old[key]
    for before, now in zip(old['methods'][3:], new['methods'][3:]):
        assert before.items() <= now.items()


@pytest.mark.parametrize('flag', ('-o ', '--output ', '--o='))
def test_decode_writes_and_reports_the_same(released, flag):
    results = [(pppcomp(f'decode in {flag}out', RECORDING, 0, program),
                pathlib.Path('out').read_bytes())
               for program in (released, PROGRAM)]
    assert results[1] == results[0]


def test_help_and_version(released):
    for flag in ('-h', '--help'):
        old, new = both(released, flag)
        assert {word for word in old.split() if word[0] == '-'} <= \
            set(new.split())
    for flag in ('-V', '--version'):
        assert all(text.startswith('pppcomp 1.')
                   for text in both(released, flag))


def test_exit_codes(released):
    for arguments, file, status in (
            ('estimate in', CAPTURE, 0), ('estimate in', b'', 1),
            ('estimate in', CAPTURE[:-5], 1), ('estimate in', CAPTURE[:24], 1),
            ('estimate in', pcap(ETHERNET, [ETHER + b'\x08\6']), 1),
            ('estimate in', pcap(RAW, [packets.udp(bytes(99))], 60), 1),
            ('estimate missing', b'', 1), ('decode in -o out', CAPTURE, 1),
            ('decode in -o out', RECORDING[:-6], 1),
            ('decode in -o in', RECORDING, 1), ('decode in', RECORDING, 2),
            ('estimate in -s 0', CAPTURE, 2), ('frob', b'', 2)):
        both(released, arguments, file, status)
