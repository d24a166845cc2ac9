# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""A lossy line to a peer that does not have the plugin."""
import socket
import time

import pytest

import lossy
import workloads
from device import Compression, Device
from hdlc import COMPRESSED, REQUEST, RESET
from line import Line
from lossy import Conditions
from lzs_frames import Mode
from peer import PORT
from router import PLUGIN, Router, drain

LINE, PER_SECOND = Conditions(115200, 1.8, 0.04), 10
COUNT, EARLY = 450, 300
REASON = 'the line loses too many frames; falling back to no'


def share_late(arrived, wire):
    """Past the early ones, as a share of what the line did not lose."""
    frames = [frame for frame in wire.frames if frame.protocol < 0x8000]
    return sum(arrived[EARLY:]) / sum(
        not frame.lost for frame in frames[EARLY - COUNT:])


def shortfall(arrived, wire):
    """Against noccp, over the two minutes until the next try, if no more than
    the line's own losses are still to come."""
    lost = sum(frame.lost for frame in wire.frames if frame.protocol < 0x8000)
    return (arrived.count(False) - lost) / (120 * PER_SECOND)


@pytest.mark.parametrize('first, second, agreed', (
    (PLUGIN, '', 'Deflate (15) compression enabled'),
    ('nodeflate', PLUGIN, 'BSD-Compress (15) compression enabled')),
    ids=('sending_deflate', 'receiving_bsd'))
def test_costly_compression_stops_and_is_tried_again(first, second, agreed):
    link = LINE.link(1, agreed, first, second)
    ours = link.pppds[second == PLUGIN]
    arrived = workloads.telemetry(link, COUNT, PER_SECOND)
    assert link.wires[0].of(COMPRESSED)
    assert f'{REASON} compression' in ours.log
    assert share_late(arrived, link.wires[0]) == 1
    assert shortfall(arrived, link.wires[0]) <= 0.07

    lossy.mend(link.line)
    assert all(workloads.telemetry(link, 16, 0.1))
    assert 'trying compression again' in ours.log
    link.check_compressing()


def test_one_loss_and_an_outage_stop_nothing():
    link = Conditions(115200, 1.8).link(1, 'Deflate (15)', PLUGIN, '')
    link.wires[0].lose_next(lambda frame: frame.protocol == COMPRESSED)
    assert not all(workloads.telemetry(link, 80, PER_SECOND))
    for wire in link.wires:
        wire.cut(10)
    assert all(workloads.telemetry(link, 180, PER_SECOND)[-30:])
    link.check_compressing()
    assert 'falling back' not in link.pppds[0].log


def test_ccp_max_discard_100_keeps_compression_on():
    link = LINE.link(1, 'Deflate (15)', f'{PLUGIN} ccp-max-discard 100', '')
    arrived = workloads.telemetry(link, COUNT, PER_SECOND)
    assert share_late(arrived, link.wires[0]) < 0.9
    assert len(link.wires[0].of(COMPRESSED)) > 0.9 * COUNT
    lossy.mend(link.line)
    link.check_compressing()
    assert 'falling back' not in link.pppds[0].log


class Scripted:
    """Our pppd and a scripted peer, with LZS agreed."""

    def __init__(self, quirk, conditions):
        self.line, self.router = Line(conditions.model(1)), Router()
        self.udp = self.router.sink(socket.SOCK_DGRAM)
        self.udp.bind(('', PORT))
        self.device = Device(self.line.ends[1], quirk, 3, 1500, 1500)
        self.pppd = self.router.start(
            f'{self.line.ends[0].path} {PLUGIN} noipv6')
        self.pppd.wait_for('compression enabled')
        time.sleep(5)

    def receive(self, count):
        sent = workloads.readings(count)
        workloads.pace(sent, PER_SECOND,
                       lambda each: self.device.send_datagram(each, True))
        return workloads.arrivals(sent, drain(self.udp))

    def send(self, count):
        sent, self.device.received = workloads.readings(count), []
        workloads.pace(sent, PER_SECOND, lambda each: self.udp.sendto(
            each, (self.router.peer, PORT)))
        return workloads.arrivals(sent, self.device.received)

    def asked_for(self):
        """The histories in each of our requests for LZS."""
        return [mode.histories for each in self.line.wires[0].ccp(REQUEST)
                if (mode := Mode.of(each))]


class TakesAnyAndUsesOne(Compression):
    pass


class TakesNoHistory(Compression):
    def takes(self, mode):
        return mode.histories <= 1


class TakesOneHistory(Compression):
    def takes(self, mode):
        return mode.histories == 1


@pytest.mark.parametrize('quirk', (TakesAnyAndUsesOne, TakesNoHistory,
                                   TakesOneHistory))
def test_what_the_peer_will_take_is_used(quirk):
    call = Scripted(quirk, LINE)
    LINE.spoil(call.line, 1)
    arrived = call.receive(COUNT)
    wire, asked = call.line.wires[1], call.asked_for()
    print(f'# {sum(arrived) / COUNT:.1%} arrived; asked for {asked}')
    assert share_late(arrived, wire) == 1 and wire.of(COMPRESSED)
    assert shortfall(arrived, wire) <= 0.07
    last = [frame for frame in wire.frames if frame.protocol < 0x8000][-1]
    if quirk is TakesOneHistory:
        assert last.protocol != COMPRESSED and REASON in call.pppd.log
    else:
        assert last.protocol == COMPRESSED and asked[-1] == 0
        assert f'{REASON} history' in call.pppd.log
    if quirk is not TakesAnyAndUsesOne:  # The refusal is remembered.
        after = asked[asked.index(1, asked.index(max(asked))):]
        assert max(asked) > 1 and max(after) == 1


def test_a_strict_receiver_decodes_frames_in_turn():
    """It discards each frame of a history from a gap until the Reset-Ack."""
    call = Scripted(Compression, LINE)
    call.device.ccp.offers = (Mode(16).option,)
    call.device.ccp.reopen()
    time.sleep(10)
    wire, back = call.line.wires
    assert all(call.send(50)) and not back.ccp(RESET)
    assert [frame.data[0] for frame in wire.of(COMPRESSED)[:17]] == \
        [*range(1, 16), 1, 2]

    wire.lose_next(lambda frame: frame.protocol == COMPRESSED)
    arrived = call.send(120)
    assert len(back.ccp(RESET)) == 1 and all(arrived[-60:])
    assert 2 <= arrived.count(False) <= 3
    assert len(wire.of(COMPRESSED)) > 0.9 * 170
