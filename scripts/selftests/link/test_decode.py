# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""pppcomp decode, on pppd's own recordings of a line that loses frames."""
import pathlib
import socket
import struct
import subprocess
import tempfile
import time

import pytest

from checks import is_data
from hdlc import ACK, COMPRESSED, REQUEST, RESET, RESET_ACK
from line import Model
from link import Link
from router import PLUGIN, drain, wait_until

ONE = bytes.fromhex('1105000103')
UDP_PAYLOAD = 1 + 2 + 2 + 28  # In the output: way, FF03, protocol, headers.


def decode(recording):
    """The report, and the readings that come out."""
    output = recording.with_suffix('.pcap')
    report = subprocess.run(['pppcomp', 'decode', recording, '-o', output],
                            check=True, capture_output=True, text=True).stdout
    rest, readings = memoryview(output.read_bytes())[24:], []
    while rest:
        size, = struct.unpack_from('<I', rest, 8)
        frame, rest = bytes(rest[16:16 + size]), rest[16 + size:]
        if frame[3:5] == b'\0\x21':
            readings.append(frame[UDP_PAYLOAD:])
    return report, readings


def crossing(wire, sent):
    """The readings that were compressed after the first reset, and before the
    Configure-Request behind it had come.  They are whole, but their receiver
    stopped its decompressor to make that request."""
    readings, found, is_reset = iter(sent), [], False
    for frame in wire.frames:
        if is_reset and frame.is_ccp(ACK):
            break
        is_reset |= frame.is_ccp(RESET_ACK)
        if frame.protocol <= COMPRESSED:
            reading = next(readings)
            if is_reset and is_data(frame):
                found.append(reading)
    return found


@pytest.mark.parametrize('request_is', ['prompt', 'late'])
def test_decode_follows_a_lossy_link_at_both_ends(request_is):
    folder = pathlib.Path(tempfile.mkdtemp())
    link = Link(*(f'{PLUGIN} noipv6 record {folder}/{side}.rec'
                  for side in (0, 1)), Model(delay=0.1)).up()
    forth, back = link.wires
    sink = link.routers[1].sink(socket.SOCK_DGRAM)
    sink.bind(('', 0))
    source = link.routers[0].socket(socket.SOCK_DGRAM)
    source.connect((link.routers[1].address, sink.getsockname()[1]))
    sent = []

    def send(count, burst=1):
        for _ in range(count):
            for _ in range(burst):
                sent.append(b'pump 7, reading %05d; ' % len(sent) * 3)
                source.send(sent[-1])
            time.sleep(0.05)

    def agreed():
        return forth.ccp(ACK)[-1]

    send(10)
    forth.lose_next(is_data)
    if request_is == 'late':
        back.hold_up(REQUEST, 0.08)
    send(40)
    back.loses = lambda frame: False
    many = agreed()[3]
    assert many >= 16
    resets = len(back.ccp(RESET))
    for _ in range(3):
        forth.lose_next(is_data)
        send(many + 5)
    assert len(back.ccp(RESET)) >= resets + 3
    wait_until(lambda: send(1, 8) or agreed() == ONE, 'one history')
    time.sleep(2)
    send(10)
    time.sleep(1)
    assert all(map(is_data, forth.frames[-10:]))
    delivered = drain(sink)
    assert delivered[-10:] == sent[-10:]
    for pppd in link.pppds:
        pppd.stop()

    report, readings = decode(folder / '0.rec')
    assert readings == sent
    assert ' 0 left compressed' in report and 'gap' not in report

    report, readings = decode(folder / '1.rec')
    crossed = crossing(forth, sent)
    assert crossed or request_is == 'prompt'
    assert readings == sorted(delivered + crossed)
    assert report.count('synchronisation lost') == 1
    assert f'received: Stac LZS (histories {many}, check mode 3)' in report
    assert '\n3 decompressed after a gap' in report
