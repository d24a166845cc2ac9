# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Two routers with a real pppd each, and a line between."""
import random
import socket
import threading
from typing import TypeVar

import hdlc
from line import Line, Model
from router import PATIENCE, PLUGIN, Pppd, Router, wait_until

_Routers = TypeVar('_Routers', bound='Routers')


def sample(size: int, seed: int = 0) -> bytes:
    """Text that every method can compress."""
    chance = random.Random(seed)
    lines = [b'%d pump %d level %d\n' % (seed, n, chance.randrange(999))
             for n in range(60)]
    return b''.join(chance.choices(lines, k=size // 12 + 1))[:size]


def multilink(side: int) -> str:
    """The options of a bundle's link.  Both ends share pppd's database."""
    return f'multilink endpoint local:0{side + 1} unit {40 + side}'


def transfer(data: bytes, source: Router, sink: Router,
             ipv6: str = '') -> bytes:
    """Sends over TCP, and returns what came out."""
    family = socket.AF_INET6 if ipv6 else socket.AF_INET
    listener = sink.socket(socket.SOCK_STREAM, family)
    listener.listen()
    sender = source.socket(socket.SOCK_STREAM, family)
    port = listener.getsockname()[1]
    if ipv6:
        with source.entered():
            sender.connect((ipv6, port, 0, socket.if_nametoindex('ppp0')))
    else:
        sender.connect((sink.address, port))
    receiver = listener.accept()[0]
    receiver.settimeout(2 * PATIENCE)
    sender.settimeout(None)

    def send() -> None:
        sender.sendall(data)
        sender.close()
    threading.Thread(target=send, daemon=True).start()
    with listener, receiver:
        return b''.join(iter(lambda: receiver.recv(1 << 16), b''))


class Routers:
    """Two routers, and traffic between them."""

    def __init__(self) -> None:
        self.routers = (Router(0), Router(1))
        self.pppds: list[Pppd] = []

    def up(self: _Routers, agreed: str = 'compression enabled',
           count: int = 1) -> _Routers:
        for pppd in self.pppds:
            pppd.wait_for('remote IP address', count)
            pppd.wait_for(agreed, count)
        return self

    def copy(self, data: bytes, side: int = 0, ipv6: str = '') -> bytes:
        return transfer(data, self.routers[side], self.routers[1 - side], ipv6)

    def datagram(self, payload: bytes, side: int = 0,
                 seconds: float = PATIENCE) -> bool:
        """Whether one UDP datagram from `side` arrives."""
        with self.routers[1 - side].socket(socket.SOCK_DGRAM) as sink, \
                self.routers[side].socket(socket.SOCK_DGRAM) as source:
            sink.bind(('', 0))
            sink.settimeout(seconds)
            source.sendto(payload,
                          (self.routers[side].peer, sink.getsockname()[1]))
            try:
                return sink.recv(1 << 16) == payload
            except TimeoutError:
                return False


class Link(Routers):
    """ppp_async on a pty.  The second pppd gets the first's options, unless
    it is given its own."""

    def __init__(self, first: str = PLUGIN, second: str | None = None,
                 model: Model = Model()) -> None:
        super().__init__()
        self.line = Line(model)
        self.wires = self.line.wires
        self.pppds = [
            router.start(f'{end.path} {model.options} {options}', model.seed)
            for router, end, options
            in zip(self.routers, self.line.ends,
                   (first, first if second is None else second))]

    def check_compressing(self, *sides: int) -> None:
        """Proves that compression is on now, and that it works."""
        for side in sides or (0, 1):
            wire = self.wires[side]
            seconds = 3 + wire.model.delay + 7000 / wire.model.rate

            def probe() -> bool:
                before = len(wire.frames)
                return self.datagram(b'probe ' * 100, side, seconds) and any(
                    frame.protocol == hdlc.COMPRESSED and frame.size < 400
                    for frame in wire.frames[before:])
            # The first may be what reveals an earlier loss.
            wait_until(probe, 'a compressed datagram')
            if wire.ccp(hdlc.TERMINATE):
                raise AssertionError('CCP was closed')
