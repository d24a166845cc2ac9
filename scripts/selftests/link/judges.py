# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Holds the record of a call to Documentation/promise.rst.

Each judge yields what it finds wrong.  Some of that noccp may do too, and so a
finding can come with a test of the control, which clears it.
"""
import functools
import itertools
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import hdlc
import limits
from hdlc import Frame
from limits import Excuses
from record import CALM_PERIOD, Probe, Record
from scenario import Scenario

_FRAMING = 3  # A flag and the FCS.
_LASTING = (limits.WITHOUT_A_WORD, limits.UNDETECTED)
_UNANSWERING = ('NeverAnswers', 'IgnoresCcp')
_ENABLED = re.compile(r'(receive |transmit |)compression enabled')
_RETRACTED = re.compile(r'ompression disabled|negotiating again|safer mode|'
                        r'CCP terminated|timeout sending Config|'
                        r'compression stopped')


@dataclass
class Finding:
    what: str
    when: float
    cleared_by: Callable[[Record], bool] | None = None
    until: float = 0  # How long a control it takes to tell.


def closing(scenario: Scenario, probes: list[Probe], side: int,
            until: float) -> list[Probe]:
    """A side's last probes: enough that CCP cannot be going up and down."""
    count = 2 + int(2 * scenario.round_trip /
                    max(CALM_PERIOD, scenario.traffic.pause))
    return [probe for probe in probes[-40:]
            if probe.side == side and probe.time < until][-count:]


def restored(probes: list[Probe], works: bool) -> bool:
    return bool(probes) and all(
        probe.calm and probe.arrived and
        (probe.shrank or probe.tried and probe.proven or not works)
        for probe in probes)


def _soundness(record: Record, excuses: Excuses) -> Iterator[Finding]:
    if record.crashed:
        yield Finding('pppd crashed', record.until)
    for side in (0, 1):
        if record.wrong[side] and not excuses.may_deliver_wrongly(side):
            yield Finding(f'{record.wrong[side][0][:40]!r} arrived, and side '
                          f'{side} never sent it', record.until)
        for packet in record.packets[side]:
            if packet.protocol == hdlc.COMMAND:
                yield Finding('a command is on the wire', packet.time)
    for probe in record.probes:
        if probe.arrived > 1 + any(frame.repeated for frame in probe.frames) \
                and not excuses.may_deliver_wrongly(probe.side):
            yield Finding('a probe arrived twice', probe.time)


def _also_loses(probe: Probe, control: Record) -> bool:
    return not any(each.arrived and each.time == probe.time
                   for each in control.sent(probe.side, probe.time))


def _delivery(record: Record, excuses: Excuses) -> Iterator[Finding]:
    for probe in record.probes:
        if not probe.arrived and not excuses.limit(probe):
            yield Finding(
                f'side {probe.side} loses a probe that noccp carries',
                probe.time, functools.partial(_also_loses, probe), probe.time)


def _recovery(record: Record, excuses: Excuses) -> Iterator[Finding]:
    """The control clears none of these, and is played to show its health."""
    scenario, lasting = record.scenario, False
    for side in scenario.traffic.senders:
        probes = closing(scenario, record.probes, side, record.until)
        if any(excuses.limit(probe) in _LASTING for probe in probes):
            lasting = True
        elif not restored(probes, scenario.works[side]):
            verb = 'compress' if restored(probes, False) else 'get through'
            yield Finding(f'side {side} does not {verb} again', record.until,
                          lambda control: False)
    if scenario.traffic.tcp and not lasting and \
            max(record.polls, default=0) <= scenario.healed:
        yield Finding('TCP does not get through again', record.until,
                      lambda control: False)


def _is_lcp(packet: Frame, code: int) -> bool:
    return packet.protocol == hdlc.LCP and packet.data[0] == code


def _is_greeting(packet: Frame) -> bool:
    return _is_lcp(packet, hdlc.DISCARD) and \
        bytes([packet.data[1]]) == packet.data[8:] == bytes([hdlc.INVITATION])


def _arrivals(packets: Iterable[Frame]) -> int:
    return sum(1 + packet.repeated for packet in packets if not packet.lost)


def overhead(record: Record, side: int, start: float, end: float) -> int:
    """The octets that carried no data."""
    return sum(packet.size + _FRAMING for packet in record.packets[side]
               if packet.protocol >= 0x8000 and start <= packet.time < end)


def idle_span(record: Record) -> limits.Span:
    """From when CCP has settled, until the traffic starts again."""
    scenario = record.scenario
    quiet = max(scenario.healed, scenario.traffic.idle_from)
    end = min(probe.time for probe in record.probes
              if probe.time > quiet + limits.SETTLING / 2)
    packets = [packet for packet in itertools.chain(*record.packets)
               if packet.time < end]
    last = max([quiet] + [
        packet.time for packet in packets if packet.protocol < 0x8000])
    # An outage that took a request is over for CCP only with the next one.
    ccp = [packet for packet in packets if packet.protocol == hdlc.CCP]
    if any(packet.lost for packet in ccp):
        last = max(last, min((
            packet.time for packet in ccp if scenario.healed < packet.time <
            scenario.healed + limits.BACKOFF), default=0))
    return last + limits.SETTLING, end


def _idle_octets(record: Record, excuses: Excuses) -> Iterator[Finding]:
    scenario = record.scenario
    if not scenario.traffic.idle_from:
        return
    start, end = idle_span(record)
    allowed = (limits.UNANSWERED_OCTETS - 1) * (scenario.peer in _UNANSWERING)

    def within(side: int, octets: int, control: Record) -> bool:
        return octets - overhead(control, side, start, end) <= allowed

    for side in scenario.plugins:
        if (octets := overhead(record, side, start, end)) > allowed:
            yield Finding(
                f'side {side} sends {octets} octets in {end - start:.0f} s on '
                'an idle line',
                next(packet.time for packet in record.packets[side]
                     if packet.time >= start),
                functools.partial(within, side, octets), end)


def _echoes(record: Record, excuses: Excuses) -> Iterator[Finding]:
    """No scenario has pppd send its own, so the control has none of these."""
    for side in record.scenario.plugins:
        echoes = 0
        greetings = _arrivals(
            packet for packet in record.ccp(1 - side, hdlc.REQUEST)
            if packet.data[1] == hdlc.INVITATION)
        # In extended mode a Discard-Request takes a Reset-Ack's place.
        discards = _arrivals(record.ccp(1 - side, hdlc.RESET))
        for packet in record.packets[side]:
            echoes = 0 if packet.protocol == hdlc.CCP else \
                echoes + _is_lcp(packet, hdlc.ECHO)
            if _is_greeting(packet):
                greetings -= 1
            else:
                discards -= _is_lcp(packet, hdlc.DISCARD)
            if echoes > limits.FEW_ECHOES or min(greetings, discards) < 0:
                yield Finding(f'side {side} sends too many ' + (
                    'echoes' if _is_lcp(packet, hdlc.ECHO)
                    else 'Discard-Requests'), packet.time)
                break


def claims(record: Record, when: float) -> set[int]:
    """The sides whose packets the log then says are compressed."""
    sides: set[int] = set()
    for _, news in itertools.takewhile(lambda e: e[0] <= when, record.log):
        said: set[int] = set()  # The directions may have a line each.
        for line in news.splitlines():
            if found := _ENABLED.search(line):
                said |= {'transmit ': {0}, 'receive ': {1}}.get(
                    found[1], {0, 1})
                sides = said
            elif _RETRACTED.search(line):
                sides, said = set(), set()
    return sides


def _log(record: Record, excuses: Excuses) -> Iterator[Finding]:
    """A negotiation may pass without a word, if it is soon over."""
    if sum(news.count('\n') for _, news in record.log) > \
            limits.LOG_LINES * (1 + record.until / 60):
        yield Finding('the log is flooded', record.until)
    for side in (0, 1):
        calm = [probe for probe in record.sent(side) if probe.calm]
        for untrue, group in itertools.groupby(calm, lambda probe: (
                probe.native and not probe.tried and
                side in claims(record, probe.time))):
            times = [probe.time for probe in group]
            if untrue and times[-1] - times[0] > limits.grace(record.scenario):
                yield Finding(f'the log says that side {side} compresses, '
                              'and it does not', times[0])


def findings(record: Record) -> list[Finding]:
    excuses = Excuses(record)
    return [finding for judge in (_soundness, _delivery, _recovery,
                                  _idle_octets, _echoes, _log)
            for finding in judge(record, excuses)]
