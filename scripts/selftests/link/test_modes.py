# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""What the choice of a mode gains, through real pppd."""
import functools
import random
import socket
import time
from dataclasses import replace

import events
from hdlc import COMPRESSED, RESET
from line import Model
from link import Link
from peer import DEFAULT, Peer
from router import PLUGIN, drain


def test_eight_histories_deliver_91_percent_on_a_lossy_line():
    model, chance = Model(delay=1, loss=0.01, seed=1), random.Random(1)
    link = Link(f'{PLUGIN} noipv6 lzs-histories 8',
                model=replace(model, loss=0)).up()
    link.line.remodel(model)
    source, sink = (router.sink(socket.SOCK_DGRAM) for router in link.routers)
    sink.bind(('', 9))
    sent = [b'{"site":"north","n":%d,"level":%d,"state":"running"}' %
            (number, chance.randrange(100)) for number in range(120 * 20)]
    for number, payload in enumerate(sent):
        events.after(number / 20, functools.partial(
            source.sendto, payload, (link.routers[1].address, 9)))
    time.sleep(125)

    arrived, wire = drain(sink), link.wires[0]
    ratio = sum(30 + len(payload) for payload in sent) / wire.data_bytes()
    lost = sum(frame.lost for frame in wire.of(COMPRESSED))
    print(f'# {len(arrived) / len(sent):.1%} arrived, at a ratio of '
          f'{ratio:.2f}; the line lost {lost / len(sent):.1%}')
    assert lost >= 0.008 * len(sent) and link.wires[1].ccp(RESET)
    assert set(arrived) <= set(sent) and len(set(arrived)) >= 0.91 * len(sent)
    assert ratio > 2 and len(wire.of(COMPRESSED)) > 0.95 * len(sent)
    link.line.remodel(replace(model, loss=0))
    link.check_compressing()


def growth(options, option):
    """Of a packet that shrinks only against itself, sent five times."""
    peer = Peer(options)
    peer.reply(DEFAULT)
    peer.ask(option)
    payload = random.Random(1).randbytes(60)
    sizes = [peer.up().fetch(payload).size - 90 for _ in range(5)]
    text = peer.fetch(b'down ' * 40)
    assert text.protocol == COMPRESSED and text.size < 100
    return sizes


def test_a_frame_may_grow_to_start_a_history():
    for option, header in ((DEFAULT, 0), ('1105000104', 4)):
        first, *rest = growth('', option)
        assert first > header and max(rest) < -50


def test_lzs_no_growth():
    assert growth('lzs-no-growth', DEFAULT) == [0] * 5
    assert growth('lzs-no-growth', '1105000104') == [4] * 5
