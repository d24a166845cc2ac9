# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""FreeBSD's ppp(8) as a scripted peer.  It has no LZS."""
import hdlc
from automaton import State, split
from deflate import (DEFLATE, PREDICTOR, Deflater, Inflater, Predictor,
                     is_deflate)
from device import Ccp, Device
from hdlc import ACK, COMPRESSED, NAK, REJECT, RESET, RESET_ACK, Frame


class FreeBsd(Ccp):
    """Reads the directions backwards: it sends the last method of its own
    request, and decodes the one in ours."""
    method = 'deflate'
    max_configure = 5
    keeps_identifier = False
    offer = DEFLATE + PREDICTOR

    def __init__(self, device: Device, restart: float) -> None:
        super().__init__(device, restart)
        self.on_change = self._change
        self._sender: Deflater | Predictor | None = None
        self._receiver: Inflater | None = None
        self._decodes = False
        self._reset = -1  # The identifier that awaits a Reset-Ack.

    def begin(self) -> None:
        self.options = self.offer

    def answer(self, options: bytes) -> tuple[int, bytes]:
        if unknown := [o for o in split(options) if not is_deflate(o)]:
            return REJECT, b''.join(unknown)
        self._decodes = bool(options)
        return ACK, options

    def refused(self, code: int, options: bytes) -> None:
        if code == NAK and is_deflate(options):
            self.options = options + self.options[len(DEFLATE):]
        else:
            super().refused(code, options)

    def _change(self, opened: bool) -> None:
        self._reset = -1
        self._sender = self._new_sender() if opened else None
        self._receiver = Inflater() if opened and self._decodes else None

    def _new_sender(self) -> Deflater | Predictor | None:
        if not self.options:
            return None
        last = split(self.options)[-1]
        return Predictor() if last == PREDICTOR else Deflater(last)

    def other(self, code: int, ident: int, data: bytes) -> None:
        if code == RESET and self.state == State.OPENED:
            self._sender = self._new_sender()
            self.send(RESET_ACK, ident=ident)
        elif code == RESET_ACK and self._receiver and \
                self._reset in (-1, ident):
            self._receiver, self._reset = Inflater(), -1

    def compress(self, packet: bytes, shrinks: bool) -> Frame:
        return self._sender.frame(packet) if self._sender \
            else hdlc.parse(packet)

    def take(self, frame: Frame) -> Frame | None:
        """It has no timer for a Reset-Request: each frame repeats it."""
        compressed = frame.protocol == COMPRESSED
        if compressed and self.state != State.OPENED:
            self.device.reject(frame)
        elif self._receiver and frame.protocol < 0x100:
            if self._reset < 0 and (packet := self._receiver.packet(frame)):
                return packet
            if compressed:
                self._reset = self.send(RESET, ident=self._reset)
        return None if compressed else frame


class FreeBsdDeflateOnly(FreeBsd):
    """With "disable pred1" and "deny pred1"."""
    offer = DEFLATE


class FreeBsdWithoutIdCheck(FreeBsdDeflateOnly):
    """With "disable idcheck" too, an Ack reopens CCP."""

    def stray(self, code: int) -> None:
        if code == ACK and self.state == State.OPENED:
            self.reopen()
