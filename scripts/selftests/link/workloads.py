# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""What is sent to measure a link.  Each workload checks what arrives."""
import contextlib
import functools
import random
import socket
import struct
import threading
import time
from collections.abc import Callable, Iterator
from typing import NamedTuple

import events
from ipv4 import checksum
from link import Link
from router import Router, drain

POLLS = 100
PATIENCE = 3600  # Seconds, after which a TCP workload counts what it has.


class Outcome(NamedTuple):
    delivered: float  # The share.
    seconds: float


def _require(intact: bool) -> None:
    if not intact:
        raise AssertionError('what arrived is not what was sent')


def readings(count: int) -> list[bytes]:
    chance = random.Random(1)
    return [b'%04d site/pump%d/level %d' % (n, n % 4, chance.randrange(5000))
            for n in range(count)]


def pace(payloads: list[bytes], per_second: float,
         send: Callable[[bytes], object]) -> None:
    """Returns when the last has had the time to arrive."""
    start = events.now() + 1
    for number, payload in enumerate(payloads):
        events.at(start + number / per_second,
                  functools.partial(send, payload))
    time.sleep(len(payloads) / per_second + 5)
    events.check()


def _deliver(link: Link, sent: list[bytes], per_second: float,
             send: Callable[[bytes], object]) -> list[bool]:
    with link.routers[1].sink(socket.SOCK_DGRAM) as sink:
        sink.bind(('', 5000))
        pace(sent, per_second, send)
        return arrivals(sent, drain(sink))


def telemetry(link: Link, count: int, per_second: float) -> list[bool]:
    """Small UDP readings at a steady rate, and whether each arrived."""
    with link.routers[0].socket(socket.SOCK_DGRAM) as source:
        source.connect((link.routers[0].peer, 5000))
        return _deliver(link, readings(count), per_second, source.send)


def _datagram(source: Router, port: int, ident: int, payload: bytes) -> bytes:
    """As a UDP socket sends it.  The kernel adds IP's length and checksum."""
    addresses = b''.join(map(socket.inet_aton, (source.address, source.peer)))
    length = 8 + len(payload)
    udp = struct.pack('!3H', port, 5000, length)
    pseudo = addresses + struct.pack('!2H', socket.IPPROTO_UDP, length)
    return struct.pack('!4H2BH', 0x4500, 0, ident, 0x4000, 64,
                       socket.IPPROTO_UDP, 0) + addresses + udp + \
        checksum(pseudo + udp + payload) + payload


def seeded_telemetry(link: Link, count: int, per_second: float,
                     seed: int) -> list[bool]:
    """telemetry() with the same packets on every link.  There the kernel draws
    the port and the first IP identification, which moves the octets by 2%."""
    chance = random.Random(seed)
    port, first = chance.randrange(32768, 61000), chance.randrange(0xffff)
    sent, router = readings(count), link.routers[0]
    # The kernel would replace an identification of 0.
    packets = {each: _datagram(router, port, number % 0xffff + 1, each)
               for number, each in enumerate(sent, first)}
    with router.socket(socket.SOCK_RAW, protocol=socket.IPPROTO_RAW) as source:
        source.connect((router.peer, 0))
        return _deliver(link, sent, per_second,
                        lambda each: source.send(packets[each]))


def arrivals(sent: list[bytes], received: list[bytes]) -> list[bool]:
    arrived = set(received)
    _require(arrived <= set(sent))
    return [payload in arrived for payload in sent]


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


def polling(link: Link, untimed: int = 0) -> Outcome:
    """Modbus/TCP reads of 20 registers, each sent once the last is back.  So
    many come first, and with the handshake are not timed."""
    chance = random.Random(2)
    registers = [chance.randrange(2000) for _ in range(20)]
    start, done = events.now(), 0
    with contextlib.suppress(TimeoutError):
        client, server = _connect(link)
        while done < untimed + POLLS:
            registers[chance.randrange(20)] += 1
            request = struct.pack('>3H2B2H', done, 0, 6, 1, 3, 0, 20)
            reply = struct.pack('>3H3B20H', done, 0, 43, 1, 3, 40, *registers)
            client.sendall(request)
            sum(_receive(server, request, start))
            server.sendall(reply)
            sum(_receive(client, reply, start))
            done += 1
            if done == untimed:
                start = events.now()
    return Outcome(done / (untimed + POLLS), events.now() - start)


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
