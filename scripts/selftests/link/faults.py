# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""What can befall a link.  Times are seconds from the start of the call, and
`side` is the end that sends, or that is acted on."""
import signal
from dataclasses import dataclass, replace

import events
import hdlc
from hdlc import Frame
from line import HOLD, Filter, Line, Wire
from router import Pppd

DATA = 0  # In place of a protocol.


@dataclass
class Stage:
    """What a fault acts on.  The lists are by side."""
    lines: list[Line]
    pppds: list[Pppd]
    losses: tuple[list[Filter], list[Filter]]
    repeats: tuple[list[Filter], list[Filter]]
    swaps: tuple[list[Filter], list[Filter]]

    def wires(self, side: int) -> list[Wire]:
        return [line.wires[side] for line in self.lines]


@dataclass(frozen=True)
class Fault:
    at: float
    side: int = 0
    seconds: float = 0

    @property
    def end(self) -> float:
        return self.at + self.seconds

    def strike(self, stage: Stage) -> None:
        raise NotImplementedError


class Outage(Fault):
    def strike(self, stage: Stage) -> None:
        for wire in stage.wires(self.side):
            wire.cut(max(self.seconds, wire.back_at - events.now()))


@dataclass(frozen=True)
class Noise(Fault):
    """A share of all frames is lost."""
    share: float = 0.1

    def strike(self, stage: Stage) -> None:
        def change(loss: float) -> None:
            for wire in stage.wires(self.side):
                wire.model = replace(wire.model, loss=loss)
        change(self.share)
        events.after(self.seconds, lambda: change(0))


@dataclass(frozen=True)
class Lose(Fault):
    """The next few packets of one kind, if they come in time."""
    protocol: int = DATA
    code: int = 0  # Any.
    count: int = 1

    def _filter(self) -> Filter:
        left, until = self.count, events.now() + self.seconds

        def wanted(frame: Frame) -> bool:
            nonlocal left
            if not left or frame.time > until:
                return False
            packet = frame.inner()
            found = packet.protocol < 0x8000 if self.protocol == DATA else \
                packet.protocol == self.protocol and packet.negotiates and \
                self.code in (0, *packet.data[:1])
            left -= found
            return found
        return wanted

    def strike(self, stage: Stage) -> None:
        stage.losses[self.side].append(self._filter())


class Repeat(Lose):
    def strike(self, stage: Stage) -> None:
        stage.repeats[self.side].append(self._filter())


class LoseAfterResets(Fault):
    """Noise at its worst: the first compressed frame is lost, and the first
    after each CCP packet, so that none can be decoded."""

    def strike(self, stage: Stage) -> None:
        due, until = True, events.now() + self.seconds

        def wanted(frame: Frame) -> bool:
            nonlocal due
            protocol = frame.inner().protocol
            lost = due and protocol == hdlc.COMPRESSED and frame.time < until
            due = due and not lost or protocol == hdlc.CCP
            return lost
        stage.losses[self.side].append(wanted)


class Swap(Lose):
    """Each is overtaken by the next frame, of whatever kind."""

    @property
    def end(self) -> float:
        return super().end + HOLD

    def strike(self, stage: Stage) -> None:
        stage.swaps[self.side].append(self._filter())


class HalfDuplex(Fault):
    """From now on both directions share one channel, as on a radio.  The
    traffic takes turns only once the last fault is over, and CCP never."""

    def strike(self, stage: Stage) -> None:
        first, second = stage.lines[0].wires
        first.rival, second.rival = second, first


class Sigusr2(Fault):
    def strike(self, stage: Stage) -> None:
        stage.pppds[self.side].process.send_signal(signal.SIGUSR2)


class LcpAgain(Fault):
    """The last Configure-Request comes again, so that LCP renegotiates."""

    def strike(self, stage: Stage) -> None:
        wire = stage.wires(self.side)[0]
        for request in [frame for frame in wire.of(hdlc.LCP)
                        if frame.data[0] == hdlc.REQUEST][-1:]:
            wire.inject(request)


class HangUp(Fault):
    """One line of a bundle, whose number is `side`, is gone for good."""

    def strike(self, stage: Stage) -> None:
        stage.lines[self.side].hang_up()


@dataclass(frozen=True)
class SlowDown(Fault):
    """The delay grows, past what pppd's timers were set for, and stays."""
    delay: float = 5

    def strike(self, stage: Stage) -> None:
        for wire in stage.wires(0) + stage.wires(1):
            wire.model = replace(wire.model, delay=self.delay)
