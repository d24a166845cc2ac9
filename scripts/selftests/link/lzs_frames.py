# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""RFC 1974's frames in every mode, for a scripted peer."""
import collections
import functools
import operator
from dataclasses import dataclass

import hdlc
from hdlc import COMPRESSED, Frame
from lzs import History

NONE, LCB, CRC, SEQUENCE, EXTENDED = range(5)
_FLUSHED, _COMPRESSED, _COUNT = 0x8000, 0x2000, 0xfff


@dataclass(frozen=True)
class Mode:
    histories: int = 1
    check: int = SEQUENCE

    @staticmethod
    def of(option: bytes) -> 'Mode | None':
        if len(option) != 5 or option[:2] != b'\x11\5':
            return None
        return Mode(int.from_bytes(option[2:4], 'big'), option[4])

    @property
    def option(self) -> bytes:
        return b'\x11\5%b%c' % (self.histories.to_bytes(2, 'big'), self.check)

    @property
    def number_size(self) -> int:
        return (self.histories > 1) + (self.histories > 255)


@dataclass(frozen=True)
class Dialect:
    """Where implementations differ."""
    first_number: int | None = None
    short_protocol: bool = False
    deletes_zeros: bool = False
    inserts_zero: bool = True
    always_keeps_history: bool = False
    passes_the_mru: bool = False  # With an uncompressed frame in mode 4.
    longest_match: int = 1 << 16
    complements_crc: bool = True

    def check_value(self, check: int, plain: bytes) -> bytes:
        if check == LCB:
            return bytes([functools.reduce(operator.xor, plain, 0xff)])
        if check != CRC:
            return b''
        return bytes(octet ^ (0 if self.complements_crc else 0xff)
                     for octet in hdlc.fcs(plain))


class Sender:
    """It uses the first history alone."""

    def __init__(self, mode: Mode, dialect: Dialect, mru: int) -> None:
        self.mode, self._dialect, self._mru = mode, dialect, mru
        self._history = History()
        self._number = int(mode.check != EXTENDED) \
            if dialect.first_number is None else dialect.first_number

    def reset(self) -> None:
        self._history.text = b''

    def frame(self, packet: bytes, shrinks: bool) -> Frame:
        """`packet` starts with a two-octet protocol."""
        mode, dialect = self.mode, self._dialect
        if not shrinks or not (mode.histories or dialect.always_keeps_history):
            self.reset()
        if mode.check == EXTENDED:
            return self._extended(packet, shrinks)
        if not shrinks:
            return hdlc.parse(packet)
        plain = packet[dialect.short_protocol:]
        header = b'\0\1'[2 - mode.number_size:]
        header += bytes([self._count() & 0xff]) if mode.check == SEQUENCE \
            else dialect.check_value(mode.check, plain)
        block = self._history.encode(plain)
        return Frame(COMPRESSED, header + (
            block.removesuffix(b'\0') if dialect.deletes_zeros else block))

    def _extended(self, packet: bytes, shrinks: bool) -> Frame:
        if not shrinks and 2 + len(packet) > self._mru and \
                not self._dialect.passes_the_mru:
            return hdlc.parse(packet)
        header = self._count() & _COUNT | shrinks * _COMPRESSED | \
            (not self._history.text) * _FLUSHED
        return Frame(COMPRESSED, header.to_bytes(2, 'big') + (
            self._history.encode(packet) if shrinks else packet))

    def _count(self) -> int:
        self._number += 1
        return self._number - 1


class Refused(Exception):
    """The frame is discarded, and this history needs a reset."""

    def __init__(self, number: int) -> None:
        self.number = number


class Receiver:
    def __init__(self, mode: Mode, dialect: Dialect) -> None:
        self.mode, self._dialect = mode, dialect
        self.stopped: set[int] = set()  # Histories that await a reset.
        self._histories: dict[int, History] = collections.defaultdict(History)
        self._expected: dict[int, int] = {}

    def packet(self, data: bytes) -> Frame:
        size = self.mode.number_size
        number = int.from_bytes(data[:size], 'big') if size else 1
        try:
            return hdlc.parse(self._decode(number, data[size:]))
        except ValueError:
            self._histories[number].text = b''
            if self.mode.histories:
                self.stopped.add(number)
            raise Refused(number) from None

    def _decode(self, number: int, data: bytes) -> bytes:
        check, dialect = self.mode.check, self._dialect
        history = self._histories[number]
        size = (0, 1, 2, 1, 2)[check]
        value, block = int.from_bytes(data[:size], 'big'), data[size:]
        gap = False
        if check >= SEQUENCE:
            gap = bool((value - self._expected.get(number, value)) &
                       (_COUNT if check == EXTENDED else 0xff))
            self._expected[number] = value + 1
        if not self.mode.histories or check == EXTENDED and value & _FLUSHED:
            history.text = b''
            self.stopped.discard(number)
        elif gap or number in self.stopped:
            raise ValueError('out of step')
        if check == EXTENDED and not value & _COMPRESSED:
            return block
        plain = history.decode(
            block + b'\0' * (dialect.inserts_zero and check != EXTENDED))
        if history.longest > dialect.longest_match or check < SEQUENCE and \
                data[:size] != dialect.check_value(check, plain):
            raise ValueError('bad data')
        return plain
