# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""measure.py [WORD...]: in the guest, runs each cell of the grid whose name
has every WORD, and writes a row of /work/bench-link.tsv for each run."""
import os
import statistics
import sys
import traceback
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import events
import guest
import hdlc
import lossy
import workloads
from link import Link
from lossy import Conditions
from router import PLUGIN

# Readings a second, which fit the line uncompressed.
PACE = {2400: 3, 9600: 8, 115200: 20}
# On a faulty line the first readings, which meet the first losses, are not
# counted as arrived or not.
READINGS, UNCOUNTED = 1250, 250
UNTIMED_POLLS = 40  # Likewise.
# Over the telemetry's one run, this loses very nearly the stated share.
FIRST_SEED = 2537
TCP_RUNS = 30  # On a faulty line, where its back-off makes times vary widely.


def with_losses(rate: int, round_trip: float,
                bursts: bool = False) -> list[Conditions]:
    clean = Conditions(rate, round_trip)
    return [replace(clean, loss=loss) for loss in (0, 0.01, 0.03, 0.08)] + \
        [replace(clean, loss=0.08, burst=4)] * bursts


GRID = {
    'telemetry': [*with_losses(2400, 2), *with_losses(9600, 1.4, bursts=True),
                  *with_losses(115200, 2, bursts=True),
                  Conditions(115200, 2, swaps=0.01)],
    'polling': [*with_losses(9600, 0.6), *with_losses(115200, 0.05)],
    'copy': [*with_losses(19200, 0.3), *with_losses(115200, 0.05),
             Conditions(9600, 0.2, half_duplex=True)],
}
# pppd's options, and what it must then log.
METHODS = {
    'none': ('noccp', 'remote IP address'),
    'deflate': ('', 'Deflate (15) compression enabled'),
    'bsd': ('nodeflate bsdcomp 15', 'BSD-Compress (15) compression enabled'),
    'lzs': (PLUGIN, 'histories 1,'),
    'lzs-0': (f'{PLUGIN} lzs-histories 0', 'histories 0,'),  # On the radio.
}
COLUMNS = ('workload', 'rate', 'round_trip', 'fault', 'method', 'seed',
           'delivered', 'seconds', 'octets', 'stopped')


class Cell(NamedTuple):
    workload: str
    line: Conditions
    method: str

    def fault(self) -> str:
        line = self.line
        if line.half_duplex:
            return 'radio'
        if line.swaps:
            return f'{line.swaps:.0%}-swapped'
        return f'{line.loss:.0%}' + '-bursts' * (line.burst > 1)

    def key(self) -> list[str]:
        return [self.workload, str(self.line.rate), f'{self.line.round_trip}s',
                self.fault(), self.method]

    def send(self, link: Link) -> workloads.Outcome:
        if self.workload == 'polling':
            return workloads.polling(link, UNTIMED_POLLS)
        if self.workload == 'copy':
            return workloads.copy(link, Path('/work/text').read_bytes())
        count = UNCOUNTED if self.fault() == '0%' else READINGS
        pace = PACE[int(self.line.rate)]
        arrived = workloads.telemetry(link, count, pace)
        return workloads.Outcome(
            statistics.fmean(arrived[UNCOUNTED - READINGS:]), count / pace)

    def seeds(self) -> range:
        steady = self.workload == 'telemetry' or self.fault() == '0%'
        return range(FIRST_SEED, FIRST_SEED + (1 if steady else TCP_RUNS))


def measure(cell: Cell, seed: int) -> list[str]:
    options, agreed = METHODS[cell.method]
    link = cell.line.link(seed, agreed, f'{options} mtu 576')
    before = lossy.octets(link.line)
    outcome = cell.send(link)
    events.check()
    octets = lossy.octets(link.line) - before
    stopped = any(wire.ccp(hdlc.TERMINATE) for wire in link.wires) or \
        any('Compression disabled' in pppd.log for pppd in link.pppds)
    for pppd in link.pppds:
        pppd.process.kill()
    return [*cell.key(), str(seed), f'{outcome.delivered:.4f}',
            f'{outcome.seconds:.3f}', str(octets), str(int(stopped))]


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
    cells = [Cell(workload, line, method) for workload, lines in GRID.items()
             for line in lines for method in METHODS
             if method != 'lzs-0' or line.half_duplex]
    cells = [cell for cell in cells if set(sys.argv[1:]) <= set(cell.key())]
    if not cells:
        sys.exit(f'no cell has all of these words: {" ".join(sys.argv[1:])}')
    guest.quieten()
    guest.load_modules()
    with open('/work/bench-link.tsv', 'w') as file:
        print(*COLUMNS, sep='\t', file=file, flush=True)
        for number, cell in enumerate(cells, 1):
            print(f'{number}/{len(cells)}', *cell.key())
            for seed in cell.seeds():
                print(*in_a_child(cell, seed), sep='\t', file=file, flush=True)


if __name__ == '__main__':
    main()
