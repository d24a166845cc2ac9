# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""soak.py MEGABYTES: moves that much over a lossy line, half by each method,
and checks every octet."""
import random
import sys

import hdlc
from link import Link, sample
from router import PLUGIN

BATCH = 10  # Megabytes to a TCP connection.
# A loss costs BSD-Compress a whole TCP window.  The plugin would turn it off
# for that, and leave nothing to soak.
METHODS = 'lzs', 'nolzs nodeflate ccp-max-discard 100'


def soak(options: str, megabytes: int) -> None:
    def check(holds: object, fault: str) -> None:
        if not holds:
            sys.exit(f'not ok - soak with {options}: {fault}')

    link = Link(f'{PLUGIN} {options}').up()
    chance = random.Random(1)
    for wire in link.wires:
        wire.loses = lambda frame: chance.random() < 0.0005
    resets = 0
    for batch in range(megabytes // BATCH):
        side = batch % 2
        data = (sample(900_000, batch) + chance.randbytes(100_000)) * BATCH
        check(link.copy(data, side) == data, 'the data differs')
        frames = len(link.wires[side].frames)
        compressed = len(link.wires[side].of(hdlc.COMPRESSED))
        for wire in link.wires:
            resets += len(wire.ccp(hdlc.RESET))
            wire.frames.clear()
        print(f'# {(batch + 1) * BATCH} MB: {compressed} of {frames} frames '
              f'compressed, {resets} Reset-Requests so far')
        check(compressed > frames / 2, 'most frames were not compressed')
    link.check_compressing()
    check(resets, 'nothing was lost')
    check(not any('disabled' in pppd.log for pppd in link.pppds),
          'compression was disabled')
    print(f'ok - {megabytes} MB arrive intact over a lossy line: {options}')


if __name__ == '__main__':
    for method in METHODS:
        soak(method, int(sys.argv[1]) // 2)
