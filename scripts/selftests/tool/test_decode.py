# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Each method, VJ, and what the report says of a loss."""
import pathlib
import random
import zlib

import captures
import hdlc
import packets
import pytest
import senders
from captures import ETHERNET, PPP_WITH_WAY, marked, pcap, recording
from command import decode, pppcomp, tshark, written, written_ip
from hdlc import ACK, CCP, COMPRESSED, Frame, control
from senders import (Deflate, Lzs, Plain, compressed, conversation, datagrams,
                     transfer, with_vj)


def wireshark_shows():
    """Each UDP payload in the output, with its way."""
    return [(1 - int(way), bytes.fromhex(data))
            for way, data in tshark('udp', 'frame.p2p_dir', 'udp.payload')]


def payloads(numbers, missing=()):
    return [(way, senders.payload(way, number)) for number in numbers
            for way in (0, 1) if not (way and number in missing)]


def test_a_recording_with_a_loss_and_a_reset():
    report = decode(recording(conversation(8, lose=3, reset=6)))
    assert report.splitlines()[2:] == [
        'frame 9, sent: synchronisation lost in history 1: '
        'sequence number is out of order',
        '18 frames written: 13 decompressed, 2 left compressed']
    assert wireshark_shows() == payloads(range(1, 9), missing=(3, 4, 5))


def test_ppp_and_pppoe_captures():
    frames = conversation(3)
    pppcomp('decode - -o out', marked(frames))
    assert wireshark_shows() == payloads((1, 2, 3))

    two_sessions = [captures.pppoe(way, frame, session)
                    for way, frame in frames for session in (7, 8)]
    pppcomp('decode in -o out', captures.pcapng(ETHERNET, two_sessions))
    assert wireshark_shows()[::2] == payloads((1, 2, 3))


def test_bsd_frames_and_native_packets():
    # What the kernel's own bsd_comp makes of ab, twelve times.
    codes = bytes.fromhex('0000 10984c5028240e0d058441bf')
    frames = [control(CCP, ACK, 1, b'\x15\3\x2f'), Frame(COMPRESSED, codes),
              Frame(hdlc.IP, b'x'), Frame(COMPRESSED, b'\0\1\x10\xff'),
              control(CCP, hdlc.RESET_ACK, 2), Frame(COMPRESSED, codes)]
    report = decode(recording((0, f) for f in frames))
    assert 'frame 4, received: synchronisation lost: sequence' in report
    assert written().count((0, b'\0\x21' + b'ab' * 12)) == 2


@pytest.mark.parametrize('method', (Plain, Lzs, Deflate))
def test_vj_comes_out_as_plain_ip(method):
    traffic = transfer(30)
    report = decode(recording(compressed(with_vj(traffic), method)))
    assert written_ip() == traffic
    assert f'{len(traffic)} VJ headers rebuilt' in report


def test_wireshark_reads_our_vj_frames_as_we_do():
    """But for sequence numbers: Wireshark 4.0 advances an implied one by 20
    too many, so TCP's checksum vouches for those."""
    traffic = transfer(12)
    decode(marked(compressed(with_vj(traffic), Plain)))
    fields = 'ip.id', 'tcp.srcport', 'tcp.ack_raw', 'tcp.len'
    ours = tshark('tcp.checksum.status == 1', *fields)
    assert len(ours) == len(traffic)
    assert ours == tshark('tcp', *fields, file='in')


def test_no_wrong_header_is_rebuilt_after_a_missing_frame():
    traffic = transfer(30)
    talk = compressed(with_vj(traffic), Plain)
    del talk[4 + 3]
    report = decode(marked(talk))
    assert report.count('VJ header not rebuilt') == 1
    assert set(written_ip()) < set(traffic)
    other_connection = [each for each in traffic if each[1][23] == 1001 % 256]
    assert set(other_connection) < set(written_ip())


def test_deflate_remembers_native_packets_and_starts_again_at_a_reset():
    noise = (1, packets.ppp(packets.udp(random.Random(1).randbytes(900))))
    unusual = (1, b'\2\x81' + bytes(90))
    talk = compressed([noise, noise, unusual], Deflate)
    assert [f.protocol for _, f in talk[4:]] == [0x21, COMPRESSED, COMPRESSED]
    talk += [(1, Frame(COMPRESSED, b'\0\3\x07bad')), talk[-1],
             (1, control(CCP, hdlc.RESET_ACK, 2)),
             (1, Deflate().send(unusual[1]))]
    report = decode(marked(talk))
    assert 'frame 8, sent: synchronisation lost: code' in report
    assert '3 decompressed, 2 left' in report
    assert written()[4:7] == [noise, noise, unusual]
    assert written()[-1] == unusual


def test_a_deflate_frame_that_stops_short_or_runs_on_is_not_delivered():
    whole = Deflate().send(datagrams(1)[0][1])
    for frame in (Frame(COMPRESSED, whole.data[:-6]),
                  Deflate().send(b'\0\x21' + bytes(70000))):
        report = decode(marked(compressed([], Deflate) + [(1, frame)]), 1)
        assert '0 decompressed, 1 left' in report


def test_each_configure_ack_starts_its_direction_afresh():
    talk = compressed(datagrams(2), Deflate) * 2
    assert '8 decompressed, 0 left' in decode(marked(talk))


@pytest.mark.parametrize('option, name', (
    (b'\x1a\4\x78\1', 'Deflate'), (b'\x12\6\1\0\0\x40', 'MPPC or MPPE')),
    ids=('deflate with another check', 'mppe'))
def test_what_cannot_be_decoded_is_explained_once(option, name):
    report = decode(recording([(0, control(CCP, ACK, 1, option))] +
                              conversation(3)[2:]), 1)
    assert report.count(f'{name} was agreed') == 1
    assert report.count('Configure-Ack is not in the file') == 1
    assert '6 left compressed' in report


@pytest.mark.parametrize('method', (Plain, Lzs, Deflate))
def test_a_capture_begun_too_late_does_not_replace_the_output(method):
    output = pathlib.Path('out')
    output.write_bytes(b'precious')
    late = compressed(with_vj(transfer(30)), method)[-9:]
    errors = pppcomp('decode in -o out', marked(late), 1)[1]
    assert 'nothing could be decoded' in errors and 'new name' not in errors
    assert output.read_bytes() == b'precious'
    pppcomp('decode in -o out', marked(late + conversation(2)))
    assert written_ip()[-4:] == datagrams(2)


def test_line_noise_is_left_out_and_named():
    file = recording(conversation(2))
    report = decode(file[:5] + b'\1\0\x0aATDT 555\r\n' + file[5:])
    assert 'frame 2, sent: wrong FCS' in report
    assert '1 left out for a wrong FCS' in report
    assert '4 decompressed' in report


def test_a_frame_that_only_the_capture_lacks_is_not_blamed_on_the_link():
    talk = conversation(8, lose=3)
    report = decode(marked(talk))
    assert 'synchronisation lost' not in report
    assert 'frame 9, sent: cannot follow' in report and "capture's" in report

    request = (0, control(CCP, hdlc.RESET, 1, b'\0\1'))
    report = decode(marked(talk + [request]))
    assert 'frame 9, sent: synchronisation lost' in report
    assert 'capture' not in report

    much_later = talk + [(1, control(hdlc.LCP, hdlc.DISCARD, 1))] * 70 + \
        [(1, control(CCP, hdlc.RESET_ACK, 1))]
    assert "capture's" in decode(marked(much_later))


FCS = {'fcs-16': hdlc.fcs,
       'fcs-32': lambda data: zlib.crc32(data).to_bytes(4, 'little')}


@pytest.mark.parametrize('kind', FCS)
def test_a_kept_fcs_is_taken_off_and_checked(kind):
    frames = [bytes([way]) + captures.serial(frame) +
              FCS[kind](captures.serial(frame))
              for way, frame in compressed(datagrams(4), Deflate)]
    assert '8 decompressed, 0 left' in decode(pcap(PPP_WITH_WAY, frames))
    assert written_ip() == datagrams(4)

    frames[8] = frames[8][:9] + b'!' + frames[8][10:]
    report = decode(pcap(PPP_WITH_WAY, frames))
    assert 'frame 9, received: wrong FCS' in report
    assert 'frame 11 (10 in the output), received: synchronisation' in report


def test_a_frame_that_happens_to_end_in_an_fcs_keeps_it():
    lucky = b'\2\7some data'
    frames = [b'\1' + packet for _, packet in datagrams(4)]
    frames.insert(6, b'\1' + lucky + hdlc.fcs(lucky))
    assert 'FCS' not in decode(pcap(PPP_WITH_WAY, frames))
    assert [packet for _, packet in written()] == [f[1:] for f in frames]


def test_bad_files_keep_what_could_be_read():
    file = recording(conversation(3))
    report, errors = pppcomp('decode in -o out', file[:-6], 1)
    assert 'cut off after frame 7' in errors and '5 decompressed' in report
    assert wireshark_shows() == payloads((1, 2, 3))[:5]
    assert 'type 99' in pppcomp('decode in -o out', file + b'c', 1)[1]

    short = pcap(ETHERNET, [captures.pppoe(*f) for f in conversation(1)], 50)
    report, errors = pppcomp('decode in -o out', short, 1)
    assert 'frame 3, received: synchronisation lost in history 1: the snap' \
        in report and 'snap length' in errors
    assert 'no fault of the link' in report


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
