# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""The sending ends of a link, from the RFCs and sharing nothing with
pppcomp.  Way 1 is sent."""
import struct
import zlib
from collections.abc import Callable

import hdlc
import lzs
import packets
from captures import Talk, raw
from hdlc import ACK, CCP, COMPRESSED, IPCP, LCP, REQUEST, Frame

Traffic = list[tuple[int, bytes]]  # Ways, and packets with their protocol.
MULTILINK = 0x3d


def frame_of(packet: bytes) -> Frame:
    return Frame(int.from_bytes(packet[:2], 'big'), packet[2:])


class Plain:
    option = b''

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        pass

    def send(self, packet: bytes) -> Frame:
        return frame_of(packet)


class Lzs(Plain):
    option = bytes.fromhex('1105000103')
    _number = 0

    def reset(self) -> None:
        self._history = lzs.History()

    def check(self, packet: bytes) -> int:
        self._number += 1
        return self._number % 256

    def send(self, packet: bytes) -> Frame:
        return Frame(COMPRESSED, bytes([self.check(packet)]) +
                     self._history.encode(packet))


class LzsWithLcb(Lzs):
    option = bytes.fromhex('1105000101')

    def check(self, packet: bytes) -> int:
        lcb = 0xff
        for octet in packet:
            lcb ^= octet
        return lcb


class LzsInTurn(Plain):
    """A frame to each history, but the last."""

    def __init__(self, count: int) -> None:
        self.option = bytes([17, 5, 0, count, 3])
        self.histories = [Lzs() for _ in range(count - 1)]
        self._turn = 0

    def send(self, packet: bytes) -> Frame:
        index = self._turn % len(self.histories)
        self._turn += 1
        return Frame(COMPRESSED, bytes([index + 1]) +
                     self.histories[index].send(packet).data)


class Deflate(Plain):
    option = bytes.fromhex('1a047800')

    def reset(self) -> None:
        self._stream = zlib.compressobj(wbits=-15)
        self._number = -1

    def send(self, packet: bytes) -> Frame:
        self._number += 1
        block = self._stream.compress(packet.removeprefix(b'\0')) + \
            self._stream.flush(zlib.Z_SYNC_FLUSH)
        frame = Frame(COMPRESSED, struct.pack('!H', self._number) + block[:-4])
        return frame if frame.size < len(packet) else frame_of(packet)


class Vj:
    """For segments without options.  It names the slot when that changes,
    and of the two special masks uses the one for one-way data."""

    def __init__(self) -> None:
        self._last: dict[bytes, bytes] = {}
        self._slot = -1

    def send(self, packet: bytes) -> bytes:
        now, port = packet[2:], packet[22:24]
        before, self._last[port] = self._last.get(port), now
        slot, last_slot = list(self._last).index(port), self._slot
        self._slot = slot
        if before is None:
            return b'\0\x2f' + now[:9] + bytes([slot]) + now[10:]

        def change(at: int, size: int) -> int:
            new, old = (int.from_bytes(each[at:at + size], 'big')
                        for each in (now, before or b''))
            return (new - old) % (1 << 8 * size)

        fields = {bit: value for bit, value in (
            (2, change(34, 2)), (4, change(28, 4)), (8, change(24, 4)))
            if value}
        mask = 0x10 if now[33] & 8 else 0
        if fields == {8: len(before) - 40}:
            mask, fields = mask | 15, {}
        if change(4, 2) != 1:
            fields[0x20] = change(4, 2)
        mask |= sum(fields)
        start = [mask] if slot == last_slot else [mask | 0x40, slot]
        return b'\0\x2d' + bytes(start) + now[36:38] + b''.join(
            value.to_bytes(1 if 0 < value < 256 else 3, 'big')
            for value in fields.values()) + now[40:]


def payload(way: int, number: int) -> bytes:
    return b'way %d, packet %d; ' % (way, number) * 9


def datagrams(count: int) -> Traffic:
    """Numbered from 1, and in turn."""
    return [(way, packets.ppp(packets.udp(payload(way, number),
                                          packets.between(way))))
            for number in range(1, count + 1) for way in (0, 1)]


def transfer(count: int) -> Traffic:
    """Two TCP connections send in bursts, and are acknowledged."""
    traffic, sent = [], {1000: 0, 1001: 0}
    for number in range(count):
        port, data = 1000 + number // 5 % 2, payload(1, number) * 2
        traffic.append((1, packets.tcp(data, sent[port], 1, packets.HOSTS,
                                       number, port, flags=0x18)))
        sent[port] += len(data)
        if number % 3:
            traffic.append((0, packets.tcp(b'', 1, sent[port],
                                           packets.between(0), number, port,
                                           window=900 - number)))
    return [(way, packets.ppp(datagram)) for way, datagram in traffic]


def with_vj(traffic: Traffic) -> Traffic:
    ends = Vj(), Vj()
    return [(way, ends[way].send(packet)) for way, packet in traffic]


def negotiation(protocol: int, wants: Callable[[int], bytes]) -> Talk:
    """Each way asks for what it `wants`, and the other grants it."""
    return [(way, hdlc.control(protocol, REQUEST, 1, wants(way)))
            for way in (1, 0)] + \
        [(1 - way, hdlc.control(protocol, ACK, 1, wants(way)))
         for way in (1, 0)]


def link_up(options: Callable[[int], bytes] = lambda way: b'') -> Talk:
    return negotiation(LCP, lambda way: b'\5\6mag%d' % way + options(way)) + \
        negotiation(IPCP, lambda way: bytes([3, 6, 192, 0, 2, 2 - way]))


def compressed(traffic: Traffic, *methods: type[Plain]) -> Talk:
    """CCP, and then the traffic.  One method serves for both ways."""
    ends = methods[0](), methods[-1]()
    return negotiation(CCP, lambda way: ends[1 - way].option) + \
        [(way, ends[way].send(packet)) for way, packet in traffic]


def conversation(count: int, lose: int = 0, reset: int = 0) -> Talk:
    """LZS both ways, from its Configure-Acks on.  The sender's packet `lose`
    is left out, and it acknowledges a reset before packet `reset`."""
    ends = Lzs(), Lzs()
    talk = [(way, hdlc.control(CCP, ACK, 1, Lzs.option)) for way in (0, 1)]
    for at, (way, packet) in enumerate(datagrams(count)):
        if (way, at // 2 + 1) == (0, reset):
            ends[1].reset()
            talk.append((1, hdlc.control(CCP, hdlc.RESET_ACK, 77, b'\0\1')))
        frame = ends[way].send(packet)
        if (way, at // 2 + 1) != (1, lose):
            talk.append((way, frame))
    return talk


def bundle_up(short: bool = False, name: bytes = b'a') -> Talk:
    """LCP for one link of a bundle."""
    return link_up(lambda way: b'\x11\4\5\xdc' + b'\x12\2' * short +
                   b'\x13\5\1' + name + bytes([way]))[:4]


def fragmented(talk: Talk, size: int, short: bool = False,
               first: int = 0) -> Talk:
    width, bits = (2, 12) if short else (4, 24)
    numbers, pieces = [first, first], []
    for way, frame in talk:
        data = raw(frame).removeprefix(b'\0')
        for at in range(0, len(data), size):
            flags = (at == 0) << 1 | (at + size >= len(data))
            header = flags << 8 * width - 2 | numbers[way] % (1 << bits)
            numbers[way] += 1
            pieces.append((way, Frame(MULTILINK, header.to_bytes(width, 'big')
                                      + data[at:at + size])))
    return pieces
