# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""A link that answers loss with many histories, and goes back to one."""
import captures
import pytest
import senders
from captures import pcap, recording
from command import decode, written_ip
from hdlc import ACK, CCP, REQUEST, RESET, RESET_ACK, control
from senders import Lzs, LzsInTurn


class Call:
    """Way 1 has the data.  What the line loses is only in `sent`."""

    def __init__(self):
        self.sent, self.arrived = senders.link_up(), senders.link_up()
        self.packets, self.delivered = [], []
        self._source = (packet for way, packet in senders.datagrams(1500)
                        if way)
        self._ident = 0
        self.agree(Lzs())

    def say(self, way, frame, lost=False):
        self.sent.append((way, frame))
        if not lost:
            self.arrived.append((way, frame))

    def ask(self, code, data):
        self._ident += 1
        self.say(0, control(CCP, code, self._ident, data))

    def acknowledge(self, sender, lost=False):
        self.say(1, control(CCP, ACK, self._ident, sender.option), lost)
        self.sender = sender

    def agree(self, sender, lost=False):
        self.ask(REQUEST, sender.option)
        self.acknowledge(sender, lost)

    def change(self, sender, again, lost=False):
        """The old request goes first, and frames cross it."""
        self.ask(REQUEST, self.sender.option)
        self.carry(3)
        self.acknowledge(again)
        self.agree(sender, lost)

    def carry(self, count, lost=False, discarded=False):
        for _ in range(count):
            packet = next(self._source)
            self.say(1, self.sender.send(packet), lost)
            self.packets.append((1, packet))
            if not lost and not discarded:
                self.delivered.append((1, packet))

    def reset(self, number, history):
        self.ask(RESET, bytes([0, number]))
        history.reset()
        self.say(1, control(CCP, RESET_ACK, self._ident, bytes([0, number])))


def through_its_changes(count):
    call = Call()
    call.carry(5)
    call.carry(1, lost=True)
    call.carry(2, discarded=True)
    call.reset(1, call.sender)
    call.change(LzsInTurn(count), Lzs())
    call.carry(count - 1 + 3)
    call.carry(2, lost=True)
    call.carry(4)
    for number in (4, 5):
        call.reset(number, call.sender.histories[number - 1])
    call.carry(2 * count)
    call.change(Lzs(), LzsInTurn(count))
    call.carry(5)
    return call


@pytest.mark.parametrize('count', (16, 32, 72))
def test_the_receiving_end_shows_what_was_delivered(count):
    call = through_its_changes(count)
    report = decode(recording(call.arrived))
    assert written_ip() == call.delivered
    assert report.count('synchronisation lost') == 1
    assert report.count(f'(histories {count}, check mode 3) starts') == 2
    assert '2 left compressed\n2 decompressed after a gap' in report


def test_the_sending_end_shows_everything():
    call = through_its_changes(72)
    report = decode(recording(call.sent))
    assert written_ip() == call.packets
    assert 'lost' not in report and 'gap' not in report


def test_a_capture_that_marks_no_directions_is_followed_too():
    call = through_its_changes(16)
    decode(pcap(captures.PPP, [captures.serial(f) for _, f in call.arrived]))
    assert [packet for _, packet in written_ip()] == \
        [packet for _, packet in call.delivered]


def test_a_reset_that_comes_too_late_stops_only_its_history():
    call = Call()
    call.change(LzsInTurn(16), Lzs())
    call.carry(15)
    call.carry(1, lost=True)
    call.carry(14)
    call.carry(1, discarded=True)
    call.carry(5)
    call.reset(1, call.sender.histories[0])
    call.carry(30)
    report = decode(recording(call.arrived))
    assert written_ip() == call.delivered
    assert 'synchronisation lost in history 1: sequence' in report


@pytest.mark.parametrize('old, new', (
    (Lzs, lambda: LzsInTurn(72)), (lambda: LzsInTurn(72), Lzs)),
    ids=('to many', 'to one'))
def test_no_frame_is_misread_when_the_ack_of_a_change_is_lost(old, new):
    call = Call()
    call.agree(old())
    call.carry(80)
    call.agree(new(), lost=True)
    call.carry(80, discarded=True)
    call.agree(new())
    call.carry(5)
    report = decode(recording(call.arrived))
    assert written_ip() == call.delivered
    assert report.count('their Configure-Ack may be lost') == 1
    assert 'synchronisation' not in report and 'cannot follow' not in report
