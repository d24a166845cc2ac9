# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""A TCP connection that is polled, as a pump would be.  It has no timestamps,
so that Van Jacobson compression takes its headers."""
import contextlib
import socket

import events
from router import Router

_PORT = 502


class Poller:
    """One question at a time, which the other end sends back."""

    def __init__(self, client: Router, server: Router) -> None:
        self.answered: list[float] = []  # When each of them had been asked.
        self.wrong: list[bytes] = []
        self._router = client
        for router in (client, server):
            with router.entered(), \
                    open('/proc/sys/net/ipv4/tcp_timestamps', 'w') as setting:
                setting.write('0')
        self._listener = server.sink(socket.SOCK_STREAM)
        self._listener.bind(('', _PORT))
        self._listener.listen()
        events.watch(self._listener.fileno(), self._accept)
        self._client: socket.socket | None = None
        self._awaited, self._asked = b'', 0.0

    def poll(self, when: float) -> None:
        if not self._client:
            self._connect()
        elif not self._awaited:
            question = b'read pump level %d\n' % len(self.answered)
            with contextlib.suppress(OSError):
                self._awaited = question[:self._client.send(question)]
                self._asked = when

    def _connect(self) -> None:
        client = self._router.sink(socket.SOCK_STREAM)
        try:
            client.connect((self._router.peer, _PORT))
        except BlockingIOError:
            self._client, self._awaited = client, b''
            events.watch(client.fileno(), lambda: self._hear(client))
        except OSError:  # There is no route yet.
            client.close()

    def _hear(self, client: socket.socket) -> None:
        if not (data := _read(client)):
            self._client = None
        elif not self._awaited.startswith(data):
            self.wrong.append(data)
        else:
            self._awaited = self._awaited.removeprefix(data)
            self.answered += [self._asked] * (not self._awaited)

    def _accept(self) -> None:
        server = self._listener.accept()[0]
        events.watch(server.fileno(),
                     lambda: (data := _read(server)) and server.send(data))


def _read(connection: socket.socket) -> bytes:
    """At the connection's end it closes it, and returns nothing."""
    with contextlib.suppress(OSError):
        if data := connection.recv(1 << 12):
            return data
    events.ignore(connection.fileno())
    connection.close()
    return b''
