# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""PPP Deflate (RFC 1979) and Predictor 1 (RFC 1978), for a scripted peer.
Packets start with a two-octet protocol."""
import zlib

import hdlc
from hdlc import COMPRESSED, Frame

DEFLATE, PREDICTOR = bytes.fromhex('1a047800'), bytes.fromhex('0102')
_FLUSH = b'\0\0\xff\xff'  # Ends each packet's blocks, and is not sent.


def is_deflate(option: bytes) -> bool:
    """With a window that zlib has."""
    return len(option) == 4 and option[:2] == DEFLATE[:2] and \
        option[2] in range(0x18, 0x79, 0x10) and not option[3]


class Deflater:
    def __init__(self, option: bytes) -> None:
        self._stream = zlib.compressobj(wbits=-8 - (option[2] >> 4))
        self._number = -1

    def frame(self, packet: bytes) -> Frame:
        """A packet that goes native is counted and remembered too."""
        self._number = (self._number + 1) & 0xffff
        data = self._number.to_bytes(2, 'big') + \
            self._stream.compress(packet.removeprefix(b'\0')) + \
            self._stream.flush(zlib.Z_SYNC_FLUSH).removesuffix(_FLUSH)
        return Frame(COMPRESSED, data) if 2 + len(data) < len(packet) \
            else hdlc.parse(packet)


class Inflater:
    def __init__(self) -> None:
        self._stream = zlib.decompressobj(wbits=-15)
        self._number = -1

    def packet(self, frame: Frame) -> Frame | None:
        """Takes native frames too.  After None it needs a reset."""
        self._number = (self._number + 1) & 0xffff
        try:
            if frame.protocol != COMPRESSED:
                plain = bytes([frame.protocol]) + frame.data
                self._stream.decompress(b'\0%b%b%b' % (
                    len(plain).to_bytes(2, 'little'),
                    (len(plain) ^ 0xffff).to_bytes(2, 'little'), plain))
                return frame
            if int.from_bytes(frame.data[:2], 'big') != self._number:
                return None
            return hdlc.parse(self._stream.decompress(frame.data[2:] + _FLUSH))
        except zlib.error:
            return None


class Predictor:
    """Only the sender, since nothing of ours sends it."""

    def __init__(self) -> None:
        self._guesses, self._hash = bytearray(1 << 16), 0

    def frame(self, packet: bytes) -> Frame:
        data = b''.join(self._group(packet[at:at + 8])
                        for at in range(0, len(packet), 8))
        check = hdlc.fcs(len(packet).to_bytes(2, 'big') + packet)
        shrunk = len(data) < len(packet)
        length = (shrunk << 15 | len(packet)).to_bytes(2, 'big')
        return Frame(COMPRESSED, length + (data if shrunk else packet) + check)

    def _group(self, octets: bytes) -> bytes:
        """A bit for each octet that was guessed, and then the others."""
        group = bytearray(1)
        for bit, octet in enumerate(octets):
            if self._guesses[self._hash] == octet:
                group[0] |= 1 << bit
            else:
                self._guesses[self._hash] = octet
                group.append(octet)
            self._hash = (self._hash << 4 ^ octet) & 0xffff
        return bytes(group)
