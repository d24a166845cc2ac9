# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""What happened in a call, for whoever has to find out why."""
import itertools

import hdlc
from hdlc import Frame
from limits import Excuses
from record import Probe, Record

_PROTOCOLS = {hdlc.LCP: 'LCP', hdlc.IPCP: 'IPCP', hdlc.CCP: 'CCP',
              hdlc.IP: 'native', hdlc.COMPRESSED: 'compressed'}
_CODES = {1: 'ConfReq', 2: 'ConfAck', 3: 'ConfNak', 4: 'ConfRej', 5: 'TermReq',
          6: 'TermAck', 7: 'CodeRej', 8: 'ProtRej', 9: 'EchoReq',
          10: 'EchoRep', 11: 'Discard', 14: 'ResetReq', 15: 'ResetAck'}


def _describe(frame: Frame) -> str:
    words = _PROTOCOLS.get(frame.protocol, f'{frame.protocol:04x}')
    if frame.protocol >= 0x8000 and frame.data:
        words += f' {_CODES.get(frame.data[0])} id {frame.data[1:2].hex()}'
        if frame.protocol == hdlc.CCP:
            words += f' {frame.data[4:20].hex()}'
    return words + ' (lost)' * frame.lost + ' (late)' * frame.late + \
        ' (twice)' * frame.repeated


def _fate(probe: Probe, excuses: Excuses) -> str:
    if probe.arrived:
        return ''
    if not probe.routed:
        return 'no route'
    limit = excuses.limit(probe)
    return f'probe missing ({limit})' if limit else 'PROBE MISSING'


def transcript(record: Record) -> list[tuple[float, str]]:
    """Each packet, fault and lost probe, but a run of like ones only once.
    A line of the log has the time of the first probe after it."""
    lines = [(fault.at, str(fault)) for fault in record.scenario.faults]
    lines += [(when, f'log: {line}') for when, news in record.log
              for line in news.splitlines() if 'ompress' in line or
              'CCP' in line]
    excuses = Excuses(record)
    for side in (0, 1):
        packets = [(packet.time, _describe(packet))
                   for packet in record.packets[side]]
        probes = [(probe.time, _fate(probe, excuses))
                  for probe in record.sent(side)]
        for series in (packets, probes):
            for words, group in itertools.groupby(series, lambda e: e[1]):
                first, *rest = (when for when, _ in group)
                if rest:
                    words += words and f', {len(rest)} more to {rest[-1]:.2f}'
                if words:
                    lines.append((first, f'{" " * 24 * side}{side}> {words}'))
    return sorted(lines, key=lambda line: line[0])
