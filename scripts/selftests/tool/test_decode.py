# SPDX-License-Identifier: GPL-2.0-only OR MIT
import subprocess

import captures
import hdlc
from captures import ETHERNET, PPP_WITH_WAY, conversation, pcap, recording
from command import pppcomp


def wireshark_shows():
    """Each UDP payload in the output, with its way."""
    rows = subprocess.run(
        'tshark -n -r out -Y udp -T fields -e frame.p2p_dir -e udp.payload',
        shell=True, check=True, capture_output=True, text=True).stdout
    return [(1 - int(way), bytes.fromhex(data))
            for way, data in map(str.split, rows.splitlines())]


def packets(numbers, missing=()):
    return [(way, captures.payload(way, number)) for number in numbers
            for way in (0, 1) if not (way and number in missing)]


def test_a_recording_with_a_loss_and_a_reset():
    file = recording(conversation(8, lose=3, reset=6))
    report = pppcomp('decode in -o out', file)[0]
    assert report.splitlines()[2:] == [
        'frame 9, sent: synchronisation lost in history 1: '
        'sequence number is out of order',
        '18 frames written: 13 decompressed, 2 left compressed']
    assert wireshark_shows() == packets(range(1, 9), missing=(3, 4, 5))


def test_ppp_and_pppoe_captures():
    frames = conversation(3)
    pppcomp('decode - -o out', pcap(
        PPP_WITH_WAY, [bytes([way]) + captures.raw(f) for way, f in frames]))
    assert wireshark_shows() == packets((1, 2, 3))

    two_sessions = [captures.pppoe(way, frame, session)
                    for way, frame in frames for session in (7, 8)]
    pppcomp('decode in -o out', captures.pcapng(ETHERNET, two_sessions))
    assert wireshark_shows()[::2] == packets((1, 2, 3))


def test_bsd_frames_and_native_packets():
    # What the kernel's own bsd_comp makes of ab, twelve times.
    codes = bytes.fromhex('0000 10984c5028240e0d058441bf')
    frames = [hdlc.control(hdlc.CCP, hdlc.ACK, 1, b'\x15\3\x2f'),
              hdlc.Frame(hdlc.COMPRESSED, codes), hdlc.Frame(hdlc.IP, b'x'),
              hdlc.Frame(hdlc.COMPRESSED, b'\0\1\x10\xff'),
              hdlc.control(hdlc.CCP, hdlc.RESET_ACK, 2),
              hdlc.Frame(hdlc.COMPRESSED, codes)]
    report = pppcomp('decode in -o out', recording((0, f) for f in frames))[0]
    assert 'frame 4, received: synchronisation lost: sequence' in report
    with open('out', 'rb') as output:
        assert output.read().count(b'\0\x21' + b'ab' * 12) == 2


def test_what_cannot_be_decoded_is_explained_once():
    frames = conversation(3)
    deflate = (0, hdlc.control(hdlc.CCP, hdlc.ACK, 1, b'\x1a\4\x78\0'))
    report = pppcomp('decode in -o out', recording([deflate] + frames[2:]))[0]
    assert report.count('Deflate was agreed') == 1
    assert report.count('Configure-Ack is not in the file') == 1
    assert '6 left compressed' in report


def test_line_noise_is_left_out():
    file = recording(conversation(2))
    noisy = file[:5] + b'\1\0\x0aATDT 555\r\n' + file[5:]
    report = pppcomp('decode in -o out', noisy)[0]
    assert '1 left out for a wrong FCS' in report
    assert '4 decompressed' in report


def test_bad_files_keep_what_could_be_read():
    file = recording(conversation(3))
    report, errors = pppcomp('decode in -o out', file[:-6], 1)
    assert 'cut off after frame 7' in errors and '5 decompressed' in report
    assert wireshark_shows() == packets((1, 2, 3))[:5]
    assert 'type 99' in pppcomp('decode in -o out', file + b'c', 1)[1]

    short = pcap(ETHERNET, [captures.pppoe(*f) for f in conversation(1)], 50)
    report, errors = pppcomp('decode in -o out', short, 1)
    assert 'frame 3, received: synchronisation lost in history 1: the snap' \
        in report and 'snap length' in errors


def test_files_that_are_of_no_use():
    good = recording(conversation(1))
    for arguments, file, cause in (
            ('-o out', b'', 'is empty'),
            ('-o out', b'GIF89a', 'not a pppd recording'),
            ('-o out', pcap(captures.RAW, [b'\x45']), 'no PPP frames'),
            ('-o in', good, 'destroy the input'),
            ('-o no/out', good, 'No such file'),
            ('-o /dev/full', good, 'No space')):
        assert cause in pppcomp(f'decode in {arguments}', file, 1)[1]
