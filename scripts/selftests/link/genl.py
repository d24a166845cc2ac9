# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""The modules' control channel, as a process other than pppd sees it."""
import os
import socket
import struct
import sys
from collections.abc import Iterator
from dataclasses import dataclass

LZS, BSD = 'pppcomp_lzs', 'pppcomp_bsd'

_NETLINK_GENERIC = 16
_REQUEST, _ACK, _DUMP = 1, 4, 0x300
_ERROR, _DONE, _CONTROLLER = 2, 3, 16
_GET_FAMILY, _FAMILY_ID, _FAMILY_NAME = 3, 1, 2
_GET, _SET = 1, 2
_TRANSMIT, _HELD, _UNIT, _OPTION, _FIRST_COUNTER = 2, 3, 4, 5, 6

Attributes = dict[int, bytes]


@dataclass
class State:
    transmit: bool
    held: bool
    unit: int | None
    option: str
    counters: list[int]  # In the order of struct pppcomp_stats.


def _number(value: bytes) -> int:
    return int.from_bytes(value, sys.byteorder)


def _split(data: bytes, header: str) -> Iterator[tuple[int, bytes]]:
    """Messages and attributes alike start with a length and a type."""
    while data:
        length, kind = struct.unpack_from(header, data)
        yield kind, data[struct.calcsize(header):length]
        data = data[length + -length % 4:]


class Client:
    """It is in the network namespace of the thread that makes it."""

    def __init__(self, family: str) -> None:
        self.socket = socket.socket(socket.AF_NETLINK, socket.SOCK_RAW,
                                    _NETLINK_GENERIC)
        self._family = _CONTROLLER
        found, = self._ask(_GET_FAMILY, _ACK,
                           {_FAMILY_NAME: family.encode() + b'\0'})
        self._family = _number(found[_FAMILY_ID])

    def _ask(self, command: int, flags: int,
             attributes: Attributes) -> list[Attributes]:
        body = struct.pack('BBH', command, 1, 0)
        for kind, value in attributes.items():
            body += struct.pack('HH', 4 + len(value), kind) + value
            body += bytes(-len(body) % 4)
        self.socket.send(struct.pack('IHH8x', 16 + len(body), self._family,
                                     _REQUEST | flags) + body)
        answers: list[Attributes] = []
        while True:
            for kind, body in _split(self.socket.recv(1 << 16), 'IH10x'):
                if kind not in (_ERROR, _DONE):
                    answers.append(dict(_split(body[4:], 'HH')))
                elif error := -struct.unpack_from('i', body)[0]:
                    raise OSError(error, os.strerror(error))
                else:
                    return answers

    def hold(self) -> None:
        self._ask(_SET, _ACK, {_HELD: b'\1'})

    def dump(self) -> list[State]:
        """Decompressors come first."""
        return sorted((State(
            found[_TRANSMIT] == b'\1', found[_HELD] == b'\1',
            _number(found[_UNIT]) if _UNIT in found else None,
            found[_OPTION].hex(),
            [_number(found[_FIRST_COUNTER + n]) for n in range(5)])
            for found in self._ask(_GET, _DUMP, {})),
            key=lambda state: state.transmit)
