# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""demo.py FILE: copies it between two real pppd, with each method in turn."""
import hashlib
import re
import sys

import hdlc
from link import Link
from router import PLUGIN

METHODS = (('Stac LZS', 'lzs'), ('BSD-Compress', 'nolzs nodeflate'))


def show(title: str, options: str, data: bytes) -> bool:
    link = Link(f'{PLUGIN} {options}').up()
    copied = link.copy(data)
    wire = link.wires[0].data_bytes()
    frames = len(link.wires[0].of(hdlc.COMPRESSED))
    link.check_compressing()
    agreed = re.findall(r'.*compression enabled', link.pppds[0].log)
    sums = [hashlib.sha256(copy).hexdigest() for copy in (data, copied)]
    verdict = 'match' if sums[0] == sums[1] else 'DIFFER'
    print(f'''
{title}  (pppd plugin lzs.so {options})
  negotiated         {agreed[0]}
  bytes in           {len(data)}
  bytes on the wire  {wire}, with TCP/IP headers; {frames} compressed frames
  ratio              {len(data) / wire:.2f}
  checksums          {verdict} (SHA-256 {sums[1][:16]}...)''')
    for pppd in link.pppds:
        pppd.stop()
    return sums[0] == sums[1] and title in agreed[0]


if __name__ == '__main__':
    with open(sys.argv[1], 'rb') as file:
        contents = file.read()
    sys.exit(not all([show(*method, contents) for method in METHODS]))
