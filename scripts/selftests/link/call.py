# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Plays a scenario, with numbered datagrams going both ways throughout."""
import bisect
import contextlib
import functools
import random
import socket
import time
from dataclasses import dataclass

import events
import hdlc
from device import Device
from faults import Stage
from quirks import QUIRKS
from hdlc import Frame
from line import Filter, Line
from link import multilink
from peer import PORT
from router import PLUGIN, Router, drain
from scenario import NO_CCP, OURS, STOCK, Scenario

_HEADERS = 28  # IP and UDP.
_CALM_PERIOD, _CALM_SIZE = 5, 160


@dataclass
class Probe:
    side: int  # That sent it.
    time: float
    payload: bytes
    routed: bool  # IP was up at the sender.
    arrived: bool = False


def _any_of(filters: list[Filter]) -> Filter:
    return lambda frame: any([each(frame) for each in filters])


class Call:
    """Until `calm` the probes are of every size, and some are noise.  After
    it they are few, and all compress.  Times count from `start`."""

    def __init__(self, scenario: Scenario, calm: float, control: bool) -> None:
        self.scenario, self._calm, self._control = scenario, calm, control
        self.probes: list[Probe] = []
        self.strays: list[bytes] = []  # What arrived and was never sent.
        self.stage = Stage(
            [Line(scenario.model) for _ in range(1 + scenario.bundle)],
            [], ([], []), ([], []))
        for side in (0, 1):
            for wire in self.stage.wires(side):
                wire.loses = _any_of(self.stage.losses[side])
                wire.repeats = _any_of(self.stage.repeats[side])
        quirk = QUIRKS.get(scenario.peer)
        self._routers = [Router(side) for side in range(1 if quirk else 2)]
        self._udp = [each.sink(socket.SOCK_DGRAM) for each in self._routers]
        for each in self._udp:
            each.bind(('', PORT))
        self._dice = random.Random(scenario.model.seed)
        self._sent: dict[tuple[int, bytes], Probe] = {}
        self._over = False

        self.start = events.now()
        self.device = Device(
            self.stage.lines[0].ends[1], quirk, scenario.model.restart,
            scenario.mrus[1], scenario.mrus[0]) if quirk else None
        self._dial(0)
        if scenario.bundle:
            self._at(scenario.settled, lambda: self._dial(1))
        for fault in scenario.faults:
            self._at(fault.at, functools.partial(fault.strike, self.stage))
        self._at(1, lambda: self._send_probes(1))

    def _at(self, when: float, callback: events.Callback) -> None:
        events.at(self.start + when, callback)

    def _options(self, side: int) -> str:
        scenario = self.scenario
        options = f'{scenario.model.options} {scenario.options} noipv6'
        options += f' mru {scenario.mrus[side]} mtu 3000'
        # No outage ends the call, with CCP or without.
        options += ' lcp-max-configure 999 ipcp-max-configure 999'
        if scenario.mrru and (scenario.bundle or not side):
            options += f' {multilink(side)} mrru {scenario.mrru}'
        kind = scenario.peer if side else OURS
        if self._control or kind == NO_CCP:
            return f'{options} noccp'
        return f'{options} {PLUGIN * (kind != STOCK)} {scenario.modes[side]}'

    def _dial(self, line: int) -> None:
        for side, router in enumerate(self._routers):
            self.stage.pppds.append(router.start(
                f'{self.stage.lines[line].ends[side].path} '
                f'{self._options(side)}'))

    def _send_probes(self, when: float) -> None:
        if self._over:
            return
        calm = when >= self._calm
        for side in (0, 1):
            self._send(side, when, *((_CALM_SIZE, True) if calm
                                     else self._draw_probe(side)))
        when += _CALM_PERIOD if calm else \
            self.scenario.period * self._dice.uniform(0.8, 1.2)
        self._at(when, lambda: self._send_probes(when))

    def _draw_probe(self, side: int) -> tuple[int, bool]:
        """Its size, and whether it compresses.  None fills the line."""
        scenario = self.scenario
        # pppd keeps its MTU within its own MRU too.
        largest = scenario.mrru if scenario.bundle else \
            scenario.mrus[0] if side and self.device else min(scenario.mrus)
        room = int(min(largest, scenario.model.rate / 20)) - _HEADERS
        kind = self._dice.random()
        return (room, kind < 0.1) if kind < 0.15 else (int(60 * kind), True)

    def _send(self, side: int, when: float, size: int, shrinks: bool) -> None:
        payload = b'%05d' % len(self.probes)
        payload += (b' pump %d level' % side * 300)[:max(size - 5, 0)] \
            if shrinks else self._dice.randbytes(size - 5)
        if side and self.device:
            routed = self.device.send_datagram(payload, shrinks)
        else:
            routed = False
            with contextlib.suppress(OSError):
                self._udp[side].sendto(
                    payload, (self._routers[side].peer, PORT))
                routed = True
        self.probes.append(Probe(side, when, payload, routed))
        self._sent[side, payload] = self.probes[-1]

    def run_until(self, when: float) -> None:
        time.sleep(max(self.start + when - events.now(), 0))
        events.check()
        for side, sink in enumerate(self._udp):
            for payload in drain(sink):
                self._note(1 - side, payload)
        while self.device and self.device.received:
            self._note(0, self.device.received.pop())

    def _note(self, side: int, payload: bytes) -> None:
        if probe := self._sent.get((side, payload)):
            probe.arrived = True
        else:
            self.strays.append(payload)

    def frames(self, side: int) -> list[Frame]:
        return [frame for wire in self.stage.wires(side)
                for frame in wire.frames]

    def never_sent(self, side: int) -> list[Probe]:
        """The probes that had a route, and did not reach the line."""
        probes = [probe for probe in self.probes if probe.side == side]
        times = [self.start + probe.time for probe in probes]
        sent = {bisect.bisect(times, frame.time) - 1
                for frame in self.frames(side)
                if frame.inner().protocol in (hdlc.IP, hdlc.COMPRESSED)}
        return [probe for index, probe in enumerate(probes)
                if probe.routed and not probe.arrived and index not in sent]

    def compresses(self, side: int, before: float) -> bool:
        """Whether the last calm probe before then shrank, and arrived."""
        probe = next(probe for probe in reversed(self.probes)
                     if probe.side == side and probe.time < before)
        sent = self.start + probe.time
        frames = [frame for wire in self.stage.wires(side)
                  for frame in wire.frames[-40:]
                  if sent <= frame.time < sent + _CALM_PERIOD - 0.1]
        return probe.arrived and probe.time >= self._calm and \
            sum(frame.size for frame in frames) < _CALM_SIZE + _HEADERS and \
            any(frame.inner().protocol == hdlc.COMPRESSED for frame in frames)

    def end(self) -> None:
        self._over = True
        for pppd in self.stage.pppds:
            pppd.kill()
        for line in self.stage.lines:
            line.hang_up()
