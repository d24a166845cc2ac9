# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""A real pppd, and a peer that runs by itself, with no traffic but what the
test sends."""
import re
import socket
import time
from pathlib import Path

from device import Compression, Device
from hdlc import COMPRESSED
from line import Line, Model
from peer import PORT
from router import PLUGIN, Router, drain

READING = b'pump 7 level 312 ' * 8


class Outstation:
    def __init__(self, quirk: type[Compression] = Compression,
                 options: str = '') -> None:
        line = Line(Model(delay=0.1))
        self.wires = line.wires
        self.device = Device(line.ends[1], quirk, 3, 1500, 1500)
        self._router = Router()
        self._udp = self._router.sink(socket.SOCK_DGRAM)
        self._udp.bind(('', PORT))
        self.pppd = self._router.start(
            f'{line.ends[0].path} {PLUGIN} noipv6 {options}')

    def up(self, agreed: str = '') -> 'Outstation':
        self.pppd.wait_for('remote IP address')
        self.pppd.wait_for(agreed)
        time.sleep(1)  # For the peer to hear of it.
        return self

    def carries(self, side: int) -> bool:
        """Whether a datagram from pppd's side, 0, or from the peer arrives.
        This takes a second."""
        if side:
            self.device.send_datagram(READING, True)
        else:
            self._udp.sendto(READING, (self._router.peer, PORT))
        time.sleep(1)
        if side:
            return drain(self._udp) == [READING]
        arrived, self.device.received = self.device.received, []
        return arrived == [READING]

    def compresses(self, side: int) -> bool:
        """As carries(), and it must have shrunk on the line."""
        frames = self.wires[side].frames
        before = len(frames)
        return self.carries(side) and any(
            frame.protocol == COMPRESSED and frame.size < len(READING)
            for frame in frames[before:])

    def wakeups(self) -> int:
        """How often pppd has gone to sleep."""
        status = Path(f'/proc/{self.pppd.process.pid}/status').read_text()
        return int(re.findall(r'\nvoluntary_ctxt_switches:(.*)', status)[0])
