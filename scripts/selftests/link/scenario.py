# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Two ends, a line and what befalls it; and how a seed draws them."""
import math
import random
import zlib
from dataclasses import dataclass, replace

import hdlc
import quirks
from device import ALTERS, ANSWERS, IGNORES
from faults import (DATA, Fault, HalfDuplex, HangUp, LcpAgain, Lose,
                    LoseAfterResets, Noise, Outage, Repeat, Sigusr2, SlowDown,
                    Swap)
from line import Model

# What the second end is, if not the name of a class in quirks.py.
OURS, STOCK, NO_CCP = 'our plugin', 'stock pppd', 'noccp'


@dataclass(frozen=True)
class Traffic:
    """Numbered UDP datagrams, which are called probes."""
    period: float = 2  # Between probes.
    senders: tuple[int, ...] = (0, 1)
    answering: bool = False  # A scripted peer sends only when it has heard.
    pause: float = 0  # If it is sparse: between bursts.
    burst: int = 1
    idle_from: float = 0  # If it stops: when, whatever faults are to come.
    idle_for: float = 3600  # Once they are over, and CCP has had its time.
    tcp: bool = False  # Side 0 also polls side 1, with VJ headers.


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
    traffic: Traffic = Traffic()
    echoes: str = ANSWERS  # What a scripted peer does with them.

    @property
    def healed(self) -> float:
        return max((fault.end for fault in self.faults), default=0)

    @property
    def half_duplex(self) -> bool:
        return any(isinstance(fault, HalfDuplex) for fault in self.faults)

    @property
    def delay(self) -> float:
        """When it has healed."""
        return max([self.model.delay] + [
            f.delay for f in self.faults if isinstance(f, SlowDown)])

    @property
    def round_trip(self) -> float:
        """With the time that a probe takes to send, each way."""
        return 2 * (self.delay + min(0.8, 15000 / self.model.rate)) + 0.1

    @property
    def settled(self) -> float:
        """By when a call on a clean line has come up."""
        return round(self.model.restart + 6 * self.model.delay + 2, 2)

    @property
    def works(self) -> tuple[bool, bool]:
        """Whether each side's packets can be compressed."""
        if self.peer in (OURS, STOCK, NO_CCP):
            return self.peer != NO_CCP, self.peer != NO_CCP
        quirk = quirks.QUIRKS[self.peer]
        if f'no{quirk.method}' in self.modes[0].split():
            return False, False
        return quirk.works

    @property
    def plugins(self) -> tuple[int, ...]:
        """The sides that have one."""
        return (0, 1) if self.peer == OURS else (0,)


USUAL_SYSTEMS = ('6.1', '6.12', 'trixie')
_SEEDS = 32  # To a system.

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
    'FreeBsd': ('', 'nolzs'),
    'FreeBsdDeflateOnly': ('', 'nolzs'),
    'FreeBsdWithoutIdCheck': ('', 'nolzs'),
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

    def traffic(self, peer: str) -> Traffic:
        senders = self.choices(((0, 1), (0,), (1,)), (5, 1, 1))[0]
        traffic = Traffic(
            self.between(1, 2.5), senders, tcp=peer not in quirks.QUIRKS and
            len(senders) == 2 and self.random() < 0.4)
        return self.choices((
            traffic,
            replace(traffic, pause=self.between(16, 90),
                    burst=self.choice((1, 1, 3))),
            replace(traffic, idle_from=self.between(5, 120),
                    idle_for=self.choices((600, 3600), (9, 1))[0])),
            (4, 1, 1))[0]

    def faults(self, scenario: Scenario, at: float) -> list[Fault]:
        """One mishap, which may have several parts."""
        side, seconds = self.randrange(2), self.between(3, 60)
        pppd = side if scenario.peer in (OURS, STOCK) else 0
        few = self.choice((1, 1, 2, 3, 12))
        outage = self.between(2, 300)
        soon = 3 + scenario.traffic.pause  # By then there is a probe to hit.
        control = self.choice((Lose, Lose, Lose, Repeat, Repeat, Swap))(
            at, side, seconds, hdlc.CCP, self.choice(_CODES), few)
        return list(self.choice((
            (Lose(at, side, soon, DATA),),
            (Swap(at, side, soon + seconds, DATA, 0, few),),
            (Repeat(at, side, soon + seconds, DATA, 0, few),),
            (Lose(at, 1 - side, soon, DATA), control),
            (Lose(at, 1 - side, soon, DATA), Outage(at, side, outage)),
            (Outage(at, side, outage),),
            (Outage(at, 0, outage), Outage(at, 1, outage)),
            tuple(Noise(at, each, seconds, self.between(0.03, 0.5))
                  for each in (0, 1)),
            (LoseAfterResets(at, side, 2 * seconds),),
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


def seeds_of(system: str) -> range:
    """Those that a system runs unless it is told otherwise."""
    block = USUAL_SYSTEMS.index(system) if system in USUAL_SYSTEMS \
        else len(USUAL_SYSTEMS) + zlib.crc32(system.encode()) % 1000
    return range(block * _SEEDS, (block + 1) * _SEEDS)


def _peer(seed: int, dice: _Dice) -> str:
    """Of eight seeds, three take the quirks in turn, two have a stock pppd,
    and three have the plugin or, now and then, noccp."""
    lap, place = divmod(seed, 8)
    if place < 3:
        return list(quirks.QUIRKS)[(3 * lap + place) % len(quirks.QUIRKS)]
    return STOCK if place < 5 else dice.choices((OURS, NO_CCP), (14, 1))[0]


def draw(seed: int) -> Scenario:
    dice = _Dice(seed)
    peer = _peer(seed, dice)
    scripted = peer in quirks.QUIRKS
    delay = dice.choice((dice.between(0.01, 1), dice.between(0.8, 5), 5))
    first, second = dice.choices((296, 576, 1500, 3000), (1, 1, 4, 1), k=2)
    mrru = dice.choice((1500, 3000)) * (not scripted and dice.random() < 0.3)
    if peer == STOCK:  # It cannot decompress more, whatever it agrees to.
        mrru = min(mrru, 1500)
    scenario = Scenario(
        peer, dice.modes(peer), dice.choice(('', '', '', 'nopcomp')),
        Model(dice.choice((2400, 9600, 115200, math.inf)), delay, seed=seed),
        (first, second), mrru, bool(mrru) and dice.random() < 0.75,
        traffic=dice.traffic(peer),
        echoes=dice.choice((ANSWERS, ANSWERS, IGNORES, ALTERS))
        if scripted else ANSWERS)

    faults: list[Fault] = []
    slows = peer == OURS and not scenario.bundle and dice.random() < 0.15
    if slows:
        scenario = replace(scenario, model=replace(scenario.model, delay=0.3))
        faults.append(SlowDown(scenario.settled, delay=dice.between(2, 5)))
    radio = not (slows or mrru or scenario.traffic.tcp) and dice.random() < 0.2
    if radio:
        scenario = replace(scenario, model=Model(
            dice.choice((2400, 9600)), dice.between(0.05, 0.3), seed=seed))
        faults.append(HalfDuplex(scenario.settled, 0, dice.between(20, 120)))
    # With noccp too, LCP does not come back on a line that has slowed, nor
    # where its requests collide, nor where multilink was refused.  On a bundle
    # it wrecks a stock pppd's decompressor, which Documentation/promise.rst
    # has as a limit.
    lcp_once = slows or radio or \
        mrru and (not scenario.bundle or peer == STOCK)
    # A second link needs the first, and IPCP the timer that it was given.
    at = 2 * scenario.settled if scenario.bundle or slows or radio \
        else dice.choice((1, scenario.settled))
    if scenario.bundle and dice.random() < 0.6:
        # Without its first link a stock pppd discards, and never says so.
        faults.append(HangUp(at, dice.choice((0, 0, 1)) or int(peer == STOCK)))
    for _ in range(dice.randint(1, 4)):
        at = round(at + dice.between(0.1, 30), 2)
        faults += [fault for fault in dice.faults(scenario, at)
                   if not (lcp_once and isinstance(fault, LcpAgain))]
    return replace(scenario, faults=tuple(faults))
