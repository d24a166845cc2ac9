# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Ways in which compression has cost the link.  A seed that fails belongs
here, as the Scenario that it prints, with what does not matter left out."""
import os
import random

import hdlc
import lzs
import trial
from faults import HalfDuplex, HangUp, Lose, Outage, Sigusr2
from hdlc import COMPRESSED, REQUEST, RESET, Frame
from limits import GRACE
from line import Model
from link import Link, sample
from peer import DEFAULT, Peer, udp_packet
from pppoe import Pppoe
from quirks import QUIRKS, Ipppd
from router import PLUGIN
from scenario import STOCK, Scenario, Traffic


def holds(*arguments, **named):
    return trial.holds(Scenario(*arguments, **named))


def test_a_loss_and_then_a_minute_without_our_direction():
    holds(faults=(Lose(10, 1, 3), Outage(10, 0, 60)))


def test_a_round_trip_of_5_4_seconds():
    holds(model=Model(2400, 2.7), options='lcp-restart 12')


def test_a_round_trip_of_10_seconds():
    holds(model=Model(9600, 5), faults=(Lose(60, 0, 3), Lose(60, 1, 3)))


def test_a_stock_pppd_gives_ccp_up_during_an_outage():
    holds(STOCK, faults=(Lose(10, 0, 3), Outage(14, 0, 80), Outage(14, 1, 80),
                         Sigusr2(27, 1)),
          model=Model(delay=0.5), traffic=Traffic(period=1.9, senders=(0,)))


def test_a_peer_that_needs_its_ack_last_on_a_line_as_slow_as_its_timer():
    holds('FreeBsdWithoutIdCheck', model=Model(2400, 5))


def test_an_uncompressed_frame_four_octets_past_a_large_mru():
    peer = Peer('lzs-check extended mru 3000').agree('1105000104')
    noise = random.Random(1).randbytes(3000 - 28)
    peer.send(Frame(COMPRESSED, b'\x80\0' + udp_packet(noise)))
    peer.arrives(noise)


def test_our_requests_go_unanswered():
    holds('NeverAnswers')


def test_our_requests_get_empty_rejects():
    holds('RejectsNothingForEver', model=Model(delay=1))


def test_the_peer_asks_for_a_reset_at_every_frame():
    holds('CannotDecode')


def test_the_peer_rejects_protocol_00fd():
    holds('RejectsCompressedFrames')


def test_the_peer_keeps_a_history_at_a_count_of_0():
    holds('Isdn4linux', ('lzs-histories 0', ''))


def test_a_peer_that_fails_every_other_packet_of_a_few_is_judged_by_four():
    record = holds('Isdn4linux', ('lzs-histories 0', ''),
                   traffic=Traffic(pause=35))
    lost = [probe for probe in record.sent(1, GRACE) if not probe.arrived]
    assert lost and lost[-1] in record.sent(1, lost[0].time)[:4]


def test_two_ends_on_a_half_duplex_channel_do_not_keep_in_step():
    """An outage has both retransmit from the same instant."""
    holds(model=Model(2400, 0.06), traffic=Traffic(idle_from=65, idle_for=600),
          faults=(HalfDuplex(5, 0, 25), Outage(19, 0, 50), Outage(19, 1, 50)))


def test_the_peer_takes_only_its_own_option():
    holds('OwnOptionOnly')


def test_a_bundle_loses_its_first_link_and_then_a_frame():
    holds(mrru=1500, bundle=True,
          faults=(HangUp(15, 0), Lose(25, 0, 3), Lose(35, 1, 3)))


def test_a_broken_peer_is_judged_in_time_on_a_slow_line():
    """It repeats one Reset-Request, as a sound peer does in an outage."""
    holds('AscendWithoutMsStac', model=Model(delay=5))


def test_both_directions_fail_on_a_slow_line():
    """The 60 s are for the two together."""
    holds('AscendWithoutMsStac', ('lzs-check extended', ''),
          model=Model(delay=5))


def test_only_extended_mode_is_lost_on_a_peer_that_discards_it():
    record = holds('AscendThatRoutesNothing', model=Model(delay=0.5),
                   faults=(Outage(10, 0, 240),))
    assert any(probe.packet and not probe.arrived
               for probe in record.sent(0) if probe.time < 10)


class GarblingIpppd(Ipppd):
    """No mode helps, so that there is nothing left to ask it for."""
    works = (False, False)

    def compress(self, packet, shrinks):
        frame = super().compress(packet, shrinks)
        if frame.protocol == COMPRESSED:
            self.show_fault(1)
            frame.data = frame.data[:2] + b'\xff' * 8
        return frame


def test_a_peer_goes_on_compressing_after_an_empty_request():
    QUIRKS['GarblingIpppd'] = GarblingIpppd
    assert holds('GarblingIpppd').ccp(0, hdlc.TERMINATE)


def test_the_end_of_an_outage_is_not_held_against_extended_mode():
    for seconds in range(120, 152, 4):  # Wherever it falls in a trial.
        holds('AscendMode4', model=Model(delay=1),
              faults=(Outage(10, 0, seconds), Outage(10, 1, seconds)))


def test_naks_that_were_lost_do_not_turn_into_a_reject():
    holds(modes=('nolzs nodeflate bsdcomp 9', 'nolzs nodeflate'),
          faults=(Lose(0.01, 0, 60, hdlc.CCP, hdlc.NAK, 6),))


def test_an_error_of_deflate_does_not_outlast_a_negotiation():
    """The flag that shows it is also one that can be set, SC_MUST_COMP."""
    record = holds(modes=('nolzs', 'nolzs'),
                   faults=(Lose(10, 1, 3), Outage(10, 0, 40)))
    assert not any(packet.time > record.scenario.healed + GRACE
                   for side in (0, 1) for packet in record.ccp(side, RESET))


def test_mru_3000_with_multilink_refused():
    link = Link(f'{PLUGIN} noipv6 mru 3000 mtu 3000 multilink',
                f'{PLUGIN} noipv6 mru 3000 mtu 3000').up()
    link.check_compressing()
    for side, wire in enumerate(link.wires):
        assert link.datagram(sample(2972), side)
        assert wire.frames[-1].protocol == COMPRESSED
    link.check_compressing()
    assert not any(wire.ccp(RESET) for wire in link.wires)


def test_mru_3000_over_pppoe():
    """Debian's pppd cuts the option down to 1500, unless it comes with a
    secret.  Then it counts from LCP's next negotiation."""
    with open('/etc/ppp/pap-secrets', 'w') as secrets:
        secrets.write('jumbo * sesame * -- mru 3000 mtu 3000\n')
    os.chmod(secrets.name, 0o600)
    link = Pppoe(f'{PLUGIN} require-pap user jumbo', mtu=3008).up()
    link.inject(link.take_frames()[0])
    link.up(count=2)
    assert 'mtu 3000' in link.routers[0].run('ip link show ppp0')
    for side in (0, 1, 0, 1):
        link.take_frames(side)
        assert link.datagram(sample(2972), side)
        assert [f.protocol for f in link.take_frames(side)] == [COMPRESSED]


def test_a_packet_past_the_mru_in_a_short_frame():
    peer = Peer('mru 576').agree()
    peer.send(Frame(COMPRESSED, b'\1' +
                    lzs.History().encode(udp_packet(b'long ' * 200))))
    peer.arrives(b'long ' * 200)
    peer.collect('01')
    assert not peer.take_all(lambda frame: frame.is_ccp(RESET))


def test_nomppe_40_leaves_lzs_on():
    Link(f'{PLUGIN} nomppe-40', PLUGIN).up('Stac LZS (').check_compressing()


def test_mppe_that_is_taken_back_leaves_lzs_on():
    link = Link(f'{PLUGIN} require-mppe-128 nomppe', PLUGIN)
    link.up('Stac LZS (').check_compressing()


def test_a_command_never_reaches_the_wire():
    """What follows the Reset-Request stops the kernel's compressor before
    pppd has read either."""
    for option, history in (('1105000203', b'\0\2'), ('1105000104', b'')):
        for code, data in ((REQUEST, bytes.fromhex(option)),
                           (hdlc.TERMINATE, b'')):
            peer = Peer()
            peer.reply(DEFAULT)
            peer.ask(option)
            assert peer.up().fetch(b'down ' * 40).protocol == COMPRESSED
            peer.send(hdlc.control(hdlc.CCP, RESET, 50, history),
                      hdlc.control(hdlc.CCP, code, 51, data))
            peer.idle(2)
            assert peer.take_all(lambda frame: frame.data[:2] == bytes(
                [code + 1, 51]))
            assert not peer.take_all(lambda f: f.protocol == hdlc.COMMAND)
