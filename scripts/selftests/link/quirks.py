# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""The quirks of real peers, and of broken ones.  The seeded test meets each
class that is in QUIRKS."""
import hdlc
from automaton import State
from device import Ccp, Compression
from freebsd import FreeBsd, FreeBsdDeflateOnly, FreeBsdWithoutIdCheck
from hdlc import (CCP, CODE_REJECT, COMPRESSED, NAK, REJECT, RESET, RESET_ACK,
                  TERMINATE, Frame)
from lzs_frames import (CRC, EXTENDED, LCB, NONE, Dialect, Mode, Receiver,
                        Sender)

MPPC = bytes.fromhex('120600000001')
MODE_4 = Mode(1, EXTENDED)
Answer = tuple[int, bytes] | None


class Faithful(Compression):
    """Keeps to the RFC."""


class OneMode(Compression):
    """Takes nothing but its last offer."""

    def takes(self, mode: Mode) -> bool:
        return self.offers[-1].endswith(mode.option)


class AscendStac9(OneMode):
    """Rejects where it should Nak, and has its own forms of the resets."""
    hint = None

    def take_reset(self, sender: Sender, ident: int, data: bytes) -> None:
        if data:
            super().take_reset(sender, ident, b'')

    def take_reset_ack(self, receiver: Receiver, ident: int,
                       data: bytes) -> None:
        if data:
            self.show_fault(0)
        else:
            super().take_reset_ack(receiver, ident, data)


class AscendMode4(OneMode):
    """Ignores a Reset-Request that names a history."""
    offers, hint = (MODE_4.option,), MODE_4

    def take_reset(self, sender: Sender, ident: int, data: bytes) -> None:
        if not data:
            super().take_reset(sender, ident, data)


class AscendProprietary(Compression):
    """An option 17 of its own, and Rejects with nothing in them."""
    offers = (bytes.fromhex('110600010103'),)
    works = (False, False)

    def answer(self, options: bytes) -> Answer:
        return (REJECT, b'') if options else super().answer(options)


class AscendWithoutMsStac(Compression):
    """Agrees to mode 4, and goes on in mode 3."""
    offers = (MODE_4.option, Mode().option)

    def speaks(self, agreed: Mode) -> Mode:
        return Mode() if agreed == MODE_4 else agreed

    def decompress(self, receiver: Receiver, data: bytes) -> Frame | None:
        if self.options == MODE_4.option:
            self.show_fault(0)
        return super().decompress(receiver, data)

    def compress(self, packet: bytes, shrinks: bool) -> Frame | None:
        if shrinks and self.sender and self._acked == MODE_4:
            self.show_fault(1)
        return super().compress(packet, shrinks)


class AscendThatRoutesNothing(Compression):
    """Agrees to mode 4, drops its frames without a word, and so has nothing
    to answer."""
    offers = (MODE_4.option, Mode().option)
    discards = MODE_4
    _answered = 0

    def decompress(self, receiver: Receiver, data: bytes) -> Frame | None:
        if receiver.mode == MODE_4:
            return None
        return super().decompress(receiver, data)

    def compress(self, packet: bytes, shrinks: bool) -> Frame | None:
        answered, self._answered = self._answered, self.device.heard
        if self.receiver and self.receiver.mode == MODE_4 and \
                answered == self.device.heard:
            return None
        return super().compress(packet, shrinks)


class Iridium(Compression):
    """One offer at a time, and then it hangs up CCP."""
    offers = (MPPC, bytes.fromhex('170600010301'), Mode(1, LCB).option,
              Mode().option, b'\1\2')

    def next_offer(self) -> bytes:
        if not (offer := super().next_offer()):
            self.send(TERMINATE)
            self.enter(State.STOPPED)
        return offer


class Windows95(OneMode):
    """Mode 4 beside MPPC.  It knows no Reset-Ack."""
    offers, hint = (MPPC + MODE_4.option,), MODE_4
    dialect = Dialect(first_number=1)

    def take_reset_ack(self, receiver: Receiver, ident: int,
                       data: bytes) -> None:
        self.send(CODE_REJECT, hdlc.control(CCP, RESET_ACK, ident, data).data)


class OldMpd(OneMode):
    offers, hint = (Mode(0, NONE).option,), Mode(0, NONE)
    dialect = Dialect(inserts_zero=False)


class Yamaha(Compression):
    offers = (Mode(0).option,)


class Thrifty(Compression):
    """Any first number, a one-octet protocol, and no trailing zero."""
    dialect = Dialect(first_number=250, short_protocol=True,
                      deletes_zeros=True)


class Isdn4linux(Compression):
    """Keeps a history whatever the count, and has limits of its own."""
    offers = (MODE_4.option, Mode().option)
    dialect = Dialect(always_keeps_history=True, passes_the_mru=True,
                      longest_match=2048)

    def compress(self, packet: bytes, shrinks: bool) -> Frame | None:
        if self.sender and not self.sender.mode.histories:
            self.show_fault(1)
        return super().compress(packet, shrinks)


class Ipppd(Compression):
    """Asks for 8 histories, and goes on compressing after it has Acked an
    empty request.  Only a Terminate-Request, or LCP, stops it."""
    offers = (Mode(8).option,)
    _unasked = False

    def answer(self, options: bytes) -> Answer:
        before, reply = self._acked, super().answer(options)
        self._acked = self._acked if options else before
        self._unasked = not options
        return reply

    def enter(self, state: State) -> None:
        if state in (State.DOWN, State.STOPPED):
            self._acked = None
        super().enter(state)

    def compress(self, packet: bytes, shrinks: bool) -> Frame | None:
        if shrinks and self.sender and self._unasked:
            self.show_fault(1)
        return super().compress(packet, shrinks)


class PcGeos(Compression):
    """Prefers MPPC and then mode 4.  Its CRC is wrong."""
    offers = (MPPC, MODE_4.option, Mode().option)
    dialect = Dialect(complements_crc=False)

    def compress(self, packet: bytes, shrinks: bool) -> Frame | None:
        if shrinks and self.sender and self.sender.mode.check == CRC:
            self.show_fault(1)
        return super().compress(packet, shrinks)

    def decompress(self, receiver: Receiver, data: bytes) -> Frame | None:
        if receiver.mode.check == CRC:
            self.show_fault(0)
        return super().decompress(receiver, data)


class Cabletron(Compression):
    """Answers a Reset-Request by negotiating again."""

    def take_reset(self, sender: Sender, ident: int, data: bytes) -> None:
        self.reopen()


class OwnOptionOnly(OneMode):
    """Rejects all but what it asks for itself, which is not the default."""
    offers, hint = (Mode(1, LCB).option,), None


class NaksTheSameValue(Compression):
    works = (False, False)

    def answer(self, options: bytes) -> Answer:
        return NAK, options


class ResendsWhatWasRejected(Compression):
    offers = (MPPC,)
    works = (False, False)

    def next_offer(self) -> bytes:
        return MPPC


class NeverAnswers(Compression):
    works = (False, False)

    def answer(self, options: bytes) -> Answer:
        return None


class IgnoresCcp(Ccp):
    """Sends no CCP at all, and no Protocol-Reject."""
    works = (False, False)

    def start(self) -> None:
        pass


class RejectsNothingForEver(Compression):
    works = (False, False)

    def answer(self, options: bytes) -> Answer:
        return REJECT, b''


class CannotDecode(Compression):
    """Sends a Reset-Request for every frame."""
    works = (False, True)

    def decompress(self, receiver: Receiver, data: bytes) -> Frame | None:
        self.show_fault(0)
        self.send(RESET, b'\0\1')
        return None


class RejectsCompressedFrames(Compression):
    works = (False, True)

    def decompress(self, receiver: Receiver, data: bytes) -> Frame | None:
        self.show_fault(0)
        self.device.reject(Frame(COMPRESSED, data))
        return None


QUIRKS: dict[str, type[Ccp]] = {quirk.__name__: quirk for quirk in (
    Faithful, AscendStac9, AscendMode4, AscendProprietary, AscendWithoutMsStac,
    AscendThatRoutesNothing, Iridium, Windows95, OldMpd, Yamaha, Thrifty,
    Isdn4linux, PcGeos, Cabletron, OwnOptionOnly, NaksTheSameValue,
    ResendsWhatWasRejected, NeverAnswers, RejectsNothingForEver, CannotDecode,
    RejectsCompressedFrames, FreeBsd, FreeBsdDeflateOnly,
    FreeBsdWithoutIdCheck, Ipppd, IgnoresCcp)}
