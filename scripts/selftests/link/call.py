# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Plays a scenario, and keeps a record of it."""
import contextlib
import functools
import random
import socket
import time

import events
import genl
import hdlc
from device import Device
from faults import Stage
from hdlc import Frame
from limits import SETTLING, grace
from line import Filter, Line
from link import multilink
from peer import PORT
from poller import Poller
from quirks import QUIRKS
from record import CALM_PERIOD, CALM_SIZE, HEADERS, Probe, Record
from router import PLUGIN, Router, drain
from scenario import NO_CCP, OURS, STOCK, Scenario

_WATCH = 20  # Seconds of every kind of probe, once packets are owed.
_AT_ONCE = 0.1  # Seconds from sending a probe until the line has taken it.
_SO_NO_CHECK = 11
_BSD_9 = '150329'


def _any_of(filters: list[Filter]) -> Filter:
    return lambda frame: any([each(frame) for each in filters])


def _bad_headers(router: Router) -> int:
    with router.entered(), open('/proc/thread-self/net/snmp') as table:
        counts = dict(zip(next(table).split(), next(table).split()))
    return int(counts['InHdrErrors'])


class Call:
    """Until `calm` the probes are of every size, and some are noise.  After
    it they are few, and all compress.  Times count from `start`."""

    def __init__(self, scenario: Scenario, control: bool) -> None:
        self.scenario, self._control = scenario, control
        traffic = scenario.traffic
        # From when there are no more faults, and there is traffic.
        self.in_use = scenario.healed
        if traffic.idle_from:
            self.in_use = max(self.in_use, traffic.idle_from) + SETTLING + \
                traffic.idle_for
        self.calm = max(self.in_use + grace(scenario), scenario.settled) + \
            max(_WATCH, 4 * traffic.pause)
        self.calm_period = max(CALM_PERIOD, traffic.pause)
        self.probes: list[Probe] = []
        self._latest: dict[int, Probe] = {}  # By side.
        self._sent: dict[tuple[int, bytes], Probe] = {}
        self._wrong: list[list[bytes]] = [[], []]
        self._log: list[tuple[float, str]] = []
        self._logged = self._answered = 0
        self._dice = random.Random(scenario.model.seed)
        self._over = False

        self.stage = Stage(
            [Line(scenario.model) for _ in range(1 + scenario.bundle)],
            [], ([], []), ([], []), ([], []))
        for side in (0, 1):
            self.stage.losses[side].append(functools.partial(self._see, side))
            for wire in self.stage.wires(side):
                wire.loses = _any_of(self.stage.losses[side])
                wire.repeats = _any_of(self.stage.repeats[side])
                wire.swaps = _any_of(self.stage.swaps[side])
        quirk = QUIRKS.get(scenario.peer)
        self.routers = [Router(side) for side in range(1 if quirk else 2)]
        self._udp = [each.sink(socket.SOCK_DGRAM) for each in self.routers]
        for each in self._udp:
            each.bind(('', PORT))
            # Or the checksum would hide a packet that was decoded wrongly.
            each.setsockopt(socket.SOL_SOCKET, _SO_NO_CHECK, 1)
        self._bsd: list[genl.Client] = []
        if 'bsdcomp 9' in ' '.join(scenario.modes):
            for router in self.routers:
                with router.entered():
                    self._bsd.append(genl.Client(genl.BSD))
        self.poller = Poller(*self.routers) if traffic.tcp else None

        self.start = events.now()
        self.device = Device(
            self.stage.lines[0].ends[1], quirk, scenario.model.restart,
            scenario.mrus[1], scenario.mrus[0], scenario.echoes) \
            if quirk else None
        self._dial(0)
        if scenario.bundle:
            self._at(scenario.settled, lambda: self._dial(1))
        for fault in scenario.faults:
            self._at(fault.at, functools.partial(fault.strike, self.stage))
        self._at(1, lambda: self._send_round(1, 1))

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
        for side, router in enumerate(self.routers):
            self.stage.pppds.append(router.start(
                f'{self.stage.lines[line].ends[side].path} '
                f'{self._options(side)}', self.scenario.model.seed))

    def _send_round(self, when: float, count: int) -> None:
        """A probe from each sender, and a poll."""
        if self._over:
            return
        scenario, traffic = self.scenario, self.scenario.traffic
        self._read_log(when)
        period = self.calm_period if when >= self.calm else \
            traffic.period * self._dice.uniform(0.8, 1.2)
        turn = period / 2 * scenario.half_duplex * (
            self._dice.random() if when < scenario.healed else 1)
        for side in traffic.senders:
            if side and turn:
                self._at(when + turn, lambda: self._send(1, when + turn))
            else:
                self._send(side, when)
        if self.poller:
            self._at(when + 0.4, functools.partial(self.poller.poll, when))
        then = when + period
        if traffic.pause and when < self.calm and not count % traffic.burst:
            then += traffic.pause
        if traffic.idle_from and traffic.idle_from <= then < self.in_use:
            then = self.in_use
        self._at(then, lambda: self._send_round(then, count + 1))

    def _draw_probe(self, side: int) -> tuple[int, bool]:
        """Its size, and whether it compresses.  None fills the line."""
        scenario = self.scenario
        # pppd keeps its MTU within its own MRU too.
        largest = scenario.mrru if scenario.bundle else \
            scenario.mrus[0] if side and self.device else min(scenario.mrus)
        room = int(min(largest, scenario.model.rate / 20)) - HEADERS
        kind = self._dice.random()
        return (room, kind < 0.1) if kind < 0.15 else (int(60 * kind), True)

    def _send(self, side: int, when: float) -> None:
        calm = when >= self.calm
        size, shrinks = (CALM_SIZE, True) if calm else self._draw_probe(side)
        payload = b'%05d' % len(self.probes)
        payload += (b' pump %d level' % side * 300)[:max(size - 5, 0)] \
            if shrinks else self._dice.randbytes(size - 5)
        if side and self.device and self.scenario.traffic.answering:
            if self._answered == self.device.heard:
                return
            self._answered = self.device.heard
        probe = Probe(side, when, payload, calm)
        self._latest[side] = self._sent[side, payload] = probe
        self.probes.append(probe)
        if side and self.device:
            probe.routed = self.device.send_datagram(payload, shrinks)
        else:
            _, before = self._bsd_9_packets(side)
            with contextlib.suppress(OSError):
                self._udp[side].sendto(
                    payload, (self.routers[side].peer, PORT))
                probe.routed = True
            shortened, given = self._bsd_9_packets(side)
            probe.tried, probe.proven = given > before, shortened > 0

    def _bsd_9_packets(self, side: int) -> tuple[int, int]:
        """How many a BSD-Compress compressor has shortened and been given, if
        it has codes of 9 bits and is not held."""
        for state in self._bsd[side].dump() if self._bsd else ():
            if state.transmit and not state.held and state.option == _BSD_9:
                return state.counters[2], state.counters[2] + state.counters[4]
        return 0, 0

    def _see(self, side: int, frame: Frame) -> None:
        probe = self._latest.get(side)
        if probe and events.now() < self.start + probe.time + _AT_ONCE and \
                frame.inner().protocol < 0x8000:
            probe.frames.append(frame)

    def _read_log(self, when: float) -> None:
        if news := self.stage.pppds[0].log_from(self._logged):
            self._logged += len(news)
            self._log.append((when, news))

    def run_until(self, when: float) -> None:
        """And on, until what was sent by then has had the time to arrive."""
        when += self.scenario.delay + 3
        time.sleep(max(self.start + when - events.now(), 0))
        events.check()
        for side, sink in enumerate(self._udp):
            for payload in drain(sink):
                self._note(1 - side, payload)
        while self.device and self.device.received:
            self._note(0, self.device.received.pop())

    def _note(self, side: int, payload: bytes) -> None:
        if probe := self._sent.get((side, payload)):
            probe.arrived += 1
        else:
            self._wrong[side].append(payload)

    def end(self, until: float) -> Record:
        self._over = True
        crashed = any((pppd.process.poll() or 0) < 0 or
                      'Fatal signal' in pppd.log for pppd in self.stage.pppds)
        for pppd in self.stage.pppds:
            pppd.kill()
        for line in self.stage.lines:
            line.hang_up()
        time.sleep(_AT_ONCE)
        for side, router in enumerate(self.routers):
            self._wrong[1 - side] += [b'an IP header'] * _bad_headers(router)
        if self.poller:
            self._wrong[1] += self.poller.wrong
        frames = [[frame for wire in self.stage.wires(side)
                   for frame in wire.frames] for side in (0, 1)]
        for frame in frames[0] + frames[1]:
            frame.time -= self.start
        ccp = self.device.ccp if self.device else None
        *shown, reopened = (
            [when - self.start for when in times]
            for times in ((*ccp.shown, ccp.reopened) if ccp else ([], [], [])))
        return Record(
            self.scenario, until, [p for p in self.probes if p.time < until],
            [hdlc.reassemble(each) for each in frames], self._wrong,
            self.poller.answered if self.poller else [], shown, reopened,
            self._log, crashed)
