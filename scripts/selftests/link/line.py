# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""A serial line between two ptys, which can be watched, slowed and spoilt."""
import collections
import math
import os
import random
import select
import tty
from collections.abc import Callable
from dataclasses import dataclass, replace

import events
import hdlc
from hdlc import Frame

Filter = Callable[[Frame], object]

HOLD = 3  # Seconds that a frame waits for the next to overtake it.
_BITS = 10  # To an octet, with the start and stop bits.
_BACKLOG = 512  # Octets that a slow line takes in before it has sent them.


@dataclass(frozen=True)
class Model:
    """What each direction of a line is like.  The default is perfect."""
    rate: float = math.inf  # Bits a second.  Flags, escapes and the FCS count.
    delay: float = 0  # Seconds, one way.
    loss: float = 0  # The share of frames lost, whatever their kind and size.
    seed: int = 0

    @property
    def restart(self) -> int:
        """A restart timer that outlasts the round trip, or else pppd's own."""
        return max(math.ceil(2 * self.delay + 200 * _BITS / self.rate) + 1, 3)

    @property
    def options(self) -> str:
        """What pppd needs to come up on such a line, compressed or not."""
        return ' '.join(f'{name}-restart {self.restart}' for name
                        in ('lcp', 'ipcp', 'ipv6cp') if self.restart > 3)


class Terminal:
    """A pty.  pppd opens `path`, and the line is at `master`."""

    def __init__(self) -> None:
        self.master, self.slave = os.openpty()
        tty.setraw(self.slave)
        os.set_blocking(self.master, False)
        self.path = os.ttyname(self.slave)

    def write(self, data: bytes) -> None:
        """What nobody takes in is lost."""
        while data and self.master >= 0:
            try:
                data = data[os.write(self.master, data):]
            except BlockingIOError:
                if not select.select([], [self.master], [], 5)[1]:
                    return

    def hang_up(self) -> None:
        master, self.master = self.master, -1
        if master >= 0:
            events.ignore(master)
            events.ignore(self.slave)
            os.close(master)


class Wire:
    """One direction of a line.  It keeps frames in order, and holds back a
    sender that is too fast for it, behind the pty's buffers of about 12 kB.

    `model`, `loses`, `repeats` and `swaps` may be changed at any time.
    """

    def __init__(self, source: Terminal, sink: Terminal, model: Model,
                 side: int) -> None:
        self.frames: list[Frame] = []  # All that were sent, lost or not.
        self.model = model
        self.loses: Filter = lambda frame: False
        self.repeats: Filter = lambda frame: False
        self.swaps: Filter = lambda frame: False  # With the next one.
        self.rival: Wire | None = None  # For the channel, if half-duplex.
        self.pending_loss = False
        self.octets = 0  # As they took the line's time.
        self.source, self.sink = source, sink
        self._seed = 2 * model.seed + side
        self._chances: dict[int, random.Random] = {}
        self._splitter = hdlc.Splitter()
        self._held: tuple[Frame, bytes] | None = None
        self._starts: collections.deque[tuple[float, Frame]] = \
            collections.deque(maxlen=8)
        self._free_at = self._last_arrival = self.back_at = 0.0
        self._listen()

    def _listen(self) -> None:
        if self.source.master >= 0:
            events.watch(self.source.master, self._take_in)

    def _take_in(self) -> None:
        model, now = self.model, events.now()
        size = 1 << 16 if model.rate == math.inf else _BACKLOG
        kept = []
        for escaped in self._splitter.feed(os.read(self.source.master, size)):
            frame = hdlc.decode(escaped)
            self.octets += len(escaped) + 1
            self._free_at = frame.time = self._start(frame, now) + \
                (len(escaped) + 1) * _BITS / model.rate
            self.frames.append(frame)
            if self.loses(frame) or frame.time < self.back_at or \
                    model.loss and self._draw(frame) < model.loss:
                frame.lost = True
            else:
                frame.repeated = bool(self.repeats(frame))
                kept.append((frame, b'\x7e%b\x7e' % escaped))
        for frame, data in kept:
            self._pass_on(frame, data * (1 + frame.repeated))
        if self._free_at - now > _BACKLOG * _BITS / model.rate:
            events.ignore(self.source.master)
            events.at(self._free_at, self._listen)

    def _start(self, frame: Frame, now: float) -> float:
        """When the frame starts.  On a half-duplex channel an end waits while
        it hears the other, but hears it only after the line's delay."""
        start, delay = max(self._free_at, now), self.model.delay
        if self.rival:
            for began, other in self.rival._starts:
                if abs(start - began) < 0.99 * delay:
                    frame.lost = other.lost = True
            if not frame.lost:
                start = max(start, self.rival._free_at + delay)
            self._starts.append((start, frame))
        return start

    def _pass_on(self, frame: Frame, data: bytes) -> None:
        if not self._held and self.swaps(frame):
            self._held = frame, data
            events.at(frame.time + HOLD, lambda: self._release(frame))
            return
        self._deliver(frame.time, frame, data)
        if self._held:
            self._held[0].late = True
            self._release(self._held[0])

    def _release(self, frame: Frame) -> None:
        if self._held and self._held[0] is frame:
            self._deliver(events.now(), *self._held)
            self._held = None

    def _draw(self, frame: Frame) -> float:
        """Each negotiation has dice of its own, so that LCP and IPCP fare
        the same with CCP and without."""
        kind = frame.protocol if frame.negotiates else 0
        if kind not in self._chances:
            self._chances[kind] = random.Random(self._seed << 16 | kind)
        return self._chances[kind].random()

    def _deliver(self, sent: float, frame: Frame, data: bytes) -> None:
        """A collision may yet destroy it on its way."""
        self._last_arrival = max(self._last_arrival, sent + self.model.delay)
        events.at(self._last_arrival,
                  lambda: self.sink.write(b'' if frame.lost else data))

    def inject(self, frame: Frame) -> None:
        """Adds a frame, which cannot be lost and is not in `frames`."""
        self._deliver(events.now(), replace(frame, lost=False),
                      hdlc.encode(frame))

    def cut(self, seconds: float = math.inf) -> None:
        """Loses all that is sent for so long from now; 0 ends an outage."""
        self.back_at = events.now() + seconds

    def lose_next(self, wanted: Filter) -> None:
        def once(frame: Frame) -> bool:
            lost = self.pending_loss and bool(wanted(frame))
            self.pending_loss &= not lost
            return lost
        self.pending_loss, self.loses = True, once

    def hold_up(self, code: int, seconds: float) -> None:
        """Each CCP packet with this code comes so much later."""
        def held(frame: Frame) -> bool:
            if frame.is_ccp(code):
                events.after(seconds, lambda: self.inject(frame))
            return frame.is_ccp(code)
        self.loses = held

    def of(self, protocol: int) -> list[Frame]:
        return [frame for frame in self.frames if frame.protocol == protocol]

    def ccp(self, code: int) -> list[bytes]:
        """The data of each CCP packet with this code."""
        return [frame.data[4:] for frame in self.frames if frame.is_ccp(code)]

    def data_bytes(self) -> int:
        return sum(f.size for f in self.frames if f.protocol < 0x8000)


class Line:
    """`wires[n]` carries what is sent at `ends[n]`."""

    def __init__(self, model: Model = Model()) -> None:
        first, second = self.ends = (Terminal(), Terminal())
        self.wires = (Wire(first, second, model, 0),
                      Wire(second, first, model, 1))

    def remodel(self, model: Model) -> None:
        """Changes both directions.  The seed stays what it was."""
        for wire in self.wires:
            wire.model = model

    def hang_up(self) -> None:
        for end in self.ends:
            events.after(0, end.hang_up)
