# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Two routers with a real pppd each, and a PPPoE session between."""
import socket

import hdlc
from hdlc import Frame
from link import Routers
from router import drain

_SESSION = 0x8864
_HEADERS = 20  # Ethernet and PPPoE.


class Pppoe(Routers):
    def __init__(self, first: str, second: str | None = None,
                 mtu: int = 1500) -> None:
        super().__init__()
        self.routers[0].join('eth0', self.routers[1], 'eth1')
        for side, router in enumerate(self.routers):
            router.run(f'ip link set eth{side} mtu {mtu} '
                       f'address 02:00:00:00:00:0{side} up')
        self._taps = [router.sink(socket.SOCK_RAW, socket.AF_PACKET)
                      for router in self.routers]
        for side, tap in enumerate(self._taps):
            tap.bind((f'eth{side}', _SESSION))
        self.pppds = [router.start(
            f'plugin /opt/pppd/pppoe.so nic-eth{side} noipv6 {options} '
            f'rp_pppoe_sess 7:02:00:00:00:00:0{1 - side}')
            for side, (router, options)
            in enumerate(zip(self.routers, (first, second or first)))]

    def inject(self, frame: Frame) -> None:
        """As if side 0 had sent it."""
        self._taps[0].send(bytes.fromhex(
            f'020000000001 020000000000 {_SESSION:04x} 1100 0007 '
            f'{frame.size:04x} {frame.protocol:04x}') + frame.data)

    def take_frames(self, side: int = 0) -> list[Frame]:
        """What `side` has sent since the last call."""
        return [hdlc.parse(raw[_HEADERS:])
                for raw in drain(self._taps[1 - side])]
