# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Arguments, and where the output goes."""
import os
import pathlib
import subprocess

import packets
import pytest
from captures import PPP_WITH_WAY, RAW, pcap, recording
from command import PROGRAM, decode, estimate, pppcomp
from senders import conversation

GOOD = recording(conversation(3))
OUT = pathlib.Path('out')


def test_usage_errors():
    for arguments in ('', 'frob in', 'estimate', 'decode in', 'decode in out',
                      'estimate in -s fast', 'estimate in -s 0', '--frob',
                      'estimate in -o x', 'decode in -o x --json',
                      'decode in -o x --novj', 'estimate in --framing sync',
                      'estimate in --loss 1%', 'estimate in --rtt 1s'):
        assert '--help' in pppcomp(arguments, status=2)[1]


def test_the_wrong_word_is_the_one_that_is_named():
    for arguments, blame in (
            ('-vj in', 'option -v in -vj; for a link without VJ, give --novj'),
            ('in -jx', 'unknown option -x in -jx\n'),
            ('in --frob', 'unknown option --frob\n'),
            ('--json=yes in', '--json takes no value'),
            ('in -js', 'no value for -s in -js'),
            ('in --speed', 'no value for --speed'),
            ('in -s 8kB/s', "not '8kB/s'"), ('in -s 1.2k4', "not '1.2k4'"),
            ('in -s nan', "not 'nan'"), ('in -s k6', "not 'k6'"),
            ('in --loss 5 --rtt 1', "not '5'; for 5 percent, write 5%"),
            ('in --loss 5% --rtt 600', "600ms, not '600'"),
            ('in -s 1 --framing hdlc', "not 'hdlc'")):
        assert blame in pppcomp(f'estimate {arguments}', status=2)[1]


def test_speeds_as_people_write_them():
    file = pcap(RAW, [packets.udp(b'x')])
    for text, speed in (('64kbps', 64000), ('9k6', 9600), ('1m', 10**6),
                        ('1.5M', 1500000), ('115K2', 115200), ('2e3', 2000),
                        ('2Mbit/s', 2 * 10**6), ('300baud', 300)):
        assert f' at {speed} bit/s' in \
            pppcomp(f'estimate -s {text} -- in', file)[0]


def test_loss_and_round_trip_are_said_back():
    """Even of a sample that is too small for a verdict."""
    file = pcap(RAW, [packets.udp(b'x')])
    for loss, rtt, percent, seconds, words in (
            ('0.5%', '600ms', 0.5, 0.6, ('0.5%', '600 ms')),
            ('0.02', '1.5', 2, 1.5, ('2%', '1.5 s')),
            ('30percent', '20sec', 30, 20, ('30%', '20 s')),
            ('0', '80msec', 0, 0.08, ('0%', '80 ms'))):
        flags = f'--loss {loss} --rtt {rtt}'
        assert 'loses %s of its frames, and a round trip takes %s\n' % words \
            in pppcomp(f'estimate in {flags}', file)[0]
        result = estimate(file, flags)
        assert (result['loss_percent'], result['rtt_seconds'],
                result['notes']) == (percent, seconds, [])


def test_a_bare_number_that_may_mean_something_else_draws_a_word():
    file, flags = pcap(RAW, [packets.udp(b'x')]), '--loss 0.5 --rtt 20'
    notes = ['--loss 0.5 was read as 50%; for 0.5 percent, write 0.5%.',
             '--rtt 20 was read as 20 s; for milliseconds, write 20ms.']
    assert estimate(file, flags)['notes'] == notes
    assert pppcomp(f'estimate in {flags}', file)[0].splitlines()[-2:] == notes


def test_no_framing_needs_no_speed():
    assert estimate(GOOD, '--novj --framing none') == estimate(GOOD, '--novj')


def test_no_control_character_of_a_name_reaches_the_terminal():
    name = 'é\x1b[2J\a\u009b\u202e\udcff'
    shown = r'é\x1b[2J\x07\xc2\x9b\xe2\x80\xae\xff'
    for file, arguments, status in (
            (b'GIF89a', f'estimate {name}', 1), (b'', f'estimate {name}/x', 1),
            (GOOD[:-6], f'estimate {name}', 1), (b'', f'-s {name}', 2),
            (pcap(RAW, []), f'estimate {name} {name}', 1),
            (GOOD, f'decode {name} -o {name}', 1), (b'', f'--{name}', 2),
            (GOOD, f'decode in -o {name}', 1),
            (GOOD, f'decode in -o {name}/x', 1)):
        pathlib.Path(name).write_bytes(file)
        output, errors = pppcomp(arguments, GOOD[:-6], status)
        assert shown in errors
        assert (output + errors).replace('\n', '').isprintable()


def test_such_a_name_is_still_quoted_for_the_shell():
    name = "it's\\n\x1bface"
    pathlib.Path(name).write_bytes(b'GIF89a')
    word = pppcomp(f'estimate {name}', status=1)[1].split()[-2]
    assert subprocess.check_output(['bash', '-c', f'cat {word}']) == b'GIF89a'


@pytest.mark.parametrize('name', ('-', '/dev/stdout', '/dev/fd/1'))
def test_the_report_stays_out_of_a_capture_on_standard_output(name):
    report = decode(GOOD)
    command = [PROGRAM, 'decode', 'in', '-o', name]
    piped = subprocess.run(command, capture_output=True, check=True)
    assert (piped.stdout, piped.stderr.decode()) == (OUT.read_bytes(), report)
    with open('redirected', 'wb') as file:
        subprocess.run(command, stdout=file, stderr=subprocess.DEVNULL)
    assert pathlib.Path('redirected').read_bytes() == OUT.read_bytes()


def test_a_full_disk_is_named_whatever_the_size():
    large = pcap(PPP_WITH_WAY, [b'\1\0\x31' + bytes(60000)] * 160)
    assert 'No space left' in pppcomp('decode in -o /dev/full', large, 1)[1]
    assert estimate(GOOD)['packets'] == 6
    with open('/dev/full', 'wb') as full:
        result = subprocess.run([PROGRAM, 'estimate', 'in'], stdout=full,
                                stderr=subprocess.PIPE)
    assert result.returncode == 1 and b'No space left' in result.stderr


def test_a_failed_decode_leaves_the_output_as_it_was():
    OUT.write_bytes(b'precious')
    for file in (b'', b'GIF89a', pcap(RAW, [b'\x45']), GOOD[:-6]):
        errors = pppcomp('decode in -o out', file, 1)[1]
        assert OUT.read_bytes() == b'precious'
        assert sorted(os.listdir()) == ['in', 'out']
    assert 'out is left as it was; give -o a new name' in errors
    decode(pcap(RAW, [b'\x45']), 1)
    assert os.listdir() == ['in']


def test_an_interrupted_decode_leaves_nothing_behind():
    OUT.write_bytes(b'precious')
    with subprocess.Popen([PROGRAM, 'decode', '-', '-o', 'out'],
                          stdin=subprocess.PIPE) as child:
        # More than a pipe holds, so it is writing by the time this returns.
        child.stdin.write(pcap(PPP_WITH_WAY, [b'\1\0\x31' + bytes(9999)] * 30))
        child.stdin.flush()
        assert len(os.listdir()) == 2
        child.terminate()
        child.wait()
    assert os.listdir() == ['out'] and OUT.read_bytes() == b'precious'


def test_a_good_decode_replaces_the_file_behind_a_link_and_keeps_its_mode():
    OUT.write_bytes(b'old')
    OUT.chmod(0o640)
    os.symlink('out', 'link')
    pppcomp('decode in -o link', GOOD)
    assert os.path.islink('link') and OUT.stat().st_mode & 0o777 == 0o640
    assert OUT.read_bytes().startswith(b'\xd4\xc3\xb2\xa1')
