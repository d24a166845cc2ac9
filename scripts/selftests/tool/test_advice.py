# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""The advice on a lossy line, held to the manual's figures from real pppd."""
import functools
import pathlib
import random
import re
import struct
import sys

import packets
import pytest
import workloads
from captures import RAW, pcap
from command import estimate, pppcomp

ROOT = pathlib.Path(__file__).parents[3]
sys.path.append(str(ROOT / 'scripts/bench/link'))
import measure  # noqa: E402
import report  # noqa: E402

SEGMENT = 524  # At the benchmark's MTU, with time stamps.


def figures():
    """For each row of the manual: its workload, speed, round trip and fault,
    and each method's share delivered or seconds taken."""
    manual = (ROOT / 'Documentation/performance.rst').read_text()
    for workload, title in report.TITLES.items():
        table = manual.split(title)[1].split('\n\n')[1].splitlines()
        spans = [rule.span() for rule in re.finditer('=+', table[0])]
        head, _, *rows = ([text[start:end].strip() for start, end in spans]
                          for text in table[1:-1])
        for line, fault, *entries in rows:
            speed, round_trip = line.removesuffix(' s').split(', ')
            named = dict(zip(head[2:], entries))
            if fault == 'radio':
                named['lzs-0'] = manual.split(report.NO_HISTORY)[1]
            yield (workload, int(speed), float(round_trip), fault), {
                method: float(re.search(r'[\d.]+', entry)[0])
                for method, entry in named.items()}


FIGURES = dict(figures())


def segments(talk, step):
    """A TCP connection as Linux has it, from ways and payloads."""
    sent, counts, frames = [0, 0], [0, 0], []
    for number, (way, payload) in enumerate(talk):
        now = int(1000 * step * number)
        stamps = struct.pack('!4B2I', 1, 1, 8, 10, now, max(now - 1, 0))
        frames.append(packets.tcp(
            payload, sent[way], sent[1 - way], packets.between(way),
            counts[way], options=stamps))
        sent[way] += len(payload)
        counts[way] += 1
    return pcap(RAW, frames, step=int(step * 1e6))


@functools.cache
def telemetry(per_second, count=500):
    return pcap(RAW, [packets.udp(reading, ident=number) for number, reading
                      in enumerate(workloads.readings(count))],
                step=10**6 // per_second)


def polling(speed, round_trip):
    chance = random.Random(2)
    registers = [chance.randrange(2000) for _ in range(20)]
    talk = []
    for number in range(workloads.POLLS):
        registers[chance.randrange(20)] += 1
        talk += [
            (1, struct.pack('>3H2B2H', number, 0, 6, 1, 3, 0, 20)),
            (0, struct.pack('>3H3B20H', number, 0, 43, 1, 3, 40, *registers))]
    return segments(talk, round_trip / 2 + 850 / speed)


@functools.cache
def copy(speed):
    text = b''.join(
        pathlib.Path('/usr/share/common-licenses', name).read_bytes()
        for name in ('Apache-2.0', 'GPL-3', 'MPL-2.0'))
    talk = [each for at in range(0, len(text), SEGMENT)
            for each in ((1, text[at:at + SEGMENT]), (0, b''))]
    return segments(talk, 2900 / speed)


def capture(workload, speed, round_trip):
    """What ppp0 shows of the workload on a clean line."""
    if workload == 'telemetry':
        return telemetry(measure.PACE[speed])
    return copy(speed) if workload == 'copy' else polling(speed, round_trip)


def advised(result):
    return result['advice']['method'].split('-')[0]


def test_the_manual_has_every_row_of_the_benchmark():
    assert list(FIGURES) == [
        (workload, line.rate, line.round_trip,
         measure.Cell(workload, line, '').fault().replace('-', ' '))
        for workload, lines in measure.GRID.items() for line in lines]


@functools.cache
def advice_on(row, loss):
    _, speed, round_trip, _ = row
    return estimate(capture(*row[:3]),
                    f'--speed {speed} --loss {loss} --rtt {round_trip}s')


@pytest.mark.parametrize('row', FIGURES, ids=str)
def test_the_benchmark_bears_the_advice_out(row):
    """Swaps are given as loss, as the manual says, and so are collisions."""
    real = FIGURES[row]
    result = advice_on(
        row, row[3].split()[0].replace('radio', '20% --collisions'))
    method = advised(result) + \
        '-0' * result['advice']['pppd_options'].endswith(' lzs-histories 0')
    if row[0] == 'telemetry':
        assert real[method] >= max(real.values()) - 1 and method != 'none'
    else:
        assert real[method] <= 1.15 * min(real.values())


def methods(result, key):
    return {each['name']: each[key] for each in result['methods']}


@pytest.mark.parametrize('row', [
    row for row in FIGURES if row[0] == 'telemetry' and ' ' not in row[3]
], ids=str)
def test_the_share_that_is_said_to_arrive(row):
    """A plain pppd repeats its Reset-Request after a second, and on the longer
    round trips so delivers more than is forecast."""
    said = methods(advice_on(row, row[3]), 'delivered')
    real = FIGURES[row]
    assert 100 * said['lzs'] == pytest.approx(real['lzs'], abs=1)
    assert 0.9 < (100.01 - 100 * said['deflate']) / \
        (100.01 - real['deflate']) < 1.7


def test_collisions_rule_out_a_history_at_any_loss():
    flags = '--speed 9600 --loss 1% --rtt 200ms'
    plain, radio = (estimate(telemetry(3), flags + more)
                    for more in ('', ' --collisions'))
    assert plain['loss']['lzs_histories'] > 1
    assert radio['loss']['lzs_histories'] == 0
    assert methods(radio, 'pppd_options')['lzs-best'] == \
        'plugin lzs.so lzs-level best lzs-histories 0'
    assert methods(radio, 'ratio')['lzs'] < methods(plain, 'ratio')['lzs']
    assert methods(radio, 'delivered')['lzs'] == 0.99
    assert 'needs --loss' in pppcomp('estimate --collisions in', b'', 2)[1]


def test_a_rare_loss_changes_no_advice():
    for file in copy(9600), telemetry(8):
        result = estimate(file, '--speed 9600 --loss 0.01% --rtt 600ms')
        assert result['advice'] == estimate(file)['advice']
        assert advised(result) != 'lzs'
        assert result['loss']['lzs_histories'] == 1


@pytest.mark.parametrize('speed', ('', '--speed 9600'))
def test_more_loss_only_ever_moves_the_advice_to_lzs(speed):
    for file in copy(9600), copy(9600) + telemetry(8, 40):
        said = ' '.join(
            advised(estimate(file, f'{speed} --loss {loss}% --rtt 1s'))
            for loss in (0.003, 0.03, 0.1, 0.3, 1, 8))
        assert re.fullmatch('(deflate )+(lzs )+lzs', said)


@pytest.mark.parametrize('per_second, loss, histories', (
    (3, '1%', 16), (12, '1%', 32), (40, '1%', 72), (12, '25%', 0)))
def test_the_histories_are_those_that_the_plugin_would_choose(
        per_second, loss, histories):
    result = estimate(telemetry(per_second), f'--loss {loss} --rtt 1s')
    assert result['loss']['lzs_histories'] == histories
    assert result['loss']['packets_per_round_trip'] == \
        pytest.approx(per_second, rel=0.05)
    # Without a history such small packets do not shrink.
    assert advised(result) == ('lzs' if histories else 'none')


def test_a_slow_line_holds_fewer_packets_than_a_fast_capture():
    result = estimate(telemetry(1000), '--speed 2400 --loss 1% --rtt 1s')
    assert 8 < result['loss']['packets_per_round_trip'] < 12


@pytest.mark.parametrize('loss', ('1%', '8%', '30%'))
@pytest.mark.parametrize('speed', ('', '--speed 9600'))
def test_the_plugin_is_left_to_adapt(loss, speed):
    """These headers have no time stamps, so VJ shortens them."""
    file = pcap(RAW, [packets.tcp(random.Random(n).randbytes(9) * 99, 891 * n,
                                  ident=n) for n in range(200)], step=25000)
    table = pppcomp(f'estimate in {speed} --loss {loss} --rtt 2s', file)[0]
    options = re.findall('Give pppd: (.*)', table)
    assert len(options) == 2
    for each in options:
        assert re.fullmatch(r'plugin lzs.so( lzs-level \w+)?', each)
    assert 'adapts to loss by itself' in table and 'plugin too' in table


def test_on_a_full_line_the_ratio_is_what_delivers():
    """At 25% LZS has no history, and so saves nothing."""
    flags = '--loss 25% --rtt 10ms --speed'
    roomy, full = (estimate(telemetry(5), f'{flags} {speed}')
                   for speed in (9600, 1200))
    assert advised(roomy) == 'none' and not roomy['notes']
    assert advised(full) == 'bsd'
    assert 'faster than this line' in full['notes'][0]


def test_the_time_saved_allows_for_loss():
    clean, lossy, worse = (
        estimate(copy(19200), f'--speed 19200 --loss {loss} --rtt 300ms')
        for loss in ('0', '3%', '8%'))
    saved = [methods(each, 'seconds_saved') for each in (clean, lossy, worse)]
    assert saved[0] == methods(estimate(copy(19200), '--speed 19200'),
                               'seconds_saved')
    assert saved[0]['deflate'] > saved[0]['lzs'] > saved[1]['lzs'] > \
        saved[1]['deflate'] and saved[2]['lzs'] > 0 > saved[2]['deflate']
    assert lossy['seconds'] == pytest.approx(clean['seconds'] / 0.97, abs=0.01)
    assert methods(lossy, 'wire_bytes') == methods(clean, 'wire_bytes')


@pytest.mark.parametrize('flags', (
    '--loss 99.9% --rtt 3600s -s 1', '--loss 1e-300 --rtt 0 -s 1000G',
    '--loss 0 --rtt 0'))
def test_extreme_lines_and_times_that_go_back(flags):
    result = estimate(telemetry(8) + copy(9600), flags)
    assert all(0 <= each['delivered'] <= 1 for each in result['methods'])
