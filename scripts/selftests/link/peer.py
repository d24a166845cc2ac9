# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""A real pppd, and at the other end of its line a peer that follows a script.
The peer sees to LCP and IPCP by itself; CCP and data are the script's."""
import os
import select
import socket
import struct
import time
from collections.abc import Callable

import hdlc
import lzs
from hdlc import ACK, CCP, COMPRESSED, IPCP, LCP, REJECT, REQUEST, Frame
from ipv4 import checksum
from line import Terminal
from router import ADDRESSES, PATIENCE, PLUGIN, Router

DEFAULT = '1105000103'
PORT = 9


def udp_packet(payload: bytes, port: int = PORT) -> bytes:
    """From the peer to pppd, with its two-octet protocol."""
    header = struct.pack('!HHIBBH4s4s', 0x4500, 28 + len(payload), 0, 64, 17,
                         0, *map(socket.inet_aton, reversed(ADDRESSES)))
    return b'\0\x21' + header[:10] + checksum(header) + header[12:] + \
        struct.pack('!4H', port, port, 8 + len(payload), 0) + payload


class Peer:
    def __init__(self, options: str = '', lcp: str = '',
                 device: str = '') -> None:
        self.router = Router()
        self.udp = self.router.socket(socket.SOCK_DGRAM)
        self.udp.bind(('', PORT))
        self._device = device
        self._lcp = bytes.fromhex(lcp)
        self._ident = 0
        self._plug_in()
        self.pppd = self.router.start(
            f'{device or self._terminal.path} {PLUGIN} novj noipv6 {options}')

    def _plug_in(self) -> None:
        self._terminal = Terminal()
        self._splitter = hdlc.Splitter()
        self._asked: set[int] = set()
        self.inbox: list[Frame] = []
        self.sending, self.receiving = lzs.History(), lzs.History()
        if self._device:
            os.symlink(self._terminal.path, self._device + '.new')
            os.replace(self._device + '.new', self._device)

    def hang_up(self) -> None:
        """A new line takes the old one's place at `device`."""
        old = self._terminal
        self._plug_in()
        os.close(old.master)

    def send(self, *frames: Frame) -> None:
        self._terminal.write(b''.join(map(hdlc.encode, frames)))

    def ccp(self, code: int, data: str = '', ident: int | None = None) -> None:
        self._ident = (self._ident + 1) % 256
        self.send(hdlc.control(CCP, code,
                               self._ident if ident is None else ident,
                               bytes.fromhex(data)))

    def listen(self, seconds: float) -> None:
        """Takes in what comes first, if anything does in time."""
        if not select.select([self._terminal.master], [], [], seconds)[0]:
            return
        data = os.read(self._terminal.master, 65536)
        for frame in map(hdlc.decode, self._splitter.feed(data)):
            if frame.protocol == LCP and frame.data[0] == hdlc.ECHO:
                self.send(hdlc.echo_reply(frame))
            elif frame.protocol not in (LCP, IPCP) or frame.data[0] > ACK:
                self.inbox.append(frame)
            elif frame.data[0] == REQUEST:
                self._agree_to(frame)

    def _agree_to(self, request: Frame) -> None:
        protocol = request.protocol
        if protocol not in self._asked:
            self._asked.add(protocol)
            self.send(hdlc.control(
                protocol, REQUEST, 1, self._lcp if protocol == LCP
                else b'\3\6' + socket.inet_aton(ADDRESSES[1])))
        self.send(Frame(protocol, bytes([ACK]) + request.data[1:]))

    def idle(self, seconds: float) -> None:
        deadline = time.monotonic() + seconds
        while (left := deadline - time.monotonic()) > 0:
            self.listen(left)

    def wait(self, condition: Callable[[], object], what: str) -> None:
        deadline = time.monotonic() + PATIENCE
        while not condition():
            if time.monotonic() > deadline:
                raise TimeoutError(f'no {what}, only {self.inbox[-5:]}')
            self.listen(0.1)

    def wait_for(self, text: str, count: int = 1) -> None:
        self.wait(lambda: self.pppd.log.count(text) >= count, text)

    def take_all(self, wanted: Callable[[Frame], object]) -> list[Frame]:
        taken = [frame for frame in self.inbox if wanted(frame)]
        self.inbox = [frame for frame in self.inbox if not wanted(frame)]
        return taken

    def take(self, wanted: Callable[[Frame], object], what: str) -> Frame:
        self.wait(lambda: any(map(wanted, self.inbox)), what)
        return self.inbox.pop(
            next(i for i, frame in enumerate(self.inbox) if wanted(frame)))

    def expect(self, code: int, data: str | None = None) -> int:
        """Checks the next CCP packet with `code`; returns its identifier."""
        frame = self.take(lambda f: f.is_ccp(code), f'CCP code {code}')
        if data is not None and frame.data[4:] != bytes.fromhex(data):
            raise AssertionError(f'CCP {frame.data.hex()}: wanted {data}')
        # A busy machine may have had time to repeat a request.
        if code == REQUEST:
            self.take_all(lambda f: f == frame)
        return frame.data[1]

    def reply(self, request: str, code: int = ACK,
              data: str | None = None) -> None:
        """Answers pppd's request, which must be for `request`."""
        self.ccp(code, request if data is None else data,
                 self.expect(REQUEST, request))

    def ask(self, request: str, code: int = ACK,
            data: str | None = None) -> None:
        """Makes a request, to which pppd must give this answer."""
        self.ccp(REQUEST, request)
        self.expect(code, request if data is None else data)

    def agree(self, option: str = DEFAULT, count: int = 1) -> 'Peer':
        self.reply(option)
        self.ask(option)
        return self.up(count)

    def up(self, count: int = 1) -> 'Peer':
        self.wait_for('remote IP address')
        self.wait_for(') compression enabled' if count > 1
                      else 'compression enabled', count)
        self.take_all(lambda frame: frame.is_ccp(REJECT))
        return self

    def send_lzs(self, header: str, payload: bytes) -> None:
        self.send(Frame(COMPRESSED, bytes.fromhex(header) +
                        self.sending.encode(udp_packet(payload))))

    def deliver(self, header: str, payload: bytes = b'up ' * 40) -> None:
        """Sends a compressed packet, which must be the next to arrive."""
        self.send_lzs(header, payload)
        self.arrives(payload)

    def arrives(self, payload: bytes) -> None:
        if self.udp.recv(1 << 16) != payload:
            raise AssertionError('another packet arrived')

    def fetch(self, payload: bytes) -> Frame:
        """Has pppd's side send a datagram, and returns its frame."""
        self.udp.sendto(payload, (ADDRESSES[1], PORT))
        return self.take(lambda frame: frame.protocol < 0x8000, 'data')

    def collect(self, header: str, payload: bytes = b'down ' * 40) -> Frame:
        """As fetch(), and the frame must be `payload`, compressed."""
        frame = self.fetch(payload)
        start = bytes.fromhex(header)
        if frame.protocol != COMPRESSED or not frame.data.startswith(start):
            raise AssertionError(f'{frame} has not the header {header}')
        plain = self.receiving.decode(frame.data[len(start):])
        if plain[:2] != b'\0\x21' or plain[30:] != payload or \
                frame.size >= len(plain):
            raise AssertionError(f'{frame} decodes to {plain!r}')
        return frame
