# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Two routers with a real pppd each, and a line between that can be watched
and spoilt."""
import os
import random
import socket
import threading
from collections.abc import Callable

import hdlc
from hdlc import Frame
from router import PATIENCE, PLUGIN, Router, Terminal, wait_until


def sample(size: int, seed: int = 0) -> bytes:
    """Text that every method can compress."""
    chance = random.Random(seed)
    lines = [b'%d pump %d level %d\n' % (seed, n, chance.randrange(999))
             for n in range(60)]
    return b''.join(chance.choices(lines, k=size // 12 + 1))[:size]


class Wire:
    """One direction of a line."""

    def __init__(self, source: Terminal, sink: Terminal) -> None:
        self.frames: list[Frame] = []
        self.loses: Callable[[Frame], object] = lambda frame: False
        self.pending_loss = False
        self.source, self.sink = source, sink
        self._writing = threading.Lock()
        threading.Thread(target=self._carry, daemon=True).start()

    def _carry(self) -> None:
        splitter = hdlc.Splitter()
        while data := os.read(self.source.master, 65536):
            kept = []
            for escaped in splitter.feed(data):
                frame = hdlc.decode(escaped)
                self.frames.append(frame)
                if not self.loses(frame):
                    kept.append(escaped)
            self._write(b'\x7e'.join([b'', *kept, b'']))

    def _write(self, data: bytes) -> None:
        with self._writing:
            self.sink.write(data)

    def inject(self, frame: Frame) -> None:
        self._write(hdlc.encode(frame))

    def lose_next(self, wanted: Callable[[Frame], object]) -> None:
        def once(frame: Frame) -> bool:
            lost = self.pending_loss and bool(wanted(frame))
            self.pending_loss &= not lost
            return lost
        self.pending_loss, self.loses = True, once

    def of(self, protocol: int) -> list[Frame]:
        return [frame for frame in self.frames if frame.protocol == protocol]

    def ccp(self, code: int) -> list[bytes]:
        """The data of each CCP packet with this code."""
        return [frame.data[4:] for frame in self.frames if frame.is_ccp(code)]

    def data_bytes(self) -> int:
        return sum(f.size for f in self.frames if f.protocol < 0x8000)


class Line:
    def __init__(self) -> None:
        self.ends = (Terminal(), Terminal())
        self.wires = (Wire(*self.ends), Wire(*reversed(self.ends)))


class Routers:
    """Two routers, and traffic between them."""

    def __init__(self) -> None:
        self.routers = (Router(0), Router(1))

    def copy(self, data: bytes, side: int = 0, ipv6: str = '') -> bytes:
        """Sends over TCP from `side`, and returns what came out."""
        family = socket.AF_INET6 if ipv6 else socket.AF_INET
        listener = self.routers[1 - side].socket(socket.SOCK_STREAM, family)
        listener.listen()
        sender = self.routers[side].socket(socket.SOCK_STREAM, family)
        port = listener.getsockname()[1]
        if ipv6:
            with self.routers[side].entered():
                sender.connect((ipv6, port, 0, socket.if_nametoindex('ppp0')))
        else:
            sender.connect((self.routers[side].peer, port))
        receiver = listener.accept()[0]
        receiver.settimeout(2 * PATIENCE)
        sender.settimeout(None)

        def send() -> None:
            sender.sendall(data)
            sender.close()
        threading.Thread(target=send, daemon=True).start()
        with listener, receiver:
            return b''.join(iter(lambda: receiver.recv(1 << 16), b''))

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

    def __init__(self, first: str = PLUGIN, second: str | None = None) -> None:
        super().__init__()
        self.line = Line()
        self.wires = self.line.wires
        self.pppds = [
            router.start(f'{end.path} {options}') for router, end, options
            in zip(self.routers, self.line.ends,
                   (first, first if second is None else second))]

    def up(self, agreed: str = 'compression enabled',
           count: int = 1) -> 'Link':
        for pppd in self.pppds:
            pppd.wait_for('remote IP address', count)
            pppd.wait_for(agreed, count)
        return self

    def check_compressing(self, *sides: int) -> None:
        """Proves that compression is on now, and that it works."""
        for side in sides or (0, 1):
            wire = self.wires[side]

            def probe() -> bool:
                before = len(wire.frames)
                return self.datagram(b'probe ' * 100, side, 3) and any(
                    frame.protocol == hdlc.COMPRESSED and frame.size < 400
                    for frame in wire.frames[before:])
            # The first may be what reveals an earlier loss.
            wait_until(probe, 'a compressed datagram')
            if wire.ccp(hdlc.TERMINATE):
                raise AssertionError('CCP was closed')
