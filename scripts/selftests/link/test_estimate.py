# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""pppcomp estimate, given what ppp0 showed, against what the line carried."""
import json
import random
import socket
import struct
import subprocess
import time

from link import Link, sample
from router import PLUGIN, drain

TOLERANCE = 0.05
ALL_PROTOCOLS, RAW_IP = 3, 101
METHODS = {'none': 'noccp', 'lzs': PLUGIN,
           'lzs-best': f'{PLUGIN} lzs-level best',
           'bsd-12': 'nodeflate bsdcomp 12', 'deflate': 'deflate 15'}


def estimate(datagrams, method):
    """The octets from the protocol on, and on the line."""
    file = struct.pack('<IHHQII', 0xa1b2c3d4, 2, 4, 0, 65535, RAW_IP) + \
        b''.join(struct.pack('<QII', 0, len(d), len(d)) + d for d in datagrams)
    result = json.loads(subprocess.check_output(
        'pppcomp estimate --json --speed 9600 -'.split(), input=file))
    if method == 'none':
        return result['bytes'], result['line_bytes']
    row, = (each for each in result['methods'] if each['name'] == method)
    return row['wire_bytes'], row['line_bytes']


def carried(link):
    time.sleep(1)  # For the last frames.
    return (sum(wire.data_bytes() for wire in link.wires),
            sum(wire.octets for wire in link.wires))


def compare(traffic):
    for method, options in METHODS.items():
        link = Link(f'{options} noipv6').up(
            'remote IP address' if method == 'none' else 'compression enabled')
        tap = link.routers[0].sink(socket.SOCK_DGRAM, socket.AF_PACKET)
        with link.routers[0].entered():
            tap.bind(('ppp0', ALL_PROTOCOLS))
        before = carried(link)
        traffic(link)
        real = [now - then for now, then in zip(carried(link), before)]
        datagrams = drain(tap)
        if method != 'none':
            link.check_compressing()
        for pppd in link.pppds:
            pppd.stop()

        expected = estimate(datagrams, method)
        print(f'# {traffic.__name__}, {method}: estimated {expected[0]} and '
              f'{expected[1]} on the line; carried {real[0]} and {real[1]}')
        assert real[0] > 1000
        for guess, truth in zip(expected, real):
            assert abs(guess - truth) <= TOLERANCE * truth


def bulk(link):
    data = sample(30000)
    assert link.copy(data) == data


def polling(link):
    """Without time stamps, which would keep VJ from shortening anything."""
    link.routers[0].run('echo 0 >/proc/sys/net/ipv4/tcp_timestamps')
    chance = random.Random(1)
    with link.routers[1].socket(socket.SOCK_STREAM) as listener, \
            link.routers[0].socket(socket.SOCK_STREAM) as master:
        listener.listen()
        master.connect((link.routers[1].address, listener.getsockname()[1]))
        with listener.accept()[0] as station:
            for number in range(60):
                master.send(b'read %5d\r\n' % number)
                request = station.recv(99)
                station.send(b'%b=%5d' % (request, chance.randrange(300)))
                assert master.recv(99).startswith(request)


def udp(link):
    for number in range(60):
        assert link.datagram(sample(40 + 7 * number, number % 4), number % 2)


def test_estimate_holds_for_bulk_traffic():
    compare(bulk)


def test_estimate_holds_for_polling():
    compare(polling)


def test_estimate_holds_for_udp():
    compare(udp)
