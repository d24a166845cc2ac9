# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Ethernet between two routers, on which PPP can be watched and lost, whether
it is in PPPoE, L2TP or PPTP."""
import fcntl
import os
import socket
import struct

import events
import hdlc
from hdlc import Frame
from router import Router

ADDRESSES = ('198.51.100.1', '198.51.100.2')
_DELAY = 0.01
_TUNSETIFF, _TAP_WITHOUT_HEADER = 0x400454ca, 0x1002


def _in_l2tp(packet: bytes) -> bytes:
    """RFC 2661: the flags tell of control, a length and sequence numbers."""
    flags = packet[0]
    if flags & 0x80:
        return b''
    return packet[6 + 2 * bool(flags & 0x40) + 4 * bool(flags & 0x08):]


def _in_gre(packet: bytes) -> bytes:
    """RFC 2637: a payload has a sequence number, and may have an Ack."""
    return packet[12 + 4 * bool(packet[1] & 0x80):]


def _ppp_in(ethernet: bytes) -> bytes:
    kind, packet = ethernet[12:14].hex(), ethernet[14:]
    if kind == '8864':
        return packet[6:]
    if kind == '0800' and packet[9] == socket.IPPROTO_UDP:
        return _in_l2tp(packet[28:])
    if kind == '0800' and packet[9] == socket.IPPROTO_GRE:
        return _in_gre(packet[20:])
    return b''


class Port:
    """A router's eth0, and what it sends."""

    def __init__(self, router: Router, address: str) -> None:
        self.frames: list[Frame] = []
        self.to_lose = 0  # So many of the next compressed frames.
        with router.entered():
            self._tap = os.open('/dev/net/tun', os.O_RDWR)
        fcntl.ioctl(self._tap, _TUNSETIFF,
                    struct.pack('16sH22x', b'eth0', _TAP_WITHOUT_HEADER))
        router.run(f'ip addr add {address}/24 dev eth0 && ip link set eth0 up')

    def lead_to(self, other: 'Port') -> None:
        events.watch(self._tap, lambda: self._carry(other))

    def _carry(self, other: 'Port') -> None:
        ethernet = os.read(self._tap, 1 << 16)
        if ppp := _ppp_in(ethernet):
            self.frames.append(hdlc.parse(ppp.removeprefix(b'\xff\x03')))
            if self.to_lose and self.frames[-1].protocol == hdlc.COMPRESSED:
                self.to_lose -= 1
                return
        events.after(_DELAY, lambda: os.write(other._tap, ethernet))


def lay(routers: tuple[Router, Router]) -> tuple[Port, Port]:
    first, second = map(Port, routers, ADDRESSES)
    first.lead_to(second)
    second.lead_to(first)
    return first, second
