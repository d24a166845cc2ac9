# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""PPP in HDLC-like framing (RFC 1662)."""
import binascii
from dataclasses import dataclass, field, replace

IP, IPV6, VJ_COMPRESSED, COMPRESSED = 0x21, 0x57, 0x2d, 0xfd
MULTILINK, COMMAND = 0x3d, 0x80fb
IPCP, CCP, LCP = 0x8021, 0x80fd, 0xc021
REQUEST, ACK, NAK, REJECT, TERMINATE, TERMINATE_ACK = 1, 2, 3, 4, 5, 6
CODE_REJECT, PROTOCOL_REJECT, ECHO, ECHO_REPLY, DISCARD = 7, 8, 9, 10, 11
RESET, RESET_ACK = 14, 15
INVITATION = 0xcc  # The identifier that draws our plugin's greeting.

_MIRROR = bytes(int(f'{octet:08b}'[::-1], 2) for octet in range(256))


@dataclass
class Frame:
    protocol: int
    data: bytes
    shortened: bool = False  # The protocol came in one octet.
    time: float = field(default=0, compare=False)  # When it had been sent.
    lost: bool = field(default=False, compare=False)
    repeated: bool = field(default=False, compare=False)
    late: bool = field(default=False, compare=False)  # The next overtook it.

    @property
    def size(self) -> int:
        """As the statistics count it."""
        return 2 + len(self.data)

    @property
    def negotiates(self) -> bool:
        """The echoes and rejects that LCP sends for CCP's sake do not."""
        return self.protocol >= 0x8000 and \
            (self.protocol != LCP or self.data[:1] <= bytes([TERMINATE_ACK]))

    def is_ccp(self, code: int) -> bool:
        return self.protocol == CCP and self.data[0] == code

    def inner(self) -> 'Frame':
        """The start of the packet, if this is a bundle's first fragment."""
        if self.protocol != MULTILINK or not self.data[0] & 0x80:
            return self
        return replace(parse(self.data[4:]), time=self.time, lost=self.lost,
                       repeated=self.repeated, late=self.late)


def parse(raw: bytes) -> Frame:
    """Takes a packet from its protocol on."""
    width = 1 if raw[:1] and raw[0] & 1 else 2
    return Frame(int.from_bytes(raw[:width], 'big'), raw[width:], width == 1)


def reassemble(frames: list[Frame]) -> list[Frame]:
    """The packets that one end sent on all its lines, in order of time."""
    def number(fragment: Frame) -> int:
        return int.from_bytes(fragment.data[1:4], 'big')

    fragments = {number(f): f for f in frames if f.protocol == MULTILINK}
    packets = []
    for frame in frames:
        if (packet := frame.inner()) is not frame:
            while not frame.data[0] & 0x40 and number(frame) + 1 in fragments:
                frame = fragments[number(frame) + 1]
                packet.data += frame.data[4:]
                packet.lost |= frame.lost
                packet.late |= frame.late
        if packet.protocol != MULTILINK:
            packets.append(packet)
    return sorted(packets, key=lambda packet: packet.time)


def control(protocol: int, code: int, ident: int, data: bytes = b'') -> Frame:
    length = (4 + len(data)).to_bytes(2, 'big')
    return Frame(protocol, bytes([code, ident]) + length + data)


def echo_reply(request: Frame) -> Frame:
    """From a peer that has no magic number."""
    return control(LCP, ECHO_REPLY, request.data[1],
                   bytes(4) + request.data[8:])


def fcs(data: bytes) -> bytes:
    crc = binascii.crc_hqx(data.translate(_MIRROR), 0xffff) ^ 0xffff
    return crc.to_bytes(2, 'big').translate(_MIRROR)


def encode(frame: Frame, escape_controls: bool = True) -> bytes:
    raw = b'\xff\x03' + frame.protocol.to_bytes(2, 'big') + frame.data
    raw += fcs(raw)
    for octet in (0x7d, 0x7e, *range(0x20 * escape_controls)):
        raw = raw.replace(bytes([octet]), bytes([0x7d, octet ^ 0x20]))
    return b'\x7e' + raw + b'\x7e'


def decode(escaped: bytes) -> Frame:
    """Takes what lies between two flags."""
    first, *pieces = escaped.split(b'\x7d')
    raw = first + b''.join(bytes([p[0] ^ 0x20]) + p[1:] for p in pieces if p)
    return parse(raw[:-2].removeprefix(b'\xff\x03'))


class Splitter:
    """Cuts a stream at its flags."""

    def __init__(self) -> None:
        self._rest = b''

    def feed(self, data: bytes) -> list[bytes]:
        *whole, self._rest = (self._rest + data).split(b'\x7e')
        return [escaped for escaped in whole if escaped]
