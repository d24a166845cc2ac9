# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""What was seen of a call: all that a judge goes by.  Times are seconds from
its start, and pairs are by the side that sends."""
import bisect
import functools
from dataclasses import dataclass, field

import hdlc
from hdlc import Frame
from scenario import Scenario

CALM_PERIOD, CALM_SIZE = 5, 160
HEADERS = 28  # IP and UDP.


@dataclass
class Probe:
    side: int  # That sent it.
    time: float
    payload: bytes
    calm: bool  # Any method makes it shorter.
    routed: bool = False  # IP was up at the sender.
    # BSD-Compress ran on it with codes of 9 bits.  A packet or two fills that
    # dictionary, and the rest may then not shrink.
    tried: bool = False
    proven: bool = False  # That compressor has shortened some packet.
    arrived: int = 0  # How many times.
    frames: list[Frame] = field(default_factory=list)  # That it went in.

    @property
    def packet(self) -> Frame | None:
        """The start of it, if it reached the line."""
        return next((packet for packet in map(Frame.inner, self.frames)
                     if packet.protocol != hdlc.MULTILINK), None)

    @property
    def native(self) -> bool:
        return bool(self.packet and self.packet.protocol == hdlc.IP)

    @property
    def shrank(self) -> bool:
        return bool(self.packet) and not self.native and \
            sum(f.size for f in self.frames) < len(self.payload) + HEADERS


@dataclass
class Record:
    scenario: Scenario
    until: float  # What was sent before then has had the time to arrive.
    probes: list[Probe]
    packets: list[list[Frame]]  # Whole, even on a bundle.
    wrong: list[list[bytes]]  # What arrived and was never sent.
    polls: list[float]  # Those over TCP that were answered.
    shown: list[list[float]]  # When a scripted peer broke its word.
    reopened: list[float]  # When it negotiated again of its own accord.
    log: list[tuple[float, str]]  # Side 0's, as it came.
    crashed: bool

    def sent(self, side: int, since: float = 0) -> list[Probe]:
        return [probe for probe in self.probes
                if probe.side == side and probe.time >= since]

    def ccp(self, side: int, *codes: int) -> list[Frame]:
        return [packet for packet in self.packets[side]
                if packet.protocol == hdlc.CCP and
                (not codes or packet.data[0] in codes)]

    @functools.cached_property
    def _acks(self) -> list[list[Frame]]:
        return [self.ccp(side, hdlc.ACK) for side in (0, 1)]

    def agreed(self, side: int, when: float) -> bytes:
        """The options that this side had last agreed to send by."""
        acks = self._acks[side]
        index = bisect.bisect(acks, when, key=lambda ack: ack.time)
        return acks[index - 1].data[4:] if index else b''
