# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""soak.py MEGABYTES: moves that much over a lossy line, half by each method,
and checks every octet."""
import random
import sys

import hdlc
from link import Link, sample
from router import PLUGIN

BATCH = 10  # Megabytes to a TCP connection.


def soak(options: str, megabytes: int) -> None:
    link = Link(f'{PLUGIN} {options}').up()
    chance = random.Random(1)
    for wire in link.wires:
        wire.loses = lambda frame: chance.random() < 0.0005
    resets = compressed = 0
    for batch in range(megabytes // BATCH):
        data = (sample(900_000, batch) + chance.randbytes(100_000)) * BATCH
        if link.copy(data, batch % 2) != data:
            sys.exit(f'not ok - soak with {options}: the data differs')
        for wire in link.wires:
            resets += len(wire.ccp(hdlc.RESET))
            compressed += len(wire.of(hdlc.COMPRESSED))
            wire.frames.clear()
        print(f'# {(batch + 1) * BATCH} MB, {compressed} compressed frames, '
              f'{resets} Reset-Requests')
    link.check_compressing()
    if not resets or any('disabled' in pppd.log for pppd in link.pppds):
        sys.exit(f'not ok - soak with {options}: no loss, or no recovery')
    print(f'ok - {megabytes} MB arrive intact over a lossy line: {options}')


if __name__ == '__main__':
    for method in ('lzs', 'nolzs nodeflate'):
        soak(method, int(sys.argv[1]) // 2)
