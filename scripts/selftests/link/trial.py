# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Plays a scenario for as long as it takes to tell whether the promise holds,
and again with noccp, as a control, if there is anything to tell apart."""
import collections
import math

from call import Call
from judges import Finding, closing, findings, restored
from limits import FIRST_TRY, JUDGING, RETURN
from record import Record
from router import forget_bundles
from scenario import Scenario
from transcript import transcript

TWO_TRIES = 2 * JUDGING + 3 * FIRST_TRY  # For a peer that leaves any to make.


class Broken(AssertionError):
    """The plugin has not kept the promise."""


class Unhealthy(Exception):
    """The link is dead with noccp too, so the scenario proves nothing."""


def _is_restored(call: Call, until: float, works: tuple[bool, bool]) -> bool:
    scenario = call.scenario
    if call.poller and max(call.poller.answered, default=0) <= scenario.healed:
        return False
    return all(
        restored(closing(scenario, call.probes, side, until), works[side])
        for side in scenario.traffic.senders)


def play(scenario: Scenario, at_least: float = 0,
         control: bool = False) -> Record:
    forget_bundles()
    call = Call(scenario, control)
    works = (False, False) if control else scenario.works
    until = max(call.calm, at_least)
    while True:
        until += 2 * call.calm_period
        call.run_until(until)
        since = until - call.in_use
        tries = call.device and not control and (
            not all(works) or any(call.device.ccp.shown))
        if _is_restored(call, until, works):
            if since > TWO_TRIES or not tries:
                return call.end(until)
        elif since > RETURN:
            if control:
                raise Unhealthy(story(call.end(until), length=40))
            return call.end(until)


def story(record: Record, until: float = math.inf, length: int = 0) -> str:
    """The transcript to that time; with `length`, only its last lines."""
    lines = [f'{when:7.2f} {words}' for when, words in transcript(record)
             if when <= until]
    return '\n'.join([str(record.scenario), *lines[-length:]])


def _summary(found: list[Finding]) -> str:
    times = collections.defaultdict(list)
    for finding in found:
        times[finding.what].append(finding.when)
    return '; '.join(
        f'{what}, at {first:.2f} s' +
        (f' and {len(rest)} more times to {rest[-1]:.2f} s' if rest else '')
        for what, (first, *rest) in times.items())


def check(record: Record) -> None:
    """Raises Broken, with what led up to it, unless the promise holds."""
    found = findings(record)
    if any(finding.cleared_by for finding in found):
        control = play(record.scenario, max(f.until for f in found), True)
        found = [finding for finding in found if not (
            finding.cleared_by and finding.cleared_by(control))]
    if found:
        first = min(finding.when for finding in found)
        raise Broken(f'{_summary(found)}\n{story(record, first + 5, 40)}')


def holds(scenario: Scenario, at_least: float = 0) -> Record:
    record = play(scenario, at_least)
    check(record)
    return record
