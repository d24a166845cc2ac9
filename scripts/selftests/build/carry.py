# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Calls through /etc/ppp/peers/provider, with each installed method."""
import re

import hdlc
from link import Link, sample


def carry(options: str, method: str) -> None:
    link = Link(f'call provider {options}').up()
    for pppd in link.pppds:
        assert re.search(f'{method} .*compression enabled', pppd.log), pppd.log
    data = sample(50_000)
    assert link.copy(data) == data
    assert link.wires[0].of(hdlc.COMPRESSED)
    assert link.wires[0].data_bytes() < len(data) / 2
    link.check_compressing()
    for pppd in link.pppds:
        pppd.stop()


if __name__ == '__main__':
    carry('', 'Stac LZS')
    carry('nolzs nodeflate', 'BSD-Compress')
