# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""FreeBSD's ppp(8), which has Deflate and no LZS."""
import hdlc
import trial
from deflate import DEFLATE
from faults import Lose, LoseAfterResets
from judges import claims
from limits import grace
from scenario import Scenario, Traffic


def holds(*arguments, **named):
    """Once the line is clean, the log is true of every probe that can tell."""
    record = trial.holds(Scenario(*arguments, **named), at_least=200)
    clean = record.scenario.healed + grace(record.scenario)
    for side in (0, 1):
        probes = [probe for probe in record.sent(side, clean) if probe.calm]
        assert all(probe.shrank and probe.arrived for probe in probes
                   if side in claims(record, probe.time))
        assert probes[-1].shrank and side in claims(record, probes[-1].time)
    return record


def test_freebsd_with_its_defaults():
    """It would send Predictor 1, if that were Acked beside Deflate."""
    record = holds('FreeBsd')
    assert set(ack.data[4:] for ack in record.ccp(0, hdlc.ACK)) == {DEFLATE}


def test_freebsd_with_deflate_alone_on_a_clean_line():
    record = holds('FreeBsdDeflateOnly')
    assert not record.ccp(0, hdlc.RESET) + record.ccp(1, hdlc.RESET)


def test_freebsd_after_noise_that_spoils_what_it_sends():
    """If we then ask for nothing it drops what we send, without a word, and so
    has nothing to answer."""
    holds('FreeBsdDeflateOnly', faults=(LoseAfterResets(10, 1, 60),),
          traffic=Traffic(answering=True))


def test_freebsd_loses_a_configure_ack():
    """Until it has another, it answers our frames with a Protocol-Reject."""
    record = holds('FreeBsdDeflateOnly',
                   faults=(Lose(0.01, 0, 5, hdlc.CCP, hdlc.ACK),))
    assert record.ccp(0, hdlc.ACK)[0].lost
    assert all(probe.shrank for probe in record.probes if probe.calm)
