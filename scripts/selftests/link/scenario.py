# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Two ends, a line and what befalls it; and how a seed draws them."""
import math
import random
from dataclasses import dataclass, replace

import quirks
import hdlc
from faults import (DATA, Fault, HangUp, LcpAgain, Lose, Noise, Outage, Repeat,
                    Sigusr2, SlowDown)
from line import Model

# What the second end is, if not the name of a class in quirks.py.
OURS, STOCK, NO_CCP = 'our plugin', 'stock pppd', 'noccp'


@dataclass(frozen=True)
class Scenario:
    """Pairs are by side.  Side 0 is always pppd with the plugin."""
    peer: str = OURS
    modes: tuple[str, str] = ('', '')  # Options that the control goes without.
    options: str = ''  # Others, for each pppd.
    model: Model = Model(delay=0.05)
    mrus: tuple[int, int] = (1500, 1500)
    mrru: int = 0  # Side 0 asks for multilink.
    bundle: bool = False  # Side 1 does too, and there are two lines.
    faults: tuple[Fault, ...] = ()
    period: float = 2  # Between probes.

    @property
    def healed(self) -> float:
        return max((f.at + f.seconds for f in self.faults), default=0)

    @property
    def delay(self) -> float:
        """When it has healed."""
        return max([self.model.delay] + [
            f.delay for f in self.faults if isinstance(f, SlowDown)])

    @property
    def settled(self) -> float:
        """By when a call on a clean line has come up."""
        return round(self.model.restart + 6 * self.model.delay + 2, 2)

    @property
    def works(self) -> tuple[bool, bool]:
        """Whether each side's packets can be compressed."""
        if self.peer in (OURS, STOCK, NO_CCP):
            # A stock pppd repeats its request after 3 s, whatever the line.
            possible = self.peer == OURS or \
                self.peer == STOCK and self.delay < 1.25
            return possible, possible
        return quirks.QUIRKS[self.peer].works


_LZS = ('', '', 'lzs-check lcb', 'lzs-check crc', 'lzs-check extended',
        'lzs-check none', 'lzs-histories 0', 'lzs-histories 8',
        'lzs-histories 300 lzs-check crc')
_EXTRAS = ('', '', '', 'lzs-level fast', 'lzs-level best',
           'lzs-bare-reset-ack', 'lzs-short-protocol', 'nodeflate nobsdcomp')
_OTHERS = ('nolzs', 'nolzs nodeflate', 'nolzs nodeflate bsdcomp 9')
# With these a quirk comes into play.
_PROVOKING = {
    'AscendStac9': ('', 'lzs-bare-reset-ack'),
    'Isdn4linux': ('lzs-histories 0', 'lzs-check none', 'lzs-check extended'),
    'PcGeos': ('lzs-check crc',),
}
_CODES = (0, 0, hdlc.REQUEST, hdlc.ACK, hdlc.ACK, hdlc.REJECT, hdlc.TERMINATE,
          hdlc.RESET, hdlc.RESET_ACK)


class _Dice(random.Random):
    def between(self, low: float, high: float) -> float:
        """Small values are as likely as large, by order of magnitude."""
        return round(low * math.pow(high / low, self.random()), 2)

    def lzs(self) -> str:
        return f'{self.choice(_LZS)} {self.choice(_EXTRAS)}'.strip()

    def modes(self, peer: str) -> tuple[str, str]:
        if peer == STOCK:
            return self.choice(_LZS + _OTHERS), self.choice(('', 'nodeflate'))
        if peer == OURS and self.random() < 0.35:
            return self.choice(_OTHERS), self.choice(_OTHERS + _LZS[:3])
        if peer == OURS:
            return self.lzs(), self.lzs()
        if peer in _PROVOKING and self.random() < 0.7:
            return self.choice(_PROVOKING[peer]), ''
        return self.lzs(), ''

    def faults(self, scenario: Scenario, at: float) -> list[Fault]:
        """One mishap, which may have several parts."""
        side, seconds = self.randrange(2), self.between(3, 60)
        pppd = side if scenario.peer in (OURS, STOCK) else 0
        few = self.choice((1, 1, 2, 3, 12))
        outage = self.between(2, 300)
        control = self.choice((Lose, Lose, Repeat))(
            at, side, seconds, hdlc.CCP, self.choice(_CODES), few)
        return list(self.choice((
            (Lose(at, side, 3, DATA),),
            (Lose(at, 1 - side, 3, DATA), control),
            (Lose(at, 1 - side, 3, DATA), Outage(at, side, outage)),
            (Outage(at, side, outage),),
            (Outage(at, 0, outage), Outage(at, 1, outage)),
            tuple(Noise(at, each, seconds, self.between(0.03, 0.5))
                  for each in (0, 1)),
            (control,),
            (Sigusr2(at, pppd),),
            (control, Sigusr2(at, self.choice((0, pppd)))),
            (Sigusr2(at, pppd), Outage(round(
                at + self.uniform(0, 3 * scenario.model.delay), 2),
                side, outage)),
            (LcpAgain(at, side),),
            (LcpAgain(at, side), control),
            (LcpAgain(at, side), self.choice((Lose, Repeat))(
                at, self.randrange(2), seconds,
                self.choice((hdlc.LCP, hdlc.IPCP)), 0, min(few, 3))))))


def draw(seed: int) -> Scenario:
    """Even seeds take the quirks in turn, and odd ones are pairs of pppd."""
    dice = _Dice(seed)
    names = list(quirks.QUIRKS)
    peer = dice.choices((OURS, STOCK, NO_CCP), (16, 3, 1))[0] if seed % 2 \
        else names[seed // 2 % len(names)]
    delay = dice.choice((dice.between(0.01, 1), dice.between(0.8, 5), 5))
    first, second = dice.choices((296, 576, 1500, 3000), (1, 1, 4, 1), k=2)
    mrru = dice.choice((1500, 3000)) * (seed % 2 and dice.random() < 0.3)
    if peer == STOCK:  # It cannot decompress more, whatever it agrees to.
        mrru = min(mrru, 1500)
    scenario = Scenario(
        peer, dice.modes(peer), dice.choice(('', '', '', 'nopcomp')),
        Model(dice.choice((2400, 9600, 115200, math.inf)), delay, seed=seed),
        (first, second), mrru, bool(mrru) and dice.random() < 0.75,
        period=dice.between(1, 2.5))

    faults: list[Fault] = []
    slows = peer == OURS and not scenario.bundle and dice.random() < 0.15
    if slows:
        scenario = replace(scenario, model=replace(scenario.model, delay=0.3))
        faults.append(SlowDown(scenario.settled, delay=dice.between(2, 5)))
    # With noccp too, LCP does not come back on a line that has slowed, nor
    # where multilink was refused.  On a bundle it wrecks a stock pppd's
    # decompressor, which Documentation/promise.rst has as a limit.
    lcp_once = slows or mrru and (not scenario.bundle or peer == STOCK)
    # A second link needs the first, and IPCP the timer that it was given.
    at = 2 * scenario.settled if scenario.bundle or slows \
        else dice.choice((1, scenario.settled))
    if scenario.bundle and dice.random() < 0.6:
        # Without its first link a stock pppd discards, and never says so.
        faults.append(HangUp(at, dice.choice((0, 0, 1)) or int(peer == STOCK)))
    for _ in range(dice.randint(1, 4)):
        at = round(at + dice.between(0.1, 30), 2)
        faults += [fault for fault in dice.faults(scenario, at)
                   if not (lcp_once and isinstance(fault, LcpAgain))]
    return replace(scenario, faults=tuple(faults))
