# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""What happened in a call, for whoever has to find out why."""
import itertools

import hdlc
from call import Call
from hdlc import Frame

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
    return words + ' (lost)' * frame.lost


def transcript(call: Call) -> list[tuple[float, str]]:
    """Each frame, fault and lost probe, but a run of like ones only once."""
    lines = [(fault.at, str(fault)) for fault in call.scenario.faults]
    for side in (0, 1):
        frames = sorted((frame.time - call.start, _describe(frame.inner()))
                        for frame in call.frames(side)
                        if frame.inner().protocol != hdlc.MULTILINK)
        probes = [(probe.time, '' if probe.arrived else 'PROBE MISSING'
                   if probe.routed else 'no route')
                  for probe in call.probes if probe.side == side]
        for series in (frames, probes):
            for words, group in itertools.groupby(series, lambda e: e[1]):
                first, *rest = (when for when, _ in group)
                if rest:
                    words += words and f', {len(rest)} more to {rest[-1]:.2f}'
                if words:
                    lines.append((first, f'{" " * 24 * side}{side}> {words}'))
    return sorted(lines)
