# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""What the plugin costs on a line with little or nothing to carry."""
import time

import events
import hdlc
from device import Compression
from hdlc import CCP, ECHO, ECHO_REPLY, LCP
from lzs_frames import EXTENDED, Mode
from outstation import Outstation

SETTLING, HOUR = 120, 3600
OPEN = ') compression enabled'


class Extended(Compression):
    offers = (Mode(1, EXTENDED).option,)


class Mute(Compression):
    def start(self):
        """Its CCP stays down, so it discards every CCP packet."""


def is_echo(frame):
    return frame.protocol == LCP and frame.data[0] == ECHO


def sound():
    return Outstation().up(OPEN)


def ignores_echoes():
    call = Outstation()
    call.wires[0].loses = is_echo
    return call.up(OPEN)


def alters_echoes():
    def altered(frame):
        if is_echo(frame):
            call.wires[1].inject(hdlc.control(LCP, ECHO_REPLY, frame.data[1],
                                              bytes(4) + b'modem'))
        return is_echo(frame)
    call = Outstation()
    call.wires[0].loses = altered
    return call.up(OPEN)


def extended():
    return Outstation(Extended, 'lzs-check extended').up(f'extended{OPEN}')


def own_octets(wire):
    """On the line.  pppd itself sends nothing in LCP but negotiation."""
    return sum(len(hdlc.encode(frame, False)) for frame in wire.frames
               if frame.protocol == CCP or
               frame.protocol == LCP and not frame.negotiates)


def test_an_idle_hour_costs_no_octet_and_few_wakeups():
    """The calls share the hour.  Before it, each has carried nothing, or one
    packet that got no answer, or one each way."""
    calls = {(peer.__name__, sides): peer()
             for peer in (sound, ignores_echoes, alters_echoes, extended)
             for sides in ((), (0,), (0, 1))}
    for (_, sides), call in calls.items():
        assert all(map(call.compresses, sides))
    time.sleep(SETTLING)
    before = {name: (call.wires[0].octets, call.wakeups())
              for name, call in calls.items()}
    for _ in range(12):  # A busy pppd is slow to emulate, so fail early.
        time.sleep(HOUR / 12)
        for name, (octets, wakeups) in before.items():
            assert calls[name].wires[0].octets == octets, name
            assert calls[name].wakeups() - wakeups <= 60, name
    for name, call in calls.items():
        assert call.compresses(0) and call.compresses(1), name


def test_a_peer_that_never_answers_ccp_costs_under_1000_octets_an_hour():
    end = events.now() + HOUR
    idle, busy = Outstation(Mute).up(), Outstation(Mute).up()
    while events.now() < end:
        assert busy.carries(0) and busy.carries(1)
        time.sleep(min(13, max(end - events.now(), 0)))
    assert 0 < own_octets(idle.wires[0]) < 1000
    assert 0 < own_octets(busy.wires[0]) < 1000
    assert idle.carries(0) and idle.carries(1)


def test_extended_mode_stays_on_with_a_peer_that_sends_twice_a_minute():
    call = extended()
    log, requests = call.pppd.log, call.wires[0].ccp(hdlc.REQUEST)
    for _ in range(12):
        for _ in range(10):
            assert call.compresses(0)
            time.sleep(1.9)
        assert call.compresses(1)
    assert call.wires[0].ccp(hdlc.REQUEST) == requests
    assert call.pppd.log == log
