# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""The plugin's place inside pppd, among other plugins and a bundle's links."""
import signal
import time

import pytest

import hdlc
from checks import heals
from hdlc import CCP, COMPRESSED, LCP, REQUEST, RESET, RESET_ACK
from line import Line
from link import Link, Routers, multilink, sample
from outside import CCP_UP, clear_flag, clear_snoop_hook
from peer import DEFAULT, Peer
from router import PLUGIN, wait_until

PAP = 0xc023
BSD = 'nolzs nodeflate'


def packets(wire, protocol, since=0):
    """Whether or not they were sent as a bundle's fragments."""
    return [packet for packet in map(hdlc.Frame.inner, wire.frames[since:])
            if packet.protocol == protocol]


def with_code(found, code):
    return [packet for packet in found if packet.data[0] == code]


def compresses(routers, wire, side):
    before = len(wire.frames)
    return routers.datagram(b'probe ' * 100, side, 0.5) and \
        packets(wire, COMPRESSED, before) and \
        sum(frame.size for frame in wire.frames[before:]) < 400


def check_compressing(routers, wires, seconds=60):
    wait_until(lambda: all([compresses(routers, wire, side)
                            for side, wire in enumerate(wires)]),
               'compressed datagrams', seconds)


def test_noccp_outlasts_any_number_of_sigusr2():
    link = Link(f'{PLUGIN} noccp', PLUGIN).up('remote IP address')
    for _ in range(3):
        link.pppds[0].process.send_signal(signal.SIGUSR2)
        time.sleep(10)
        assert link.datagram(sample(500), 0, 5)
        assert link.datagram(sample(500), 1, 5)
    assert not link.wires[0].of(CCP)
    assert not any(wire.of(COMPRESSED) for wire in link.wires)


@pytest.mark.parametrize('options', ('lzs-histories 1', BSD),
                         ids=('lzs', 'bsd'))
def test_losses_heal_without_the_snoop_hook(options):
    link = Link(f'{PLUGIN} noipv6 {options}').up()
    for pppd in link.pppds:
        clear_snoop_hook(pppd)
    heals(link)


def test_ccp_opens_and_a_protocol_reject_is_seen_without_the_snoop_hook():
    peer = Peer()
    peer.wait_for('remote IP address')
    clear_snoop_hook(peer.pppd)
    peer.agree().deliver('01')
    frame = peer.collect('01')
    peer.send(hdlc.control(LCP, hdlc.PROTOCOL_REJECT, 1,
                           b'\0\xfd' + frame.data))
    peer.take(lambda each: each.is_ccp(REQUEST) or each.is_ccp(hdlc.TERMINATE),
              'answer to the Protocol-Reject')


def test_a_bundle_heals_once_its_first_link_has_gone():
    """There pppd gives its protocols nothing, and the hook must be used."""
    pair, lines = Routers(), (Line(), Line())
    for number, line in enumerate(lines):
        pppds = [router.start(f'{end.path} {PLUGIN} {multilink(side)} noipv6')
                 for side, (router, end)
                 in enumerate(zip(pair.routers, line.ends))]
        pair.pppds += pppds
        for pppd in pppds:
            pppd.wait_for('Link attached' if number else 'compression enabled')
    for pppd in pair.pppds[:2]:
        clear_snoop_hook(pppd)
    lines[0].hang_up()
    for pppd in pair.pppds[:2]:
        pppd.wait_for('Link terminated')
    wires = lines[1].wires
    check_compressing(pair, wires)
    for side, wire in enumerate(wires):
        wire.lose_next(lambda frame: frame.inner().protocol == COMPRESSED)
        assert not pair.datagram(sample(500), side, 0.5)
        check_compressing(pair, wires)

    # Nothing is heard twice: each request has one answer.
    wires[1].inject(hdlc.control(CCP, RESET, 201, b'\0\1'))
    time.sleep(1)
    assert [packet.data[1] for packet in with_code(
        packets(wires[0], CCP), RESET_ACK)].count(201) == 1
    check_compressing(pair, wires)


def authenticated_bundle():
    """Side 0 is the authenticator."""
    with open('/etc/ppp/pap-secrets', 'w') as secrets:
        secrets.write('client server sesame *\n')
    options = f'{PLUGIN} noipv6 pap-max-authreq 99'
    link = Link(f'{options} {multilink(0)} require-pap name server',
                f'{options} {multilink(1)} user client remotename server').up()
    check_compressing(link, link.wires)
    return link


def negotiate_lcp_again(link):
    link.wires[1].inject(with_code(link.wires[1].of(LCP), REQUEST)[-1])


@pytest.mark.parametrize('stalled', (LCP, PAP), ids=('lcp', 'pap'))
def test_ccp_waits_while_a_bundles_link_comes_up_again(stalled):
    link = authenticated_bundle()
    ours, theirs = link.wires
    # So that our end has a request to repeat.
    theirs.loses = lambda frame: frame.inner().protocol in (CCP, stalled)
    link.pppds[0].process.send_signal(signal.SIGUSR2)
    time.sleep(0.5)
    since = len(ours.frames)
    negotiate_lcp_again(link)
    time.sleep(1)
    theirs.inject(hdlc.control(CCP, REQUEST, 99, bytes.fromhex(DEFAULT)))
    time.sleep(15)
    assert with_code(packets(ours, LCP, since), REQUEST)
    assert not packets(ours, CCP, since)
    assert not with_code(packets(ours, LCP, since), hdlc.ECHO)

    theirs.loses = lambda frame: False
    link.pppds[0].wait_for('PAP peer authentication succeeded', 2)
    check_compressing(link, link.wires)
    assert 99 not in [packet.data[1] for packet in packets(ours, CCP, since)]


def magic_number(wire):
    options = with_code(wire.of(LCP), REQUEST)[-1].data[4:]
    while options[0] != 5:
        options = options[options[1]:]
    return options[2:6]


def test_echoes_carry_a_bundles_new_magic_number():
    link = authenticated_bundle()
    ours, theirs = link.wires
    old = magic_number(ours)
    negotiate_lcp_again(link)
    link.pppds[0].wait_for('PAP peer authentication succeeded', 2)
    assert magic_number(ours) != old
    since = len(ours.frames)

    # A request that goes unanswered has an echo beside it.
    theirs.loses = lambda frame: frame.inner().protocol == CCP
    link.pppds[0].process.send_signal(signal.SIGUSR2)
    time.sleep(20)
    theirs.loses = lambda frame: False
    check_compressing(link, link.wires)
    assert {echo.data[4:8] for echo in with_code(
        packets(ours, LCP, since), hdlc.ECHO)} == {magic_number(ours)}


@pytest.mark.parametrize('seconds', (0, 100), ids=('at_once', 'later'))
def test_sc_ccp_up_is_set_again_when_another_pppd_undoes_it(seconds):
    link = Link(f'{PLUGIN} noipv6').up()
    for _ in range(seconds // 5):
        assert compresses(link, link.wires[0], 0)
        time.sleep(5)
    wait_until(lambda: clear_flag(link.routers[0], CCP_UP), 'SC_CCP_UP')
    check_compressing(link, link.wires, 15)
    time.sleep(30)
    assert all(compresses(link, wire, side)
               for side, wire in enumerate(link.wires))
