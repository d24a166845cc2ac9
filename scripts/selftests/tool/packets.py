# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""IP datagrams, with right checksums."""
import ipaddress
import struct

ICMP, TCP, UDP, GRE = 1, 6, 17, 47
HOSTS = ('192.0.2.1', '192.0.2.2')
HOSTS6 = ('2001:db8::1', '2001:db8::2')
Hosts = tuple[str, str]


def checksum(data: bytes) -> bytes:
    total = int.from_bytes(data + bytes(len(data) % 2), 'big')
    return (-total % 0xffff).to_bytes(2, 'big')


def between(way: int, hosts: Hosts = HOSTS) -> Hosts:
    """Way 1 is from the first host to the second."""
    return hosts[1 - way], hosts[way]


def _addresses(hosts: Hosts) -> bytes:
    return b''.join(ipaddress.ip_address(host).packed for host in hosts)


def ip(protocol: int, payload: bytes, hosts: Hosts = HOSTS, ident: int = 0,
       fragment: int = 0, ttl: int = 64) -> bytes:
    """One that is too long to say so has a length of 0."""
    size = len(payload) if len(payload) < 65500 else 0
    if ':' in hosts[0]:
        return struct.pack('!IHBB', 6 << 28, size, protocol, ttl) + \
            _addresses(hosts) + payload
    start = struct.pack('!4HBB', 0x4500, size and 20 + size, ident, fragment,
                        ttl, protocol)
    return start + checksum(start + _addresses(hosts)) + _addresses(hosts) + \
        payload


def fragments(protocol: int, payload: bytes, size: int, hosts: Hosts = HOSTS,
              ident: int = 0) -> list[bytes]:
    pieces = []
    for at in range(0, len(payload), size):
        piece, more = payload[at:at + size], at + size < len(payload)
        if ':' in hosts[0]:
            header = struct.pack('!BxHI', protocol, at | more, ident)
            pieces.append(ip(44, header + piece, hosts))
        else:
            pieces.append(ip(protocol, piece, hosts, ident,
                             at // 8 | more << 13))
    return pieces


def udp_header(payload: bytes, ports: tuple[int, int] = (9, 9)) -> bytes:
    return struct.pack('!4H', *ports, 8 + len(payload), 0)


def udp(payload: bytes, hosts: Hosts = HOSTS, ident: int = 0) -> bytes:
    return ip(UDP, udp_header(payload) + payload, hosts, ident)


def tcp(payload: bytes, sequence: int = 0, ack: int = 0, hosts: Hosts = HOSTS,
        ident: int = 0, port: int = 9, window: int = 999, flags: int = 0x10,
        ttl: int = 64, options: bytes = b'') -> bytes:
    start = struct.pack('!HHIIBBH', port, 9, sequence, ack,
                        0x50 + 4 * len(options), flags, window)
    payload = options + payload
    pseudo = _addresses(hosts) + struct.pack('!II', TCP, 20 + len(payload))
    segment = start + checksum(pseudo + start + payload) + bytes(2) + payload
    return ip(TCP, segment, hosts, ident, ttl=ttl)


def ping(way: int, number: int, ident: int) -> bytes:
    """Way 1 asks, and way 0 answers."""
    kind = bytes([8 * way, 0])
    rest = struct.pack('!HH', 1, number) + b'\xab\xcd' * 36
    return ip(ICMP, kind + checksum(kind + rest) + rest, between(way), ident)


def ppp(datagram: bytes) -> bytes:
    """With its two-octet protocol."""
    return (b'\0\x21' if datagram[0] >> 4 == 4 else b'\0\x57') + datagram
