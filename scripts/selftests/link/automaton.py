# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""RFC 1661's automaton, for a scripted peer that runs by itself."""
import enum
from collections.abc import Callable

import events
import hdlc
from hdlc import ACK, NAK, REJECT, REQUEST, TERMINATE, TERMINATE_ACK, Frame

State = enum.Enum('State', 'DOWN STOPPED SENT ACK_RECEIVED ACK_SENT OPENED')


def split(options: bytes) -> list[bytes]:
    found = []
    while options:
        found.append(options[:max(options[1], 2)])
        options = options[len(found[-1]):]
    return found


class Automaton:
    """As it stands it asks for `options`, and Acks whatever it is asked."""
    max_configure = 1000
    keeps_identifier = True  # When it repeats a request.

    def __init__(self, protocol: int, send: Callable[[Frame], None],
                 restart: float, options: bytes = b'') -> None:
        self.options = options
        self.state = State.DOWN
        self.restart = restart
        self.on_change: Callable[[bool], None] = lambda opened: None
        self._protocol, self._send = protocol, send
        self._ident = self._awaited = self._timer = self._tries = 0

    def begin(self) -> None:
        """A negotiation starts."""

    def answer(self, options: bytes) -> tuple[int, bytes] | None:
        return ACK, options

    def refused(self, code: int, options: bytes) -> None:
        """Changes `options` after a Nak or a Reject."""
        self.options = b''.join(each for each in split(self.options) if
                                code == REJECT and each not in split(options))

    def stray(self, code: int) -> None:
        """A reply to no request that is waiting for one."""

    def other(self, code: int, ident: int, data: bytes) -> None:
        """A packet with a code past Terminate-Ack."""

    def send(self, code: int, data: bytes = b'', ident: int = -1) -> int:
        if ident < 0:
            ident = self._ident = (self._ident + 1) % 256
        self._send(hdlc.control(self._protocol, code, ident, data))
        return ident

    def start(self) -> None:
        self.enter(State.SENT)
        self.begin()
        self._request()

    def enter(self, state: State) -> None:
        was, self.state = self.state, state
        if state in (State.DOWN, State.STOPPED, State.OPENED):
            self._timer += 1
        if (was == State.OPENED) != (state == State.OPENED):
            self.on_change(state == State.OPENED)

    def _request(self, again: bool = False) -> None:
        self._tries = self._tries + 1 if again else 1
        self._awaited = self.send(
            REQUEST, self.options,
            self._awaited if again and self.keeps_identifier else -1)
        self._timer = timer = self._timer + 1
        events.after(self.restart, lambda: self._time_out(timer))

    def _time_out(self, timer: int) -> None:
        if timer != self._timer:
            return
        if self._tries >= self.max_configure:
            self.enter(State.STOPPED)
            return
        if self.state == State.ACK_RECEIVED:
            self.enter(State.SENT)
        self._request(again=True)

    def receive(self, packet: bytes) -> None:
        code, ident = packet[:2]
        data = packet[4:int.from_bytes(packet[2:4], 'big')]
        if self.state == State.DOWN:
            return
        if code == REQUEST:
            self._take_request(ident, data)
        elif code <= REJECT:
            if ident == self._awaited and self.state != State.STOPPED:
                self._awaited = -1
                self._take_reply(code, data)
            else:
                self.stray(code)
        elif code == TERMINATE:
            self.enter(State.STOPPED if self.state in (
                State.OPENED, State.STOPPED) else State.SENT)
            self.send(TERMINATE_ACK, ident=ident)
        elif code != TERMINATE_ACK:
            self.other(code, ident, data)
        elif self.state == State.OPENED:
            self.start()
        elif self.state == State.ACK_RECEIVED:
            self.enter(State.SENT)

    def _take_request(self, ident: int, options: bytes) -> None:
        if self.state in (State.STOPPED, State.OPENED):
            self.start()
        if not (reply := self.answer(options)):
            return
        self.send(*reply, ident)
        if self.state != State.ACK_RECEIVED:
            self.enter(State.ACK_SENT if reply[0] == ACK else State.SENT)
        elif reply[0] == ACK:
            self.enter(State.OPENED)

    def _take_reply(self, code: int, options: bytes) -> None:
        if code in (NAK, REJECT):
            self.refused(code, options)
            if self.state != State.STOPPED:
                self._request()
        elif options == self.options:
            self.enter(State.OPENED if self.state == State.ACK_SENT
                       else State.ACK_RECEIVED)
