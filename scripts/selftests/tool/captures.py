# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Makes the files that pppcomp is tested on.  Way 1 is sent."""
import struct
from collections.abc import Iterable

import hdlc
import packets
from hdlc import Frame

ETHERNET, PPP, SERIAL, RAW, CISCO = 1, 9, 50, 101, 104
COOKED, PPP_WITH_WAY, COOKED2 = 113, 204, 276
MACS = (bytes.fromhex('020000000001'), bytes.fromhex('020000000002'))
ETHER = MACS[0] + MACS[1]
START = 1700000000
Talk = list[tuple[int, Frame]]


def pcap(link: int, frames: Iterable[bytes], snap: int = 262144,
         step: int = 10**6, order: str = '<', nano: bool = False,
         start: int = START) -> bytes:
    """The frames are `step` ticks apart."""
    magic, second = (0xa1b23c4d, 10**9) if nano else (0xa1b2c3d4, 10**6)
    return struct.pack(order + 'IHHQII', magic, 2, 4, 0, snap, link) + \
        b''.join(struct.pack(order + '4I', start + n * step // second,
                             n * step % second, len(f[:snap]), len(f)) +
                 f[:snap] for n, f in enumerate(frames))


def records(file: bytes) -> list[bytes]:
    """The frames of a little-endian pcap."""
    at, frames = 24, []
    while at < len(file):
        size = struct.unpack_from('<I', file, at + 8)[0]
        frames.append(file[at + 16:at + 16 + size])
        at += 16 + size
    return frames


class Section:
    """Makes the blocks of pcapng."""

    def __init__(self, order: str = '>') -> None:
        self._order = order
        self.header = self.block(
            0x0a0d0d0a, self.pack('IHHq', 0x1a2b3c4d, 1, 0, -1))

    def pack(self, layout: str, *values: int) -> bytes:
        return struct.pack(self._order + layout, *values)

    def block(self, kind: int, body: bytes) -> bytes:
        size = self.pack('I', 12 + len(_padded(body)))
        return self.pack('I', kind) + size + _padded(body) + size

    def option(self, code: int, value: bytes) -> bytes:
        return self.pack('HH', code, len(value)) + _padded(value)

    def interface(self, link: int, snap: int = 0,
                  options: bytes = b'') -> bytes:
        return self.block(1, self.pack('HHI', link, 0, snap) + options)

    def packet(self, frame: bytes, interface: int = 0, ticks: int = 0,
               flags: int = 0) -> bytes:
        return self.block(6, self.pack(
            '5I', interface, *divmod(ticks, 1 << 32), len(frame), len(frame)
        ) + _padded(frame) + (self.option(2, self.pack('I', flags))
                              if flags else b''))


def _padded(data: bytes) -> bytes:
    return data + bytes(-len(data) % 4)


def pcapng(link: int, frames: Iterable[bytes]) -> bytes:
    section = Section()
    return section.header + section.interface(link) + \
        b''.join(map(section.packet, frames))


def recording(frames: Iterable[tuple[int, Frame]],
              start: int = START) -> bytes:
    """pppd records what each read gave it, so frames span records."""
    file = b'\7' + struct.pack('!I', start)
    for way, frame in frames:
        line = hdlc.encode(frame)
        for piece in (line[:5], line[5:]):
            file += struct.pack('!BH', 2 - way, len(piece)) + piece + b'\6\5'
    return file


def raw(frame: Frame) -> bytes:
    return frame.protocol.to_bytes(2, 'big') + frame.data


def serial(frame: Frame) -> bytes:
    return b'\xff\3' + raw(frame)


def marked(talk: Talk) -> bytes:
    return pcap(PPP_WITH_WAY, [bytes([way]) + raw(f) for way, f in talk])


def unmarked(talk: Talk, link: int = SERIAL) -> bytes:
    return pcap(link, [serial(frame) for _, frame in talk])


def pppoe_body(frame: Frame, session: int = 7) -> bytes:
    return b'\x11\0' + struct.pack('!HH', session, frame.size) + raw(frame)


def pppoe(way: int, frame: Frame, session: int = 7) -> bytes:
    return MACS[way] + MACS[1 - way] + b'\x88\x64' + \
        pppoe_body(frame, session) + bytes(9)


def cooked(version: int, interface: int, way: int, body: bytes,
           kind: int = 0x0800, ppp: bool = False) -> bytes:
    """What tcpdump -i any shows."""
    hardware, sender = (512, b'') if ppp else (1, MACS[way])
    if version == COOKED:
        return struct.pack('!HHH8sH', 4 * way, hardware, len(sender), sender,
                           kind) + body
    return struct.pack('!H2xIHBB8s', kind, interface, hardware, 4 * way,
                       len(sender), sender) + body


def l2tp(way: int, frame: Frame, session: int = 0,
         long: bool = False, port: int = 1701) -> tuple[int, bytes]:
    """An IP protocol and its payload.  Each way has identifiers of its own.
    A long header has a length, sequence numbers and an offset."""
    message = struct.pack('!HH', 5 + way, 2 * session + way)
    if long:
        message += b'\0\1\0\2\0\3pad' + serial(frame)
        message = struct.pack('!HH', 0x4a02, 4 + len(message)) + message
    else:
        message = b'\0\2' + message + raw(frame)
    ports = (40000, port) if way else (port, 40000)
    return packets.UDP, packets.udp_header(message, ports) + message


def pptp(way: int, frame: Frame, session: int = 0,
         long: bool = False) -> tuple[int, bytes]:
    """The same.  A long header has an acknowledgement."""
    return packets.GRE, struct.pack(
        '!4HI', 0x3081 if long else 0x3001, 0x880b, frame.size,
        2 * session + way, 1) + bytes(4 * long) + raw(frame)
