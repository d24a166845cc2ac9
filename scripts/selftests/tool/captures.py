# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Makes the files that pppcomp is tested on."""
import struct

import hdlc
import lzs
from hdlc import ACK, CCP, COMPRESSED, Frame
from peer import udp_packet

ETHERNET, PPP, RAW, COOKED, PPP_WITH_WAY, COOKED2 = 1, 9, 101, 113, 204, 276
MACS = (bytes.fromhex('020000000001'), bytes.fromhex('020000000002'))


def pcap(link, frames, snap=262144):
    return struct.pack('<IHHQII', 0xa1b2c3d4, 2, 4, 0, snap, link) + b''.join(
        struct.pack('<4I', 1700000000 + n, 0, len(f[:snap]), len(f)) + f[:snap]
        for n, f in enumerate(frames))


def pcapng(link, frames):
    def block(kind, body):
        body += bytes(-len(body) % 4)
        size = struct.pack('>I', 12 + len(body))
        return struct.pack('>I', kind) + size + body + size
    return block(0x0a0d0d0a, struct.pack('>IHHq', 0x1a2b3c4d, 1, 0, -1)) + \
        block(1, struct.pack('>HHI', link, 0, 0)) + b''.join(
            block(6, struct.pack('>IQII', 0, 0, len(f), len(f)) + f)
            for f in frames)


def raw(frame):
    return frame.protocol.to_bytes(2, 'big') + frame.data


def pppoe(way, frame, session=7):
    return MACS[way] + MACS[1 - way] + b'\x88\x64\x11\0' + \
        struct.pack('!HH', session, frame.size) + raw(frame) + bytes(9)


def recording(frames):
    """pppd records what each read gave it, so frames span records."""
    file = b'\7' + struct.pack('!I', 1700000000)
    for way, frame in frames:
        line = hdlc.encode(frame)
        for piece in (line[:5], line[5:]):
            file += struct.pack('!BH', 2 - way, len(piece)) + piece + b'\6\5'
    return file


def payload(way, number):
    return b'way %d, packet %d; ' % (way, number) * 9


def conversation(count, lose=None, reset=None):
    """LZS both ways, as (way, frame); way 1 is sent.  The sender's packet
    `lose` is left out, and it acknowledges a reset before packet `reset`."""
    option = bytes.fromhex('1105000103')
    frames = [(way, hdlc.control(CCP, ACK, 1, option)) for way in (0, 1)]
    histories = [lzs.History(), lzs.History()]
    for number in range(1, count + 1):
        if number == reset:
            histories[1] = lzs.History()
            frames.append((1, hdlc.control(CCP, hdlc.RESET_ACK, 77, b'\0\1')))
        for way in (0, 1):
            block = histories[way].encode(udp_packet(payload(way, number)))
            if (way, number) != (1, lose):
                frames.append(
                    (way, Frame(COMPRESSED, bytes([number]) + block)))
    return frames
