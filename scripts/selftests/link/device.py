# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""A scripted peer that runs by itself at one end of a line, for as long as
the line lasts.  As it stands it keeps to RFC 1974; quirks.py has those that
do not.  To step through an exchange packet by packet, see peer.py."""
import os
import socket

import events
import hdlc
from automaton import Automaton, State, split
from hdlc import (ACK, CCP, COMPRESSED, IPCP, LCP, NAK, PROTOCOL_REJECT,
                  REJECT, RESET, RESET_ACK, Frame)
from line import Terminal
from lzs_frames import EXTENDED, Dialect, Mode, Receiver, Refused, Sender
from peer import udp_packet
from router import ADDRESSES

# What becomes of an LCP Echo-Request.
ANSWERS, IGNORES, ALTERS = 'answers', 'ignores', 'alters'


class Ccp(Automaton):
    """The peer's CCP, and what it does to data.  Pairs are by the side that
    sends: pppd first, and then this peer."""
    max_configure = 10
    method = 'lzs'  # The one that it shares with us, as pppd's options say it.
    works = (True, True)  # Whether compression can.
    discards: Mode | None = None  # Without a word.

    def __init__(self, device: 'Device', restart: float) -> None:
        super().__init__(CCP, device.send, restart)
        self.device = device
        # When it spoilt a packet, by not keeping to what it had agreed.
        self.shown: tuple[list[float], list[float]] = ([], [])
        self.reopened: list[float] = []  # When it did, of its own accord.

    def show_fault(self, side: int) -> None:
        self.shown[side].append(events.now())

    def reopen(self) -> None:
        self.reopened.append(events.now())
        self.start()

    def compress(self, packet: bytes, shrinks: bool) -> Frame | None:
        """The frame for a packet, which starts with a two-octet protocol."""
        return hdlc.parse(packet)

    def take(self, frame: Frame) -> Frame | None:
        """The packet in a frame of data, compressed or not."""
        return frame


class Compression(Ccp):
    """Stac LZS."""
    dialect = Dialect()
    offers: tuple[bytes, ...] = (Mode().option,)  # Each after the last fails.
    hint: Mode | None = Mode()  # For a Nak.  Without one, it Rejects.

    def __init__(self, device: 'Device', restart: float) -> None:
        super().__init__(device, restart)
        self.on_change = self._change
        self.sender: Sender | None = None
        self.receiver: Receiver | None = None
        self._acked: Mode | None = None
        self._resets: dict[int, int] = {}  # Each history's identifier.

    def takes(self, mode: Mode) -> bool:
        return True

    def speaks(self, agreed: Mode) -> Mode:
        return agreed

    def begin(self) -> None:
        self.options, *self._untried = self.offers

    def answer(self, options: bytes) -> tuple[int, bytes] | None:
        unknown = [each for each in split(options) if not Mode.of(each)]
        if unknown:
            return REJECT, b''.join(unknown)
        self._acked = Mode.of(options)
        if not self._acked or self.takes(self._acked):
            return ACK, options
        return (NAK, self.hint.option) if self.hint else (REJECT, options)

    def refused(self, code: int, options: bytes) -> None:
        if code == NAK and (mode := Mode.of(options)) and self.takes(mode):
            self.options = options
        else:
            super().refused(code, options)
            self.options = self.options or self.next_offer()

    def next_offer(self) -> bytes:
        return self._untried.pop(0) if self._untried else b''

    def _change(self, opened: bool) -> None:
        self.sender = self.receiver = None
        self._resets = {}
        if opened and self._acked:
            self.sender = Sender(self.speaks(self._acked), self.dialect,
                                 self.device.peer_mru)
        if opened and (mode := Mode.of(self.options)):
            self.receiver = Receiver(self.speaks(mode), self.dialect)

    def other(self, code: int, ident: int, data: bytes) -> None:
        if code == RESET and self.sender:
            self.take_reset(self.sender, ident, data)
        elif code == RESET_ACK and self.receiver:
            self.take_reset_ack(self.receiver, ident, data)

    def take_reset(self, sender: Sender, ident: int, data: bytes) -> None:
        sender.reset()
        if sender.mode.check != EXTENDED:
            self.send(RESET_ACK, data, ident)

    def take_reset_ack(self, receiver: Receiver, ident: int,
                       data: bytes) -> None:
        for number, awaited in list(self._resets.items()):
            if ident == awaited and data in (b'', number.to_bytes(2, 'big')):
                receiver.stopped.discard(number)
                del self._resets[number]

    def compress(self, packet: bytes, shrinks: bool) -> Frame | None:
        return self.sender.frame(packet, shrinks) if self.sender \
            else hdlc.parse(packet)

    def take(self, frame: Frame) -> Frame | None:
        if frame.protocol == COMPRESSED and self.receiver:
            return self.decompress(self.receiver, frame.data)
        return frame

    def decompress(self, receiver: Receiver, data: bytes) -> Frame | None:
        waiting = set(receiver.stopped)
        try:
            return receiver.packet(data)
        except Refused as refusal:
            if refusal.number not in waiting:
                self._ask_for_reset(receiver, refusal.number)
            return None

    def _ask_for_reset(self, receiver: Receiver, number: int,
                       ident: int = -1) -> None:
        ident = self._resets[number] = self.send(
            RESET, b'' if receiver.mode.check == EXTENDED
            else number.to_bytes(2, 'big'), ident)

        def repeat() -> None:
            if receiver is self.receiver and number in receiver.stopped and \
                    self._resets[number] == ident:
                self._ask_for_reset(receiver, number, ident)
        events.after(self.restart, repeat)


class Device:
    def __init__(self, end: Terminal, quirk: type[Ccp], restart: float,
                 mru: int, peer_mru: int, echoes: str = ANSWERS) -> None:
        self.peer_mru, self._echoes = peer_mru, echoes
        self.received: list[bytes] = []  # The payload of each datagram.
        self.heard = 0  # How many have come.
        self.lcp = Automaton(LCP, self.send, restart, b'\1\4%b\2\6%b\7\2' % (
            mru.to_bytes(2, 'big'), bytes(4)))
        self.ipcp = Automaton(IPCP, self.send, restart,
                              b'\3\6' + socket.inet_aton(ADDRESSES[1]))
        self.ccp = quirk(self, restart)
        self.lcp.on_change = self._change
        self._layers = {LCP: self.lcp, IPCP: self.ipcp, CCP: self.ccp}
        self._end, self._splitter = end, hdlc.Splitter()
        events.watch(end.slave, self._read)
        events.after(0.5, self.lcp.start)

    def send(self, frame: Frame) -> None:
        if self._end.master >= 0:
            os.write(self._end.slave,
                     hdlc.encode(frame, frame.protocol == LCP))

    def send_datagram(self, payload: bytes, shrinks: bool) -> bool:
        if self.ipcp.state != State.OPENED:
            return False
        if frame := self.ccp.compress(udp_packet(payload), shrinks):
            self.send(frame)
        return True

    def reject(self, frame: Frame) -> None:
        self.lcp.send(PROTOCOL_REJECT,
                      frame.protocol.to_bytes(2, 'big') + frame.data[:32])

    def _change(self, opened: bool) -> None:
        for layer in (self.ccp, self.ipcp):
            if opened:
                layer.start()
            else:
                layer.enter(State.DOWN)

    def _read(self) -> None:
        for escaped in self._splitter.feed(os.read(self._end.slave, 1 << 16)):
            self._take(hdlc.decode(escaped))

    def _take(self, frame: Frame) -> None:
        if frame.protocol == LCP and frame.data[0] == PROTOCOL_REJECT:
            if frame.data[4:6] == CCP.to_bytes(2, 'big'):
                self.ccp.enter(State.DOWN)
        elif frame.protocol == LCP and frame.data[0] == hdlc.ECHO:
            if self._echoes == ALTERS:
                frame.data = frame.data[:8] + b'modem'
            if self.lcp.state == State.OPENED and self._echoes != IGNORES:
                self.send(hdlc.echo_reply(frame))
        elif layer := self._layers.get(frame.protocol):
            layer.receive(frame.data)
        elif packet := self.ccp.take(frame):
            self._deliver(packet)

    def _deliver(self, packet: Frame) -> None:
        if packet.protocol == hdlc.IP and self.ipcp.state == State.OPENED:
            self.received.append(packet.data[28:])
            self.heard += 1
