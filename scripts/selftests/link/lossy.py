# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""A line that is perfect until the link is up, and then is not."""
import random
import time
from dataclasses import dataclass

from hdlc import Frame
from line import Filter, Line, Model
from link import Link


def _at_random(share: float, chance: random.Random) -> Filter:
    return lambda frame: chance.random() < share


def _in_bursts(share: float, mean: float, chance: random.Random) -> Filter:
    """Gilbert's model, with so many frames to a burst on average."""
    losing = False

    def loses(frame: Frame) -> bool:
        nonlocal losing
        losing = chance.random() < (
            1 - 1 / mean if losing else share / (1 - share) / mean)
        return losing
    return loses


@dataclass(frozen=True)
class Conditions:
    """Shares are of all frames, both ways."""
    rate: float  # Bits a second.
    round_trip: float
    loss: float = 0
    burst: float = 1
    swaps: float = 0
    repeats: float = 0
    half_duplex: bool = False

    def model(self, seed: int, loss: float = 0) -> Model:
        return Model(self.rate, self.round_trip / 2, loss, seed)

    def spoil(self, line: Line, seed: int) -> None:
        line.remodel(self.model(seed, self.loss * (self.burst == 1)))
        for side, wire in enumerate(line.wires):
            chance = random.Random(2 * seed + side)
            if self.burst > 1:
                wire.loses = _in_bursts(self.loss, self.burst, chance)
            if self.swaps:
                wire.swaps = _at_random(self.swaps, chance)
            if self.repeats:
                wire.repeats = _at_random(self.repeats, chance)
            if self.half_duplex:
                wire.rival = line.wires[1 - side]

    def link(self, seed: int, agreed: str, first: str,
             second: str | None = None) -> Link:
        """It is up, and has logged `agreed`."""
        link = Link(f'{first} noipv6',
                    f'{first if second is None else second} noipv6',
                    self.model(seed)).up(agreed)
        time.sleep(5)
        self.spoil(link.line, seed)
        return link


def mend(line: Line) -> None:
    for wire in line.wires:
        wire.model = Model(wire.model.rate, wire.model.delay)
        wire.loses = wire.swaps = wire.repeats = lambda frame: False
        wire.rival = None


def octets(line: Line) -> int:
    """Both ways, with the framing and all that CCP sends."""
    return sum(wire.octets for wire in line.wires)
