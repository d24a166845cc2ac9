# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""pppcomp status and ip-down's variables, against what the line carried."""
import contextlib
import fcntl
import json
import os
import re
import signal
import socket
import struct
import subprocess
import tempfile
import time
from pathlib import Path

import pytest

import hdlc
from checks import is_data
from hdlc import ACK, COMPRESSED, RESET
from line import Model
from link import Link, multilink, sample
from router import PLUGIN, Router, drain, wait_until
from test_control import detaching, rename, shell
from test_released import modules_of

OURS = f'{PLUGIN} noipv6'
NOBODY = {'user': 65534, 'group': 65534, 'extra_groups': []}
METHODS = {'lzs': ('', 'histories 1, check sequence'),
           'bsd': ('nolzs nodeflate', '15 bits'),
           'deflate': ('nolzs', '15 bits')}
TOTALS = ('bytes_before', 'bytes_after', 'packets', 'lost', 'discarded',
          'resets')
FOLDER = Path('/run/pppcomp')


def start(router, *words):
    """Never as root."""
    with router.entered():
        return subprocess.Popen(['pppcomp', 'status', *words], text=True,
                                stdout=subprocess.PIPE,
                                stderr=subprocess.STDOUT, **NOBODY)


def text(router, *words, code=0):
    process = start(router, *words)
    output = process.communicate()[0]
    assert process.returncode == code, output
    return output


def status(router, *words):
    link, = json.loads(text(router, '--json', *words))['links']
    return link


def both(shown, key):
    return shown['sent'][key], shown['received'][key]


def record_of(router):
    return FOLDER / f'{os.fstat(router._own).st_ino}-2'


class Call(Link):
    """It knows what each side has sent, and what came of it."""

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.sent, self.delivered = [[], []], [[], []]
        self.sockets = [each.sink(socket.SOCK_DGRAM) for each in self.routers]
        for each in self.sockets:
            each.bind(('', 7))

    def send(self, count, sides=(0, 1)):
        for _ in range(count):
            for side in sides:
                serial = len(self.sent[side])
                payload = b'pump 7, reading %05d; ' % serial * (3 + 2 * side)
                self.sockets[side].sendto(payload,
                                          (self.routers[side].peer, 7))
                self.sent[side].append(payload)
            time.sleep(0.05)
        time.sleep(0.1 + 3 * self.wires[0].model.delay)
        for side in sides:
            self.delivered[side] += drain(self.sockets[1 - side])

    def renegotiate(self):
        """With packets on their way."""
        acks = len(self.wires[1].ccp(ACK))
        self.pppds[0].process.send_signal(signal.SIGUSR2)
        self.send(15)
        assert len(self.wires[1].ccp(ACK)) > acks

    def check_octets(self, shown, side, arrived=False, plain=True):
        """Control packets count while nothing is being compressed."""
        frames = [frame for frame in self.wires[side].frames
                  if not (arrived and frame.lost)]
        data = [frame.size for frame in frames if frame.protocol < 0x8000]
        control = [frame.size for frame in frames
                   if frame.protocol in (hdlc.CCP, hdlc.IPCP)]
        assert 0 <= shown['bytes_after'] - sum(data) <= sum(control)
        assert 0 <= shown['packets'] - len(data) <= len(control)
        if plain:
            assert shown['bytes_before'] - shown['bytes_after'] == sum(
                30 + len(payload) for payload in self.sent[side]) - sum(data)

    def check(self, shown):
        """Of side 0, on a line that has lost nothing."""
        self.check_octets(shown['sent'], 0)
        self.check_octets(shown['received'], 1)
        assert both(shown, 'lost') == both(shown, 'discarded') == (0, 0)

    def check_compressed(self):
        for wire in self.wires:
            assert [frame.protocol for frame in wire.frames
                    if frame.protocol < 0x8000][-1] == COMPRESSED


@pytest.mark.parametrize('method', METHODS)
def test_status_follows_a_call_across_renegotiations_and_a_rename(method):
    options, mode = METHODS[method]
    call = Call(f'{OURS} {options}', None, Model(delay=0.1)).up()
    router = call.routers[0]
    call.send(10)
    call.renegotiate()
    rename(router)
    call.renegotiate()
    call.check(shown := status(router, 'wan'))
    assert both(shown, 'method') == (method, method)
    assert both(shown, 'mode') == (mode, mode)
    assert both(shown, 'reason') == (None, None)
    assert both(shown, 'lost_is_estimate') == (True, method != 'lzs')
    assert shown['plugin'] and shown['ccp_state'] == 'Opened'
    assert 200 <= shown['round_trip_ms'] < 250
    assert shown['next_try_seconds'] is None

    # It is exact to the last packet, VJ or not, though pppd has no part in it.
    call.pppds[0].process.send_signal(signal.SIGSTOP)
    before = [wire.data_bytes() for wire in call.wires]
    router.run('echo 0 >/proc/sys/net/ipv4/tcp_timestamps')
    assert call.copy(sample(9000)) == sample(9000)
    time.sleep(1)
    later = status(router)
    for key, wire, then in zip(('sent', 'received'), call.wires, before):
        assert later[key]['bytes_after'] - shown[key]['bytes_after'] == \
            wire.data_bytes() - then
    call.send(1)
    call.check_compressed()


def test_status_counts_what_a_lossy_line_costs_lzs():
    call = Call(OURS, None, Model(delay=0.1)).up()
    forth, back = call.wires
    call.send(5)
    for count, fate in ((1, 'loses'), (3, 'loses'), (1, 'swaps')):
        chosen = iter(range(count, 0, -1))
        setattr(forth, fate, lambda frame: is_data(frame) and next(chosen, 0))
        call.send(40, [0])
        setattr(forth, fate, lambda frame: False)
    call.check_compressed()
    sent, received = (status(call.routers[0])['sent'],
                      status(call.routers[1])['received'])
    assert received['mode'] == sent['mode'] != METHODS['lzs'][1]
    call.check_octets(sent, 0)
    call.check_octets(received, 0, arrived=True, plain=False)
    assert sum(frame.lost for frame in forth.frames) == received['lost'] == 4
    assert not received['lost_is_estimate']
    assert received['discarded'] == \
        len(call.sent[0]) - len(call.delivered[0]) - 4 > 0
    assert 4 <= received['resets'] <= len(back.ccp(RESET))
    assert 3 <= sent['lost'] <= sent['resets'] <= len(back.ccp(RESET))


@pytest.mark.parametrize('method', ('bsd', 'deflate'))
def test_status_says_why_a_lossy_line_is_not_compressed(method):
    call = Call(f'{OURS} {METHODS[method][0]}', None, Model(delay=0.1)).up()
    forth, back = call.wires
    router = call.routers[1]

    def lose_one():
        call.send(5, [0])
        forth.lose_next(is_data)
        call.send(10, [0])

    lose_one()
    shown = status(router)['received']
    call.check_octets(shown, 0, arrived=True, plain=False)
    assert shown['method'] == method
    assert shown['lost'] == shown['resets'] == len(back.ccp(RESET)) == 1
    assert shown['discarded'] == \
        len(call.sent[0]) - len(call.delivered[0]) - 1 > 0

    wait_until(lambda: lose_one() or 'Compression disabled' in
               call.pppds[1].log, 'a fall-back')
    forth.pending_loss = False
    call.send(10, [0])
    shown = status(router)
    call.check_octets(shown['received'], 0, arrived=True, plain=False)
    assert both(shown, 'method') == ('none', 'none')
    assert shown['received']['reason'] == 'the line loses too many frames'
    assert 110 < (wait := shown['next_try_seconds']) <= 120
    time.sleep(30)
    said = text(router)
    assert 'received  off: the line loses too many frames' in said
    assert abs(int(re.search(r'next try in (\d+) s', said)[1]) + 30 - wait) < 2
    time.sleep(wait)
    assert 'next try when there is traffic' in text(router)


def test_status_says_what_keeps_ccp_off_and_counts_all_the_same():
    call = Call(f'{OURS} novj', f'{OURS} noccp').up('remote IP address')
    call.send(10)
    call.check(shown := status(call.routers[0]))
    assert both(shown, 'reason') == ('the peer rejects CCP',) * 2
    assert both(shown, 'bytes_before') == both(shown, 'bytes_after')
    shown = status(call.routers[1])
    call.check_octets(shown['sent'], 1)
    assert both(shown, 'method') == ('none', 'none')
    assert both(shown, 'reason') == ('the noccp option is set',) * 2


@pytest.mark.parametrize('method', ('bsd', 'deflate'))
def test_status_says_what_it_can_without_the_plugin(method):
    """The other end has the same interface, and a record, in its namespace."""
    options = 'nodeflate' if method == 'bsd' else ''
    call = Call(f'noipv6 {options}', OURS).up()
    time.sleep(1)
    call.send(10)
    call.check_compressed()
    shown = status(call.routers[0])
    assert not shown['plugin'] and both(shown, 'method') == (method, method)
    assert both(shown, 'resets') == (None, None)
    call.check_octets(shown['sent'], 0)
    call.check_octets(shown['received'], 1)


def test_status_works_with_the_released_modules():
    with modules_of('1.1.0'):
        call = Call(OURS).up()
        try:
            call.send(10)
            call.pppds[0].process.send_signal(signal.SIGUSR2)
            time.sleep(1)
            rename(call.routers[0])
            call.send(10)
            call.check_compressed()
            call.check(shown := status(call.routers[0]))
            assert both(shown, 'method') == ('lzs', 'lzs')
            assert both(shown, 'lost_is_estimate') == (True, True)
        finally:
            call.line.hang_up()
            for pppd in call.pppds:
                pppd.kill()


@pytest.mark.parametrize('ending', ('hang_up', 'ipcp'))
def test_ip_down_gets_the_totals_of_the_whole_call(ending):
    folder = Path(tempfile.mkdtemp())
    script = folder / 'ip-down'
    script.write_text(f'#!/bin/sh\nPATH={os.environ["PATH"]}\n'
                      f'cd {folder}; env >new$6; mv new$6 env$6\n')
    script.chmod(0o755)
    call = Call(*(f'{OURS} ip-down-script {script} ipparam {side}'
                  for side in (0, 1))).up()

    def variables(side):
        wait_until((path := folder / f'env{side}').exists, 'ip-down')
        found = dict(re.findall(r'PPPCOMP_(\w+)=(\d+)', path.read_text()))
        path.unlink()
        return {key: {name: int(found[f'{word}_{name.upper()}'])
                      for name in TOTALS}
                for key, word in (('sent', 'SENT'), ('received', 'RCVD'))}

    call.send(10)
    call.wires[1].lose_next(is_data)
    call.send(10)
    # LCP negotiates again, which ends IPCP and CCP but not the call.
    call.wires[1].inject(hdlc.control(hdlc.LCP, hdlc.REQUEST, 99))
    wait_until(lambda: call.pppds[0].log.count('remote IP address') == 2, 'IP')
    first = variables(0)
    variables(1)
    time.sleep(1)
    call.send(10)
    call.check_compressed()
    shown = [status(router) for router in call.routers]
    call.check_octets(shown[0]['sent'], 0)
    assert shown[0]['received']['lost'] == first['received']['lost'] == 1
    assert shown[0]['received']['resets'] == first['received']['resets'] == 1

    if ending == 'hang_up':
        call.line.hang_up()
    else:
        call.wires[1].inject(hdlc.control(hdlc.IPCP, hdlc.TERMINATE, 99))
    for side, router in enumerate(call.routers):
        assert variables(side) == {
            key: {name: shown[side][key][name] for name in TOTALS}
            for key in ('sent', 'received')}
        call.pppds[side].process.wait(60)
        assert not record_of(router).exists()
    assert text(call.routers[0]) == 'There is no PPP link.\n'


def test_each_call_on_demand_has_its_own_totals_once_pppd_has_detached():
    call = Call(f'{OURS} demand connect true holdoff 1 updetach',
                f'{OURS} silent')
    router = call.routers[0]
    with detaching(call):
        for _ in range(2):
            time.sleep(10)
            assert both(status(router), 'reason') == ('the link is down',) * 2
            for wire, sent in zip(call.wires, call.sent):
                wire.frames.clear()
                sent.clear()
            call.send(1, [0])
            call.pppds[1].wait_for('compression enabled')
            time.sleep(1)
            call.send(10)
            call.check_compressed()
            call.check(status(router))
            call.pppds[1].stop()
            call.pppds[1] = call.routers[1].start(
                f'{call.line.ends[1].path} {OURS} silent')
        assert call.pppds[0].process.poll() == 0


def test_status_shows_a_bundle():
    call = Call(*(f'{OURS} {multilink(side)}' for side in (0, 1))).up()
    call.send(10)
    shown = status(call.routers[0], 'ppp40')
    assert both(shown, 'method') == ('lzs', 'lzs')
    assert shown['sent']['bytes_before'] - shown['sent']['bytes_after'] == \
        sum(30 + len(payload) for payload in call.sent[0]) - sum(
            packet.size for packet in hdlc.reassemble(call.wires[0].frames)
            if packet.protocol < 0x8000) > 0


def test_a_watch_follows_a_link_through_a_rename_to_its_end():
    call = Call(OURS)
    watch = start(call.routers[0], 'ppp0', '--watch', '--json')
    call.up()
    time.sleep(2)
    rename(call.routers[0])
    call.send(10)
    time.sleep(2)
    call.pppds[0].kill()
    time.sleep(2)
    watch.terminate()
    seen = [json.loads(line)['links'] for line in watch.communicate()[0]
            .splitlines()]
    first, *_, last = (links[0] for links in seen if links)
    assert (first['interface'], last['interface']) == ('ppp0', 'wan')
    call.check(last)
    assert not seen[-1]


def sealed(body):
    seal = 1
    for octet in body:
        seal = (seal ^ octet) * 0x01000193 & 0xffffffff
    return struct.pack('I', seal) + body


def test_status_takes_no_record_on_trust():
    call = Call(OURS).up()
    router, path = call.routers[0], record_of(call.routers[0])
    true = path.read_bytes()

    def with_record(contents, lock=fcntl.LOCK_EX):
        path.unlink()
        with open(path, 'w+b', buffering=0) as file:
            file.write(contents)
            fcntl.lockf(file, lock)
            return status(router)

    assert with_record(true)['plugin']
    # As a pppd that was killed leaves it, and as any user could lock it.
    assert not with_record(true, fcntl.LOCK_SH)['plugin']
    assert not with_record(true[:-1])['plugin']
    assert not with_record(true[:-1] + b'x')['plugin']
    shown = with_record(sealed(b'\x1b"\\\xff' * (len(true) // 4 - 1)))
    assert shown['ccp_state'] == r'\x1b"\\xff' * 3
    path.unlink()
    os.mkfifo(path)
    assert not status(router)['plugin']


def test_the_link_does_without_a_record_and_seldom_writes_one():
    with contextlib.ExitStack() as stack:
        FOLDER.mkdir(exist_ok=True)
        shell(f'mount -t tmpfs -o ro none {FOLDER}')
        stack.callback(shell, f'umount {FOLDER}')
        call = Call(OURS).up()
    call.send(5)
    call.check_compressed()
    assert call.pppds[0].log.count('for pppcomp status: Read-only') == 1
    assert 'no record from the plugin' in text(call.routers[0])

    # Each of these frames is discarded, and wakes pppd.
    call = Call(OURS, None, Model(delay=1)).up()
    call.send(5)
    counts = Path(f'/proc/{call.pppds[1].process.pid}/io')
    writes = []
    call.wires[0].lose_next(is_data)
    for count in (0, 30):
        call.send(count, [0])
        writes.append(int(re.search(r'syscw: (\d+)', counts.read_text())[1]))
    assert status(call.routers[1])['received']['discarded'] == 29
    assert writes[1] - writes[0] < 20


def test_status_with_no_link():
    router = Router()
    assert text(router) == 'There is no PPP link.\n'
    assert json.loads(text(router, '--json')) == {'links': []}
    assert 'no PPP link named lo' in text(router, 'lo', code=1)
    assert router.run('pppcomp --json status') == text(router, '-j')
    assert 'not --speed' in text(router, '--speed', code=2)
