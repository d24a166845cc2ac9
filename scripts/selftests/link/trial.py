# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Plays a scenario, and judges it by the promise:

Wherever the same two ends would carry a packet with noccp, they carry it with
the plugin: within 15 s or three round trips of the line coming back, and
within 60 s of a peer showing that it cannot keep to what it agreed.
Compression is on again wherever it can work.
"""
import functools
import math

import hdlc
from call import Call, Probe
from router import forget_bundles
from scenario import STOCK, Scenario
from transcript import transcript

AFTER_HEALING, ROUND_TRIPS, AFTER_SHOWING = 15, 3, 60
WATCH = 20  # Seconds of every kind of probe, once packets are owed.
RETURN = 900  # By when compression is back, after healing.
RETRY_WATCH = 240  # For a peer that leaves something to try again.
DEAD = 90  # Seconds with nothing through, after which there is no doubt.
CLEAR = 30  # Seconds without a loss, that end a spell of losses.
LOG_LINES = 40  # A minute.


class Broken(AssertionError):
    def __init__(self, what: str, when: float) -> None:
        super().__init__(what)
        self.when = when


class Trial:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.owed_from = scenario.healed + max(
            AFTER_HEALING, ROUND_TRIPS * 2 * scenario.delay)
        self._calm = max(self.owed_from, scenario.settled) + WATCH
        self._flight = scenario.delay + 3
        self.call = Call(scenario, self._calm, control=False)
        self.until = self._calm
        self._play()

    def _uncompressed(self) -> list[int]:
        return [side for side in (0, 1) if self.scenario.works[side] and
                not self.call.compresses(side, self.until)]

    def _unfinished(self) -> bool:
        since = self.until - self.scenario.healed
        if self.until > self._calm + DEAD and not any(
                probe.arrived for probe in self.call.probes
                if probe.time > self.until - DEAD):
            return False
        device = self.call.device
        retries = not all(self.scenario.works) or device and device.ccp.shown
        return bool(since <= RETURN and self._uncompressed() or
                    since < RETRY_WATCH and retries)

    def _play(self) -> None:
        call = self.call
        while self.until == self._calm or self._unfinished():
            self.until += 10
            call.run_until(self.until + self._flight)
        self._crashed = [pppd for pppd in call.stage.pppds
                         if (pppd.process.poll() or 0) < 0 or
                         'Fatal signal' in pppd.log]
        call.end()

    def _shown(self) -> list[float]:
        """When word of the peer's faults reached pppd.  That of a stock pppd
        is to drop its own packets while its CCP is half open."""
        if self.scenario.peer == STOCK:
            return [probe.time for probe in self.call.never_sent(1)]
        device = self.call.device
        return [when - self.call.start + self.scenario.delay
                for when in (device.ccp.shown if device else ())]

    def _missing(self) -> list[Probe]:
        """The lost probes that neither of the promise's times excuses."""
        healed, shown = self.scenario.healed, self._shown()
        missing, last, excused = [], -math.inf, 0.0
        for probe in self.call.probes:
            if probe.arrived or not healed <= probe.time < self.until:
                continue
            if not probe.routed:  # A new link, and so a new agreement.
                last, shown = -math.inf, [t for t in shown if t > probe.time]
            else:
                if probe.time - last > CLEAR:
                    excused = self._excused(probe.time, shown)
                last = probe.time
            if probe.time >= max(self.owed_from, excused):
                missing.append(probe)
        return missing

    def _excused(self, start: float, shown: list[float]) -> float:
        """Until when a spell of losses may last that starts then."""
        since = [when for when in shown
                 if start - CLEAR <= when <= start + CLEAR]
        if since:
            return max(since[0], self.scenario.healed) + AFTER_SHOWING
        return 0

    @functools.cached_property
    def control(self) -> list[Probe]:
        """The same call with noccp.  It can only excuse, so it is played only
        when there is something to excuse."""
        forget_bundles()
        call = Call(self.scenario, self._calm, control=True)
        call.run_until(self.until + self._flight)
        call.end()
        return [probe for probe in call.probes if probe.time < self.until]

    def _judge(self) -> None:
        call = self.call
        if self._crashed:
            raise Broken('pppd crashed', self.until)
        if call.strays:
            raise Broken(f'{call.strays[0][:40]!r} was never sent', self.until)
        for frame in call.frames(0) + call.frames(1):
            if frame.inner().protocol == hdlc.COMMAND:
                raise Broken('a command is on the wire',
                             frame.time - call.start)
        if missing := self._missing():
            carried = {(p.side, p.time) for p in self.control if p.arrived}
            if owed := [p for p in missing if (p.side, p.time) in carried]:
                raise Broken(
                    f'{len(owed)} probes that noccp carries are missing, from '
                    f'{owed[0].time:.2f} s (side {owed[0].side}) to '
                    f'{owed[-1].time:.2f} s; they are owed from '
                    f'{self.owed_from:.2f} s', owed[0].time)
        for side in self._uncompressed():
            if self.control[side - 2].arrived:
                raise Broken(f'side {side} does not compress again',
                             self.until)
        if call.stage.pppds[0].log.count('\n') > \
                LOG_LINES * (1 + self.until / 60):
            raise Broken('the log is flooded', self.until)

    def delivered(self) -> int:
        return sum(probe.arrived for probe in self.call.probes
                   if probe.time >= self.owed_from)

    def story(self, until: float = math.inf, length: int = 0) -> str:
        """The transcript to that time; with `length`, only its last lines."""
        lines = [f'{when:7.2f} {words}' for when, words
                 in transcript(self.call) if when <= until]
        return '\n'.join([str(self.scenario), *lines[-length:]])

    def check(self) -> None:
        """Raises Broken, with what led up to it, unless the promise holds."""
        try:
            self._judge()
        except Broken as broken:
            broken.add_note(self.story(broken.when + 5, 40))
            raise
