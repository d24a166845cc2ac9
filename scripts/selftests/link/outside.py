# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""What other plugins and other pppd do behind our plugin's back."""
import contextlib
import ctypes
import fcntl
import os
import struct
from collections.abc import Iterator

from router import Pppd, Router

CCP_UP = 0x80

_DYNAMIC_SYMBOLS = 11
_NEW_UNIT, _ATTACH = 0xc004743e, 0x4004743d
_GET_FLAGS, _SET_FLAGS, _SET_COMPRESS = 0x8004745a, 0x40047459, 0x4010744d


def _offset_of(program: str, name: str) -> int:
    """Of a symbol that a 64-bit program exports."""
    with open(program, 'rb') as file:
        image = file.read()
    start, size, count = struct.unpack_from('40xQ10xHH', image)
    sections = [struct.unpack_from('4xI16xQQI', image, start + size * n)
                for n in range(count)]
    _, start, size, names = next(section for section in sections
                                 if section[0] == _DYNAMIC_SYMBOLS)
    return int(next(
        value for at, value
        in struct.iter_unpack('I4xQ8x', image[start:start + size])
        if image.startswith(name.encode() + b'\0', sections[names][1] + at)))


def clear_snoop_hook(pppd: Pppd) -> None:
    """As sstp-client's plugin does, in some builds, when IP comes up."""
    process = f'/proc/{pppd.process.pid}'
    with open(f'{process}/maps') as maps:
        base = int(maps.readline().split('-')[0], 16)
    with open(f'{process}/mem', 'r+b', buffering=0) as memory:
        memory.seek(base + _offset_of(f'{process}/exe', 'snoop_recv_hook'))
        memory.write(bytes(8))


@contextlib.contextmanager
def _unit(router: Router, command: int, number: int) -> Iterator[int]:
    unit = os.open('/dev/ppp', os.O_RDWR)
    try:
        with router.entered():
            fcntl.ioctl(unit, command, struct.pack('i', number))
        yield unit
    finally:
        os.close(unit)


def clear_flag(router: Router, flag: int) -> bool:
    """As the pppd of a link that joins a bundle can, by writing back flags
    that it read too soon.  Does nothing, and says so, if it is not set."""
    with _unit(router, _ATTACH, 0) as unit:
        flags, = struct.unpack('i', fcntl.ioctl(unit, _GET_FLAGS, bytes(4)))
        if flags & flag:
            fcntl.ioctl(unit, _SET_FLAGS, struct.pack('i', flags & ~flag))
        return bool(flags & flag)


@contextlib.contextmanager
def bare_unit(router: Router, option: str) -> Iterator[None]:
    """A unit with a compressor, and with no channel or socket that would
    keep its namespace alive."""
    data = ctypes.create_string_buffer(bytes.fromhex(option))
    with _unit(router, _NEW_UNIT, -1) as unit:
        with router.entered():
            fcntl.ioctl(unit, _SET_COMPRESS, struct.pack(
                'PIi', ctypes.addressof(data), len(data) - 1, 1))
        yield
