#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""chart.py BENCH.tsv > CHART.svg: ratio against speed, from the rows 'all'."""
import csv
import math
import sys

PANEL, TOP, BOTTOM, MARGIN = 380, 40, 300, 60
COLOURS = {'lzs': '#1b6ca8', 'bsd': '#c2571a'}


def text(x: float, y: float, words: str, anchor: str = 'middle',
         colour: str = '#333') -> str:
    return (f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}" '
            f'fill="{colour}">{words}</text>')


def line(x1: float, y1: float, x2: float, y2: float) -> str:
    return (f'<path d="M{x1:.0f} {y1:.0f}L{x2:.0f} {y2:.0f}" '
            'stroke="#ddd"/>')


def panel(left: int, title: str,
          points: list[tuple[str, float, float]]) -> list[str]:
    """Each point is a name, a speed and a ratio."""
    speeds, ratios = [p[1] for p in points], [p[2] for p in points]
    slow, fast = min(speeds) / 1.3, max(speeds) * 2.2
    low, high = min(ratios) * 0.97, max(ratios) * 1.03

    def x(speed: float) -> float:
        return left + PANEL * math.log(speed / slow) / math.log(fast / slow)

    def y(ratio: float) -> float:
        return BOTTOM - (BOTTOM - TOP) * (ratio - low) / (high - low)

    parts = [text(left + PANEL / 2, BOTTOM + 38, f'{title}, MB/s'),
             text(left - 6, TOP - 10, 'ratio', 'end')]
    for speed in (m * 10 ** e for e in range(5) for m in (1, 2, 5)):
        if slow <= speed <= fast:
            parts += [line(x(speed), TOP, x(speed), BOTTOM),
                      text(x(speed), BOTTOM + 16, str(speed))]
    for tenths in range(math.ceil(low * 10), int(high * 10) + 1):
        parts += [line(left, y(tenths / 10), left + PANEL, y(tenths / 10)),
                  text(left - 6, y(tenths / 10) + 4, str(tenths / 10), 'end')]
    for name, speed, ratio in points:
        colour = COLOURS.get(name[:3], '#777')
        across, down = x(speed), y(ratio)
        parts.append(f'<circle cx="{across:.0f}" cy="{down:.0f}" r="4" '
                     f'fill="{colour}"/>')
        if name.startswith('linux'):  # It shares its row with ours.
            parts.append(text(across, down + 18, name, 'middle', colour))
        else:
            parts.append(text(across + 7, down + 4, name, 'start', colour))
    return parts


def main() -> None:
    with open(sys.argv[1]) as file:
        rows = [row for row in csv.DictReader(file, delimiter='\t')
                if row['file'] == 'all']
    width = 2 * (PANEL + MARGIN) + 20
    print(f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} 350" '
          'font-family="sans-serif" font-size="12">\n'
          '<!-- SPDX-License-Identifier: GPL-2.0-only OR MIT -->\n'
          f'<rect width="{width}" height="350" fill="#fff"/>')
    for index, job in enumerate(('compress', 'decompress')):
        print(*panel(MARGIN + index * (PANEL + MARGIN), job, [
            (row['codec'], float(row[f'{job}_MBps']), float(row['ratio']))
            for row in rows]), sep='\n')
    print('</svg>')


if __name__ == '__main__':
    main()
