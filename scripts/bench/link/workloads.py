# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""What the link benchmark sends.  Each workload checks what arrives."""
import contextlib
import functools
import random
import socket
import statistics
import struct
import threading
import time
from collections.abc import Iterator
from typing import NamedTuple

import events
from link import Link

POLLS = 100
PATIENCE = 3600  # Seconds, after which a TCP workload counts what it has.


class Outcome(NamedTuple):
    delivered: float  # The share.
    seconds: float


def _require(intact: bool) -> None:
    if not intact:
        raise AssertionError('what arrived is not what was sent')


def telemetry(link: Link, count: int, per_second: float) -> Outcome:
    """Small UDP readings at a steady rate.  The time is their mean delay."""
    chance = random.Random(1)
    readings = [b'%04d site/pump%d/level %d' %
                (n, n % 4, chance.randrange(5000)) for n in range(count)]
    source, sink = (router.socket(socket.SOCK_DGRAM)
                    for router in link.routers)
    sink.bind(('', 5000))
    source.connect((link.routers[0].peer, 5000))
    arrivals: list[tuple[bytes, float]] = []
    events.watch(sink.fileno(),
                 lambda: arrivals.append((sink.recv(100), events.now())))
    start = events.now() + 1
    due = {reading: start + number / per_second
           for number, reading in enumerate(readings)}
    for reading, when in due.items():
        events.at(when, functools.partial(source.send, reading))
    time.sleep(count / per_second + 30)

    _require(all(reading in due for reading, _ in arrivals))
    return Outcome(len(dict(arrivals)) / count, statistics.fmean(
        when - due[reading] for reading, when in arrivals))


def _connect(link: Link) -> tuple[socket.socket, socket.socket]:
    client, listener = (router.socket(socket.SOCK_STREAM)
                        for router in link.routers)
    listener.bind(('', 5000))
    listener.listen()
    for end in client, listener:
        end.settimeout(PATIENCE)
    client.connect((link.routers[0].peer, 5000))
    return client, listener.accept()[0]


def _receive(end: socket.socket, data: bytes, start: float) -> Iterator[int]:
    """Gives the size of each piece of `data` as it comes."""
    while data:
        end.settimeout(max(start + PATIENCE - events.now(), 1e-3))
        piece = end.recv(len(data))
        _require(bool(piece) and data.startswith(piece))
        data = data[len(piece):]
        yield len(piece)


def polling(link: Link) -> Outcome:
    """Modbus/TCP reads of 20 registers, each sent once the last is back."""
    chance = random.Random(2)
    registers = [chance.randrange(2000) for _ in range(20)]
    start, done = events.now(), 0
    with contextlib.suppress(TimeoutError):
        client, server = _connect(link)
        while done < POLLS:
            registers[chance.randrange(20)] += 1
            request = struct.pack('>3H2B2H', done, 0, 6, 1, 3, 0, 20)
            reply = struct.pack('>3H3B20H', done, 0, 43, 1, 3, 40, *registers)
            client.sendall(request)
            sum(_receive(server, request, start))
            server.sendall(reply)
            sum(_receive(client, reply, start))
            done += 1
    return Outcome(done / POLLS, events.now() - start)


def copy(link: Link, text: bytes) -> Outcome:
    """One file over TCP."""
    start, done = events.now(), 0
    with contextlib.suppress(TimeoutError):
        client, server = _connect(link)
        threading.Thread(target=client.sendall, args=(text,),
                         daemon=True).start()
        for size in _receive(server, text, start):
            done += size
    return Outcome(done / len(text), events.now() - start)
