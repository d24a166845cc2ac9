# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""What a lost frame costs, with the plugin at both ends."""
import functools
import re
import statistics
from pathlib import Path

import pytest

import events
import lossy
import workloads
from checks import is_data
from hdlc import COMPRESSED, REQUEST, RESET, RESET_ACK
from link import sample
from lossy import Conditions
from lzs_frames import Mode
from router import PLUGIN
from test_released import plugin_of

AGREED = 'histories 1, check sequence'
HEADERS = 32  # Of PPP, IP and UDP, with no compression.


def asked_for(link, side=1):
    """The histories in each Configure-Request."""
    return [Mode.of(each).histories for each in link.wires[side].ccp(REQUEST)]


def data_frames(link):
    return [frame for frame in link.wires[0].frames if frame.protocol < 0x8000]


def still_compresses(link):
    lossy.mend(link.line)
    link.check_compressing()
    assert not any('falling back' in pppd.log for pppd in link.pppds)


def stream(line, per_second, count, early):
    """Past the first readings: the share that arrived, and the share that the
    line did not lose, which is what arrives with noccp."""
    link = line.link(1, AGREED, PLUGIN)
    arrived = workloads.telemetry(link, count, per_second)
    frames = data_frames(link)[early - count:]
    share = lossy.octets(link.line) / sum(
        HEADERS + len(each) for each in workloads.readings(count))
    figures = (statistics.fmean(arrived[early:]),
               statistics.fmean(not frame.lost for frame in frames))
    print('# {:.1%} arrived of {:.1%}, in {:.0%} of the octets'.format(
        *figures, share))
    assert share <= 0.75
    # With 60 in flight a sixth stand alone, and so go native.
    assert statistics.fmean(f.protocol == COMPRESSED for f in frames) > 0.8
    return link, *figures


def memory():
    """Of every state, with vmalloc's guard page."""
    return sum(map(int, re.findall(r'^\S+ +(\d+) .*\[ppp_lzs\]', Path(
        '/proc/vmallocinfo').read_text(), re.MULTILINE)))


@pytest.mark.parametrize('loss, burst', ((0.08, 1), (0.03, 4)),
                         ids=('single', 'bursts'))
def test_a_loss_costs_one_of_sixty_packets_in_flight(loss, burst):
    link, arrived, carried = stream(Conditions(115200, 2, loss, burst),
                                    30, 1100, early=400)
    assert carried < 1 - loss / 2 and arrived >= carried - 0.01
    assert asked_for(link)[0] == 1 and asked_for(link)[-1] > 60
    still_compresses(link)


def test_swapped_and_repeated_frames_cost_no_packets():
    link, arrived, _ = stream(Conditions(115200, 1, swaps=0.02, repeats=0.02),
                              20, 500, early=200)
    frames = data_frames(link)[200:]
    assert any(f.late for f in frames) and any(f.repeated for f in frames)
    assert arrived >= 0.99
    still_compresses(link)


def test_a_line_that_is_clean_again_goes_back_to_one_history():
    link, *_ = stream(Conditions(115200, 0.1, 0.03), 50, 200, early=100)
    assert asked_for(link)[-1] > 1
    lossy.mend(link.line)
    # The first may be what reveals an earlier loss.
    assert all(workloads.telemetry(link, 1200, 100)[20:])
    assert asked_for(link)[-1] == 1
    still_compresses(link)


def there_and_back(link):
    """A flow that stops one way, and goes on the other."""
    link.routers = link.routers[::-1]
    arrived = workloads.seeded_telemetry(link, 60, 2, seed=1)
    link.routers = link.routers[::-1]
    return arrived + workloads.seeded_telemetry(link, 60, 0.5, seed=2)


CLEAN = {
    'busy': lambda link: workloads.seeded_telemetry(link, 150, 20, seed=1),
    'sparse': lambda link: workloads.seeded_telemetry(link, 3, 0.002, seed=1),
    'turning': there_and_back}


@pytest.mark.parametrize('traffic', CLEAN)
def test_a_clean_line_takes_no_more_octets_than_the_last_release(traffic):
    def octets(plugin):
        link = Conditions(115200, 0.2).link(1, AGREED, f'{plugin} nomagic')
        assert all(CLEAN[traffic](link))
        taken = lossy.octets(link.line)
        link.check_compressing()
        for pppd in link.pppds:
            pppd.kill()
        return link, taken

    _, then = octets(plugin_of('1.1.0'))
    link, now = octets(PLUGIN)
    print(f'# {now} octets against {then}')
    assert now <= then
    for wire in link.wires:
        assert wire.ccp(REQUEST) == [bytes.fromhex('1105000103')]
        assert not wire.ccp(RESET)


def test_one_way_traffic_to_another_peer_pays_only_for_the_probes():
    """Documentation/promise.rst says why there must be any."""
    link = Conditions(115200, 0.2).link(1, 'Deflate (15)', PLUGIN, '')
    before = [len(wire.frames) for wire in link.wires]
    assert all(workloads.telemetry(link, 180, 0.1))
    requests, acks = (
        [frame for frame in wire.frames[count:] if frame.protocol > 0x8000]
        for wire, count in zip(link.wires, before))
    assert [frame.is_ccp(RESET) for frame in requests] == [True] * 3
    assert [frame.is_ccp(RESET_ACK) for frame in acks] == [True] * 3
    still_compresses(link)


def test_a_lossy_link_takes_at_most_one_and_a_half_mebibytes():
    link = Conditions(115200, 2).link(1, AGREED, PLUGIN)
    for wire in link.wires:
        events.after(5, functools.partial(wire.lose_next, is_data))
        workloads.telemetry(link, 220, 30)
        link.routers = link.routers[::-1]
    assert min(asked_for(link, side)[-1] for side in (0, 1)) > 60
    each = memory() / 2
    print(f'# {each / 1024:.0f} KiB at each end')
    assert 1 << 20 < each <= 3 << 19
    still_compresses(link)


def against_noccp(line, seeds, workload):
    """The time and the octets that LZS takes, as shares of noccp's."""
    def run(seed, agreed, options):
        link = line.link(seed, agreed, f'{options} mtu 576')
        outcome = workload(link)
        octets = lossy.octets(link.line)
        assert outcome.delivered == 1
        assert any(frame.lost for wire in link.wires for frame in wire.frames)
        if options == PLUGIN:
            still_compresses(link)
        return outcome.seconds, octets

    plain, lzs = (
        map(sum, zip(*(run(seed, *method) for seed in seeds)))
        for method in (('remote IP address', 'noccp'), (AGREED, PLUGIN)))
    time, octets = (ours / theirs for ours, theirs in zip(lzs, plain))
    print(f'# {time:.2f} times as long, in {octets:.0%} of the octets')
    return time, octets


def copy(link):
    return workloads.copy(link, sample(40000))


def test_a_tcp_copy_is_no_slower_than_with_noccp():
    time, octets = against_noccp(Conditions(19200, 0.3, 0.03), (2,), copy)
    assert time <= 1.05 and octets <= 0.75


def test_tcp_polling_is_no_slower_than_with_noccp():
    time, octets = against_noccp(Conditions(9600, 0.6, 0.03), (2,),
                                 workloads.polling)
    assert time <= 1.05 and octets <= 0.75


def test_resets_do_not_keep_colliding_on_a_radio_channel():
    """How long the copy takes is chaotic, with noccp too: see bench-link."""
    line = Conditions(9600, 0.2, half_duplex=True)
    link = line.link(1, AGREED, f'{PLUGIN} mtu 576')
    assert workloads.copy(link, sample(100000)).delivered == 1
    frames = data_frames(link)
    lost = sum(frame.lost for wire in link.wires for frame in wire.frames)
    resets = sum(len(wire.ccp(RESET)) for wire in link.wires)
    print(f'# {resets} resets for {lost} frames lost')
    assert 0 in asked_for(link) and resets < 0.75 * lost
    assert statistics.fmean(f.protocol == COMPRESSED for f in frames) > 0.5
    lossy.mend(link.line)
    link.check_compressing()


@pytest.mark.parametrize('choice', ('lzs-histories 1', 'lzs-check sequence'),
                         ids=('histories', 'check'))
def test_loss_changes_nothing_for_whoever_has_chosen(choice):
    line = Conditions(115200, 1.8, 0.04)
    link = line.link(1, AGREED, f'{PLUGIN} {choice}')
    arrived = workloads.telemetry(link, 300, 10)
    assert len(link.wires[1].ccp(RESET)) >= 5 and sum(arrived) < 0.8 * 300
    assert asked_for(link, 0) == asked_for(link, 1) == [1]
    still_compresses(link)
