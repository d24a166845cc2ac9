#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""report.py FIGURES.tsv CHART.svg: prints the link benchmark's tables, as
reStructuredText, and draws their chart."""
import csv
import re
import statistics
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

Row = dict[str, str]

TITLES = {
    'telemetry': 'UDP telemetry: share delivered',
    'polling': 'TCP polling: time taken',
    'copy': 'TCP copy: time taken',
}
NO_HISTORY = 'With ``lzs-histories 0`` the radio channel takes'
TICKS: dict[str, tuple[float, ...]] = {
    'telemetry': (0, 25, 50, 75, 100), 'polling': (0, 0.5, 1, 1.5),
    'copy': (0, 1, 2, 3)}
COLOURS = {'none': '#999', 'deflate': '#5b8c3e', 'bsd': '#c2571a',
           'lzs': '#1b6ca8'}
BAR, GAP, MARGIN, CAPTION = 10, 14, 50, 130
HEIGHT, STOREY = 120, 220  # Of the tallest bar, and of a row of panels.


def grouped(rows: Iterable[Row], *columns: str) -> list[list[Row]]:
    groups: dict[tuple[str, ...], list[Row]] = {}
    for row in rows:
        groups.setdefault(tuple(row[c] for c in columns), []).append(row)
    return list(groups.values())


def mean(runs: list[Row]) -> Row:
    return runs[0] | {
        column: str(statistics.fmean(float(run[column]) for run in runs))
        for column in ('delivered', 'seconds', 'octets', 'stopped')}


def line_name(row: Row) -> str:
    return f"{row['rate']}, {row['round_trip'][:-1]} s"


def stopped(row: Row) -> bool:
    return float(row['stopped']) > 0


def entry(row: Row, first: Row) -> str:
    delivered, seconds = float(row['delivered']), float(row['seconds'])
    if row['workload'] == 'telemetry':
        figure = f'{delivered:.1%}'
    else:
        figure = '>' * (delivered < 1) + f'{seconds:.{int(seconds < 100)}f} s'
    if row is not first:
        figure += f" ({float(row['octets']) / float(first['octets']):.0%})"
    return figure + ' †' * stopped(row)


def table(rows: list[Row]) -> Iterator[str]:
    methods = [group[0]['method'] for group in grouped(rows, 'method')]
    body = [['Line', 'Loss', *methods]] + [
        [line_name(group[0]), group[0]['fault'].replace('-', ' '),
         *(entry(row, group[0]) for row in group)]
        for group in grouped(rows, 'rate', 'round_trip', 'fault')]
    widths = [max(map(len, column)) for column in zip(*body)]
    rule = ['=' * width for width in widths]
    yield (f"{TITLES[rows[0]['workload']]}, and in brackets the octets "
           f"against ``{methods[0]}``:\n")
    for cells in rule, body[0], rule, *body[1:], rule:
        yield ' '.join(map(str.ljust, cells, widths)).rstrip()
    if any(map(stopped, rows)):
        yield '\n† Compression stopped on the way, in at least one run.'
    yield ''


def scores(group: list[Row]) -> list[float]:
    """Per cent delivered, or for TCP the speed against the first method's."""
    if group[0]['workload'] == 'telemetry':
        return [100 * float(row['delivered']) for row in group]
    speeds = [float(row['delivered']) / float(row['seconds']) for row in group]
    return [speed / (speeds[0] or 1) for speed in speeds]


def label(x: float, y: float, words: str, style: str = 'middle') -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" class="{style}">{words}</text>'


def box(x: float, y: float, width: float, height: float, colour: str) -> str:
    return (f'<path d="M{x:.0f} {y:.0f}h{width:.0f}v{height:.0f}'
            f'h{-width:.0f}z" fill="{colour}"/>')


def storey(rows: list[Row], floor: int) -> Iterator[str]:
    """A panel for each line, and in it a group of bars for each fault."""
    share = rows[0]['workload'] == 'telemetry'
    ticks = TICKS[rows[0]['workload']]
    scale = HEIGHT / ticks[-1]
    yield label(MARGIN, floor - HEIGHT - 14, TITLES[rows[0]['workload']].split(
        ':')[0] + (': share delivered' if share else
                   f": speed against {rows[0]['method']}"), 'title')
    for tick in ticks:
        yield label(MARGIN - 6, floor - tick * scale + 4,
                    f"{tick}{'%' if share else '×'}", 'end')
    left = MARGIN
    for panel in grouped(rows, 'rate', 'round_trip'):
        groups = grouped(panel, 'fault')
        width = len(panel) * BAR + len(groups) * GAP
        left += max(CAPTION - width, 0) // 2
        for tick in ticks:
            yield box(left, floor - tick * scale, width, 1, '#ddd')
        yield label(left + width / 2, floor + 46,
                    line_name(panel[0]).replace(',', ' bit/s, RTT'))
        for group in groups:
            left += GAP // 2
            fault = re.sub('%$', '%-lost', group[0]['fault'])
            for index, word in enumerate(fault.split('-')):
                yield label(left + len(group) * BAR / 2,
                            floor + 15 + 13 * index, word)
            for row, score in zip(group, scores(group)):
                height = round(score * scale)
                yield box(left, floor - height, BAR - 1, height,
                          COLOURS[row['method']])
                left += BAR
            left += GAP // 2
        left += GAP


def chart(rows: list[Row]) -> Iterator[str]:
    workloads = grouped(rows, 'workload')
    width, height = 910, 35 + STOREY * len(workloads)
    yield (f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} '
           f'{height}" font-family="sans-serif" font-size="12" fill="#333">')
    yield '<!-- SPDX-License-Identifier: GPL-2.0-only OR MIT -->'
    yield ('<style>.middle{text-anchor:middle}.end{text-anchor:end}'
           '.title{font-weight:bold}</style>')
    yield box(0, 0, width, height, '#fff')
    for index, (method, colour) in enumerate(COLOURS.items()):
        yield box(MARGIN + 90 * index, 12, 12, 12, colour)
        yield label(MARGIN + 90 * index + 17, 22, method, 'start')
    for index, workload in enumerate(workloads):
        yield from storey(workload, 70 + HEIGHT + STOREY * index)
    yield '</svg>\n'


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    with open(sys.argv[1]) as file:
        rows = [mean(runs) for runs in grouped(
            csv.DictReader(file, delimiter='\t'),
            'workload', 'rate', 'round_trip', 'fault', 'method')]
    extra = [row for row in rows if row['method'] == 'lzs-0']
    rows = [row for row in rows if row not in extra]
    for workload in grouped(rows, 'workload'):
        print(*table(workload), sep='\n')
    for row in extra:
        first = next((each for each in rows if each['fault'] == 'radio'), row)
        print(f'{NO_HISTORY} {entry(row, first)}.')
    Path(sys.argv[2]).write_text('\n'.join(chart(rows)), encoding='utf-8')


if __name__ == '__main__':
    main()
