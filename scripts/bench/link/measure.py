# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""measure.py [WORD...]: in the guest, runs each cell of the grid whose name
has every WORD, over a link of its own, and writes /work/bench-link.tsv."""
import dataclasses
import itertools
import os
import sys
import time
import traceback
from pathlib import Path
from typing import NamedTuple

import events
import hdlc
import workloads
from line import Model
from link import Link
from router import PLUGIN


class Line(NamedTuple):
    rate: int  # Bits a second.
    round_trip: float
    readings: int  # A second.  They fit the line uncompressed.


LINES = (Line(2400, 2, 3), Line(9600, 0.6, 12), Line(115200, 0.05, 20))
# Many packets to a round trip, which is where a loss costs most.
LONG_LINE = Line(115200, 2, 20)
LOSSES = (0, 1, 3)  # Per cent.
# Over runs this short, these lose very nearly the stated share.
SEEDS = (2537, 3541, 657)

# pppd's options, and what it must then log.
METHODS = {
    'none': ('noccp', 'remote IP address'),
    'deflate': ('', 'Deflate (15) compression enabled'),
    'bsd': ('nodeflate bsdcomp 15', 'BSD-Compress (15) compression enabled'),
    'lzs': (PLUGIN, 'histories 1,'),
    'lzs-8': (f'{PLUGIN} lzs-histories 8 novj', 'histories 8,'),
    'lzs-0': (f'{PLUGIN} lzs-check none', 'histories 0,'),
}
TEXT = Path('/work/text').read_bytes()
WORKLOADS = ('telemetry', 'polling', 'copy')
COLUMNS = ('workload', 'rate', 'round_trip', 'loss', 'method', 'delivered',
           'seconds', 'octets', 'ccp_closed')


class Cell(NamedTuple):
    workload: str
    line: Line
    loss: int
    method: str

    def key(self) -> list[str]:
        return [self.workload, str(self.line.rate), f'{self.line.round_trip}s',
                f'{self.loss}%', self.method]

    def send(self, link: Link) -> workloads.Outcome:
        if self.workload == 'telemetry':
            return workloads.telemetry(link, 1000 if self.loss else 250,
                                       self.line.readings)
        if self.workload == 'polling':
            return workloads.polling(link)
        return workloads.copy(link, TEXT)

    def seeds(self) -> tuple[int, ...]:
        """TCP's back-off makes the time of a lossy copy vary widely."""
        return SEEDS if self.workload == 'copy' and self.loss else SEEDS[:1]


def measure(cell: Cell, seed: int) -> list[str]:
    """The loss starts once the link is up."""
    options, agreed = METHODS[cell.method]
    model = Model(cell.line.rate, cell.line.round_trip / 2, seed=seed)
    link = Link(f'{options} mtu 576 noipv6', model=model).up(agreed)
    time.sleep(5)
    before = sum(wire.octets for wire in link.wires)
    link.line.remodel(dataclasses.replace(model, loss=cell.loss / 100))
    outcome = cell.send(link)
    events.check()
    octets = sum(wire.octets for wire in link.wires) - before
    closed = any(wire.ccp(hdlc.TERMINATE) for wire in link.wires)
    for pppd in link.pppds:
        pppd.process.kill()
    return [*cell.key(), f'{outcome.delivered:.4f}', f'{outcome.seconds:.3f}',
            str(octets), str(int(closed))]


def in_a_child(cell: Cell, seed: int) -> list[str]:
    """The process takes the cell's namespaces and sockets with it."""
    reader, writer = os.pipe()
    if not os.fork():
        try:
            os.write(writer, ' '.join(measure(cell, seed)).encode())
        except Exception:
            traceback.print_exc()
        os._exit(0)
    os.close(writer)
    os.wait()
    with open(reader) as pipe:
        return pipe.read().split() or sys.exit(f'failed: {cell}')


def main() -> None:
    grid = [*itertools.product(WORKLOADS, LINES), ('telemetry', LONG_LINE)]
    cells = [Cell(workload, line, loss, method) for workload, line in grid
             for loss in LOSSES for method in METHODS]
    cells = [cell for cell in cells if set(sys.argv[1:]) <= set(cell.key())]
    if not cells:
        sys.exit(f'no cell has all of these words: {" ".join(sys.argv[1:])}')
    rows = ['\t'.join(COLUMNS)]
    for cell in cells:
        runs = sorted((in_a_child(cell, seed) for seed in cell.seeds()),
                      key=lambda row: float(row[COLUMNS.index('seconds')]))
        rows.append('\t'.join(runs[len(runs) // 2]))
        print(f'{len(rows) - 1}/{len(cells)}', rows[-1])
    Path('/work/bench-link.tsv').write_text('\n'.join(rows) + '\n')


if __name__ == '__main__':
    main()
