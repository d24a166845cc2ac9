# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""The figures and the limits of Documentation/promise.rst.  A probe may go
missing only under one of the allowances here, or where noccp loses it too."""
import functools
import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from deflate import DEFLATE
from faults import Fault, HangUp, LcpAgain, Sigusr2
from hdlc import (ACK, COMPRESSED, LCP, NAK, REJECT, REQUEST, RESET,
                  RESET_ACK, Frame)
from lzs_frames import CRC, LCB, Mode
from quirks import QUIRKS
from record import Probe, Record
from scenario import STOCK, Scenario

GRACE, GRACE_ROUND_TRIPS = 15, 3  # After the line comes back; and for a try.
JUDGING, FAILURES = 60, 4  # After a peer shows its fault.
FIRST_TRY, LAST_TRY, TRY_PACKETS = 2 * 60, 128 * 60, 3  # Between later tries.
RETURN = 15 * 60  # By when compression is back, on a line that is in use.
BACKOFF = 8 * 60  # The longest between requests.
STOCK_RESTART = 3
SETTLING = 2 * 60  # After which nothing is sent on an idle line.
UNANSWERED_OCTETS = 1000  # An hour, to a peer that never answers.
FEW_ECHOES = 5  # Between one CCP packet and the next.
LOG_LINES = 40  # A minute.

LINE = 'the line has to come back'
LATER_FRAME = 'a loss shows only with a later frame'
FOUR_FAILURES = 'judging a peer takes four failures'
LATER_TRY = 'a later try'
WITHOUT_A_WORD = 'a peer discards frames silently'
HALF_OPEN = 'a stock pppd drops its own packets while half open'
REOPENING = 'a peer that negotiates again drops what is on its way'
COMPRESSOR_STARTS = 'Linux may drop a packet as Deflate starts'
COUNTS_LATE = 'a peer that counts Deflate packets only once it is open'
UNDETECTED = 'what the formats cannot detect'  # Documentation/safety.rst

Span = tuple[float, float]


def grace(scenario: Scenario) -> float:
    return max(GRACE, GRACE_ROUND_TRIPS * scenario.round_trip)


@dataclass(frozen=True)
class Allowance:
    """For the probes that one side sends in a span of time."""
    limit: str
    side: int
    start: float
    end: float
    only: Callable[[Probe], object] = lambda probe: True


def _unsent(probe: Probe) -> bool:
    return not probe.frames


def _dropped(probe: Probe) -> bool:
    """On a bundle its frames may be the tail of some other packet."""
    return not probe.packet


class Excuses:
    def __init__(self, record: Record) -> None:
        self._record, self._scenario = record, record.scenario
        self._round_trip = record.scenario.round_trip
        # When the line was at fault.  SIGUSR2 to a plugin is to cost nothing.
        self.troubles: list[Span] = [
            (fault.at, self._end(fault)) for fault in self._scenario.faults
            if not isinstance(fault, Sigusr2) or
            fault.side not in self._scenario.plugins]
        if self._scenario.half_duplex:
            self.troubles += [(packet.time, packet.time) for packet
                              in itertools.chain(*record.packets)
                              if packet.lost]

    def _end(self, fault: Fault) -> float:
        """A bundle's CCP is neither heard nor sent until LCP is up again."""
        if not (isinstance(fault, LcpAgain) and self._scenario.bundle):
            return fault.end
        return max([fault.end] + [
            packet.time for packet in itertools.chain(*self._record.packets)
            if packet.protocol == LCP and packet.data[0] == ACK and
            fault.at < packet.time < fault.at + JUDGING])

    def limit(self, probe: Probe) -> str:
        """The one that lets this probe go missing, if any does."""
        return next((each.limit for each in self._allowances
                     if each.side == probe.side and
                     each.start <= probe.time <= each.end and
                     each.only(probe)), '')

    def may_deliver_wrongly(self, side: int) -> bool:
        """A peer that has shown its fault may have sent anything."""
        return bool(self._record.shown[side] or any(self._miscounted(side)) or
                    self.troubles and any(
                        self._weak_check(side, packet.time)
                        for packet in self._record.ccp(side, ACK)))

    @functools.cached_property
    def _allowances(self) -> list[Allowance]:
        found = [*self._without_a_word(), *self._half_open(),
                 *self._reopening(), *self._counts_late(),
                 *self._stopped_by_a_signal()]
        for side in (0, 1):
            found += [*self._line(side), *self._broken_peer(side),
                      *self._miscounted(side), *self._compressor_starts(side)]
            for end in {end for _, end in self.troubles}:
                found += self._later_frame(side, end)
        return found

    def _line(self, side: int) -> Iterator[Allowance]:
        seconds = grace(self._scenario)
        yield Allowance(LINE, side, 0, seconds,
                        lambda probe: not probe.routed or probe.native)
        # Most faults spare a frame that has left, but one at an end does not.
        at_an_end = [fault.at for fault in self._scenario.faults
                     if isinstance(fault, (HangUp, LcpAgain, Sigusr2))]
        for start, end in self.troubles:
            left = 0 if start in at_an_end else 2 * self._scenario.delay
            yield Allowance(LINE, side, start - self._round_trip + left,
                            end + seconds)

    def _mode(self, side: int, when: float) -> Mode | None:
        """None but for LZS."""
        return Mode.of(self._record.agreed(side, when))

    def _weak_check(self, side: int, when: float) -> bool:
        mode = self._mode(side, when)
        return bool(mode and mode.histories and mode.check in (LCB, CRC))

    def _history(self, side: int, packet: Frame) -> bytes:
        mode = self._mode(side, packet.time)
        return packet.data[:mode.number_size if mode else 0]

    def _later_frame(self, side: int, loss: float,
                     limit: str = LATER_FRAME) -> Iterator[Allowance]:
        """One reset for each history."""
        record = self._record
        missing = {probe.packet.time for probe in record.sent(side, loss)
                   if probe.packet and not probe.arrived}
        # A frame that passes a weak check wrongly spoils the history anew.
        spare = len(record.wrong[side])
        paid: dict[bytes, float] = {}  # Until when.
        for packet in record.packets[side] if missing else ():
            if packet.time <= loss or packet.protocol != COMPRESSED:
                continue
            history = self._history(side, packet)
            weak = self._weak_check(side, packet.time)
            if weak and packet.time not in missing:
                continue
            if history in paid:
                if not (weak and spare and packet.time > paid[history]):
                    continue
                spare -= 1
            paid[history] = packet.time + self._round_trip
            if self._has_state(side, packet.time):
                yield Allowance(
                    limit, side, packet.time - self._round_trip, paid[history],
                    functools.partial(self._follows, packet))

    def _has_state(self, side: int, when: float) -> bool:
        """With no history, only a negotiation can have been upset."""
        mode = self._mode(side, when)
        return not mode or mode.histories > 0 or any(
            packet.lost for packet in self._record.ccp(0) + self._record.ccp(1)
        )

    def _follows(self, first: Frame, probe: Probe) -> bool:
        packet = probe.packet
        return packet is not None and packet.protocol == COMPRESSED and \
            packet.time >= first.time and \
            self._history(probe.side, packet) == \
            self._history(probe.side, first)

    def _nth(self, side: int, since: float, count: int,
             burst: int = 1) -> float:
        """When so many packets have been sent, or so many bursts."""
        times = [probe.time for probe in self._record.sent(side, since)]
        if burst > 1:
            times = [when for when, then in zip(times, times[1:] + [math.inf])
                     if then - when > GRACE]
        return times[count - 1] if len(times) >= count else math.inf

    def _broken_peer(self, side: int) -> Iterator[Allowance]:
        scenario, round_trip = self._scenario, self._round_trip
        afresh = [-1.0] + [
            fault.at for fault in scenario.faults
            if isinstance(fault, Sigusr2) or
            isinstance(fault, LcpAgain) and not scenario.bundle]
        limit, began, end, wait = FOUR_FAILURES, -math.inf, 0.0, FIRST_TRY
        for shown in self._record.shown[side]:
            # When the packet was sent, and when pppd can know what came of it.
            sent = shown - (0.1 if side else round_trip / 2)
            known = shown + scenario.delay
            if any(began - round_trip < when <= shown for when in afresh):
                limit, wait = FOUR_FAILURES, FIRST_TRY
            elif any(start <= end and began < stop
                     for start, stop in self.troubles):
                pass  # It cannot show its fault over a line that is at fault.
            elif shown > end and shown >= began + wait - grace(scenario):
                limit, wait = LATER_TRY, min(2 * wait, LAST_TRY)
            else:
                continue
            began = shown
            if limit == FOUR_FAILURES:
                end = max(known + JUDGING, FAILURES * round_trip + self._nth(
                    side, sent, FAILURES, scenario.traffic.burst))
                yield Allowance(limit, side, sent, end)
                continue
            left = shown if side else shown - scenario.delay
            for each in (1 - side, side):
                end = max(left + grace(scenario),
                          self._nth(each, sent, TRY_PACKETS))
                yield Allowance(limit, each, sent, end)

    def _without_a_word(self) -> Iterator[Allowance]:
        """What we send in that mode, and the answers that it would draw."""
        quirk = QUIRKS.get(self._scenario.peer)
        if not quirk or not (mode := quirk.discards):
            return
        yield Allowance(
            WITHOUT_A_WORD, 0, 0, math.inf, lambda probe: probe.packet and
            not probe.native and self._mode(0, probe.packet.time) == mode)
        yield Allowance(
            WITHOUT_A_WORD, 1, 0, math.inf, lambda probe: probe.routed and
            _unsent(probe) and mode in (
                self._mode(0, probe.time),
                self._mode(0, probe.time - self._round_trip)))

    def _reopening(self) -> Iterator[Allowance]:
        for when in self._record.reopened:
            yield Allowance(
                REOPENING, 0, when - self._round_trip / 2,
                when + self._round_trip / 2, lambda probe: not probe.native)

    def _stopped_by_a_signal(self) -> Iterator[Allowance]:
        """While it negotiates, a stock pppd replaces the decompressor that its
        request was for, and makes no new request."""
        requests = self._record.ccp(1, REQUEST)
        for fault in self._scenario.faults:
            # One that has given up is not open either, but it asks anew.
            if self._scenario.peer == STOCK and fault.side and \
                    isinstance(fault, Sigusr2) and \
                    [opened for when, _, opened in self._peer_states()
                     if when < fault.at][-1:] == [False] and not any(
                        fault.at <= new.time < fault.at + 2 and
                        new.data[1] != old.data[1]
                        for old, new in itertools.pairwise(requests)):
                shown = max([fault.at] + [
                    end for start, end in self.troubles
                    if start < fault.at + JUDGING]) + self._round_trip
                yield Allowance(FOUR_FAILURES, 0, fault.at, shown + JUDGING,
                                lambda probe: not probe.native)

    def _peer_states(self) -> Iterator[tuple[float, bool, bool]]:
        """From each time on, whether the peer is half open, and whether it is
        open.  It is half open from its Configure-Ack, until it has ours for
        its last request, refuses a new one of ours, or begins anew after it
        has given up."""
        record, delay = self._record, self._scenario.delay
        events = [(packet.time, 1, packet)
                  for packet in record.ccp(1, REQUEST, ACK, NAK, REJECT)]
        events += [(packet.time + delay, 0, packet)
                   for packet in record.ccp(0, ACK) if not packet.lost]
        patience = 2 * max(STOCK_RESTART, self._scenario.model.restart)
        asked_at, awaited, agreed, acked = math.inf, -1, False, False
        for when, side, packet in sorted(events, key=lambda each: each[:2]):
            code, ident = packet.data[:2]
            if not side:
                acked |= ident == awaited
            elif code == REQUEST:
                anew = when - asked_at > patience and ident != awaited
                agreed &= not (acked or anew)
                asked_at, awaited, acked = when, ident, False
            elif agreed := code == ACK:
                yield when, True, False
            yield when, agreed and not acked, agreed and acked

    def _peer_half_open(self) -> Iterator[Span]:
        since = math.inf
        for when, half_open, _ in self._peer_states():
            if half_open:
                since = min(since, when)
            elif since <= when:
                yield since, when
                since = math.inf
        if since < math.inf:
            yield since, math.inf

    def _half_open(self) -> Iterator[Allowance]:
        if self._scenario.peer != STOCK:
            return
        record, slack = self._record, self._round_trip / 2 - \
            self._scenario.delay
        for since, opened in self._peer_half_open():
            up = max([since] + [end for start, end in self.troubles
                                if start < opened])
            if any(packet.lost and since - self._round_trip < packet.time < up
                   for side in (0, 1) for packet in record.ccp(side)):
                up = min([up + BACKOFF, self._nth(0, up, 1)] + [
                    packet.time for packet in record.ccp(0, REQUEST, RESET)
                    if packet.time >= up])
            refusals = {packet.data[1] for packet in record.ccp(0, NAK, REJECT)
                        if max(since, up) <= packet.time < opened}
            end = min(opened + slack, up + STOCK_RESTART +
                      max(2, len(refusals) + 1) * self._round_trip)
            yield Allowance(HALF_OPEN, 1, since - slack, end, _dropped)
            if self._skips_a_number(since) or any(
                    probe.routed and _dropped(probe) and probe.time <= end
                    for probe in record.sent(1, since - slack)):
                yield from self._later_frame(1, opened, HALF_OPEN)

    def _skips_a_number(self, since: float) -> bool:
        """The peer has dropped a packet, though it may be TCP's and no probe.
        Deflate and BSD-Compress count from 0, native packets too."""
        data = [packet for packet in self._record.packets[1]
                if packet.time > since and packet.protocol <= COMPRESSED]
        return next((int.from_bytes(packet.data[:2], 'big') > count
                     for count, packet in enumerate(data)
                     if packet.protocol == COMPRESSED), False)

    def _counts_late(self) -> Iterator[Allowance]:
        """Linux counts from the peer's Configure-Ack, so a native packet
        between the two costs a reset."""
        quirk = QUIRKS.get(self._scenario.peer)
        if not quirk or quirk.method != 'deflate':
            return
        for since, opened in self._peer_half_open():
            if any(packet.protocol < COMPRESSED and
                   since < packet.time <= opened + self._round_trip / 2 -
                   self._scenario.delay for packet in self._record.packets[1]):
                yield from self._later_frame(1, since, COUNTS_LATE)

    def _compressor_starts(self, side: int) -> Iterator[Allowance]:
        """One packet, and the reset that it costs."""
        if side not in self._scenario.plugins:
            return
        for ack in self._record.ccp(side, ACK):
            for probe in self._record.sent(side, ack.time - 0.2)[:1]:
                if ack.data[4:5] == DEFLATE[:1] and probe.routed and \
                        _unsent(probe) and probe.time < ack.time + 0.1:
                    yield Allowance(
                        COMPRESSOR_STARTS, side, probe.time, probe.time)
                    yield from self._later_frame(
                        side, probe.time, COMPRESSOR_STARTS)

    def _miscounted(self, side: int) -> Iterator[Allowance]:
        """BSD-Compress and Deflate cannot tell which native packets came, nor
        in what order.  That lasts until they next start afresh."""
        record = self._record
        for packet in record.packets[side]:
            if (packet.late or packet.repeated) and packet.protocol < \
                    COMPRESSED and record.agreed(side, packet.time) and \
                    not self._mode(side, packet.time):
                yield Allowance(UNDETECTED, side, packet.time, min(
                    (each.time for each in record.ccp(side, ACK, RESET_ACK)
                     if each.time > packet.time), default=math.inf))
