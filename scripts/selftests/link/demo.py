# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""demo.py FILE: copies it between two real pppd, with each method in turn,
and then shows what a lossy line costs."""
import contextlib
import hashlib
import os
import re
import subprocess
import sys
import textwrap
from concurrent.futures import ThreadPoolExecutor

import hdlc
import lossy
import workloads
from link import Link
from router import PLUGIN

METHODS = (('Stac LZS', 'ppp_lzs', 'lzs'),
           ('BSD-Compress', 'bsd_comp', 'nolzs nodeflate'))
# A title, pppd's options, and what it must then log.
RIVALS = (('noccp', 'noccp', 'remote IP address'),
          ('Deflate', '', 'Deflate (15) compression enabled'),
          ('Stac LZS', PLUGIN, 'Stac LZS (histories 1'))
LINE = lossy.Conditions(115200, round_trip=2, loss=0.03)
PER_SECOND, EARLY, LATE = 20, 10, 30  # The last two are seconds.


def loading_trouble(module: str) -> str:
    """modprobe can fail without a word, so the kernel is asked too."""
    def output(command: str) -> str:
        return subprocess.getoutput(command).strip()

    before = output('dmesg')
    said = output(f'modprobe --first-time {module}')
    return f'{said}\n{output("dmesg").removeprefix(before).strip()}'.strip()


def agree(title: str, module: str, options: str) -> Link:
    """Exits, unless it is this method and our module that compress."""
    link = Link(f'{PLUGIN} lcp-restart 1 lcp-max-configure 60 {options}')
    first = link.up('remote IP address').pppds[0]
    # Asking for a method loads its module.  Only ours have a version.
    if os.path.exists(f'/sys/module/{module}/version'):
        with contextlib.suppress(TimeoutError):
            link.up()
        if re.search(f'{title} .*\\) compression enabled', first.log):
            return link
    for pppd in link.pppds:
        pppd.kill()
    sys.exit(f'{title} was not agreed with our {module}.\n'
             f'pppd said:\n{textwrap.indent(first.log, "  ")}'
             'modprobe and the kernel say:\n'
             f'{textwrap.indent(loading_trouble(module), "  ")}')


def show(title: str, module: str, options: str, data: bytes) -> bool:
    link = agree(title, module, options)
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
    return sums[0] == sums[1]


def send_readings(link: Link) -> str:
    before, early = lossy.octets(link.line), EARLY * PER_SECOND
    arrived = workloads.telemetry(link, (EARLY + LATE) * PER_SECOND,
                                  PER_SECOND)
    return (f'{sum(arrived[:early]) / early:12.1%}'
            f'{sum(arrived[early:]) / (LATE * PER_SECOND):12.1%}'
            f'{lossy.octets(link.line) - before:19}')


def show_loss() -> None:
    print(f'''
A lossy line: {PER_SECOND} datagrams a second, a round trip of \
{LINE.round_trip} s, {LINE.loss:.0%} of frames lost
  {'arrived in the':14}{f'first {EARLY} s':>12}{f'next {LATE} s':>12}\
  bytes on the wire''')
    links = [LINE.link(1, agreed, options) for _, options, agreed in RIVALS]
    with ThreadPoolExecutor(len(links)) as pool:
        for (title, *_), figures in zip(RIVALS,
                                        pool.map(send_readings, links)):
            print(f'  {title:14}{figures}')
    for said in re.findall(r'.*asking for.*', links[-1].pppds[1].log):
        print(f'  With no option set, pppd said "{said}"')
    for link in links:
        for pppd in link.pppds:
            pppd.kill()


if __name__ == '__main__':
    with open(sys.argv[1], 'rb') as file:
        contents = file.read()
    if not all([show(*method, contents) for method in METHODS]):
        sys.exit(1)
    show_loss()
