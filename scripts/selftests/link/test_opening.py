# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""With our modules, CCP opens as RFC 1661 has it, and loses no packet."""
import socket
import time

import pytest

from device import ALTERS
from faults import Outage
from hdlc import ACK, CCP, COMPRESSED, IP, IPCP, REQUEST, encode
from line import Model
from link import Link, sample
from peer import PORT
from router import PLUGIN, drain
from scenario import OURS, STOCK, Scenario, Traffic
from trial import play

METHODS = {'lzs': ('', 'Stac LZS (histories 1, check sequence)'),
           'bsd': ('nolzs nodeflate', 'BSD-Compress (15)')}
# Seconds for which each end's Configure-Request is held up, while IP starts.
# Where they cross, each end Acks first.  In turn, end 0 is Acked first.
HELD = {'crossing': (1, 1), 'in_turn': (1, 1.6)}
AFTER_OUTAGES = Scenario(
    'NaksTheSameValue', ('lzs-check none lzs-level best', ''), 'nopcomp',
    Model(delay=3.02, seed=248), traffic=Traffic(1.47), echoes=ALTERS,
    faults=(Outage(1.49, 0, 45.08), Outage(1.49, 1, 45.08),
            Outage(1.63, 0, 75.86), Outage(1.75, 0, 2.06),
            Outage(1.75, 1, 2.06)))
CALLS = {'after_outages': AFTER_OUTAGES, **{
    name: Scenario(peer, model=Model(rate=1200, delay=0.3)) for name, peer in
    (('plugin', OURS), ('stock', STOCK), ('scripted', 'Faithful'))}}
SETTING_UP = 0.005  # Seconds that pppd may spend on the plugin and modules.


def loses_nothing(link):
    """Of 40 packets a second each way, for three seconds."""
    ends = [router.sink(socket.SOCK_DGRAM) for router in link.routers]
    for end in ends:
        end.bind(('', PORT))
    payloads = [b'%d %b' % (n, sample(200)) for n in range(120)]
    for payload in payloads:
        for end, router in zip(ends, link.routers):
            end.sendto(payload, (router.peer, PORT))
        time.sleep(0.025)
    time.sleep(1)
    return all(drain(end) == payloads for end in ends)


@pytest.mark.parametrize('order', HELD)
@pytest.mark.parametrize('method', METHODS)
def test_ccp_opens_under_traffic_with_one_ack(method, order):
    options, name = METHODS[method]
    link = Link(f'{PLUGIN} noipv6 {options}', model=Model(delay=0.1))
    for wire, seconds in zip(link.wires, HELD[order]):
        wire.hold_up(REQUEST, seconds)
    link.up('remote IP address')
    assert not any(wire.ccp(ACK) for wire in link.wires)

    assert loses_nothing(link)
    link.up(f'{name} compression enabled').check_compressing()
    for wire, other in (link.wires, link.wires[::-1]):
        assert [frame.data[0] for frame in wire.of(CCP)] == [REQUEST, ACK]
        assert wire.of(CCP)[1].data[1:] == other.of(CCP)[0].data[1:]
        assert len(wire.of(IP)) > 20 and len(wire.of(COMPRESSED)) > 20
    sent, received = (wire.of(CCP)[1].time for wire in link.wires)
    assert (received + 0.1 < sent) == (order == 'in_turn')


def until_ip_is_up(scenario, control):
    """When our IPCP Configure-Ack left, and each CCP packet before it."""
    record = play(scenario, control=control)
    up, = (packet.time for packet in record.packets[0]
           if (packet.protocol, packet.data[0]) == (IPCP, ACK))
    return up, [packet for packet in record.ccp(0) + record.ccp(1)
                if packet.time < up]


@pytest.mark.parametrize('name', CALLS)
def test_ip_waits_only_for_the_ccp_packets_ahead_of_it(name):
    scenario = CALLS[name]
    up, ahead = until_ip_is_up(scenario, control=False)
    with_noccp, _ = until_ip_is_up(scenario, control=True)
    assert ahead
    bits = 10 * sum(len(encode(packet, False)) for packet in ahead)
    assert up - with_noccp < bits / scenario.model.rate + SETTING_UP
