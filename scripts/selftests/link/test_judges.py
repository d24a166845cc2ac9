# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""That the judges see what they are there to see."""
import pytest

import events
import hdlc
import trial
from call import Call
from faults import Lose
from judges import findings
from limits import LATER_FRAME, Excuses
from peer import udp_packet
from scenario import STOCK, Scenario, Traffic


def test_a_packet_that_was_never_sent_is_found():
    call = Call(Scenario('Faithful'), control=False)
    forged = hdlc.parse(udp_packet(b'forged'))
    events.after(10, lambda: call.stage.wires(1)[0].inject(forged))
    call.run_until(50)
    with pytest.raises(trial.Broken, match="b'forged' arrived"):
        trial.check(call.end(50))


def test_a_loss_excuses_one_later_frame_and_no_more():
    """Nor is a probe that a stock pppd never sent its own excuse."""
    record = trial.holds(Scenario(
        STOCK, traffic=Traffic(pause=60), faults=(Lose(50, 1, 20),)))
    lost, revealing = (probe for probe in record.probes if not probe.arrived)
    assert lost.frames[0].lost
    assert Excuses(record).limit(revealing) == LATER_FRAME
    for probe in record.probes:
        if probe.arrived and probe.time > revealing.time + 30:
            frames, probe.frames, probe.arrived = probe.frames, [], 0
            assert probe.time in [each.when for each in findings(record)]
            probe.frames = frames
            assert probe.time in [each.when for each in findings(record)]
            probe.arrived = 1


def test_bsd_compress_that_has_stopped_is_not_taken_for_a_full_dictionary():
    record = trial.holds(Scenario(modes=('nolzs nodeflate bsdcomp 9',) * 2))
    calm = [probe for probe in record.sent(0) if probe.calm]
    assert all(probe.tried and probe.proven for probe in calm)
    for tried, proven in (False, True), (True, False):
        for probe in calm:
            probe.tried, probe.proven = tried, proven
            probe.frames = [hdlc.parse(udp_packet(b''))]
        assert 'side 0 does not compress again' in \
            [each.what for each in findings(record)]


def test_an_invitation_excuses_the_greeting_and_no_other_discard_request():
    record = trial.holds(Scenario())
    greeting, = (packet for packet in record.packets[0] if
                 (packet.protocol, packet.data[0]) == (hdlc.LCP, hdlc.DISCARD))
    greeting.data = greeting.data[:-1]
    assert [each.what for each in findings(record)] == \
        ['side 0 sends too many Discard-Requests']


def test_a_link_that_is_dead_with_noccp_too_is_no_excuse():
    with pytest.raises(trial.Unhealthy):
        trial.holds(Scenario(options='noip', traffic=Traffic(pause=90)))
