# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""The control channel, between real pppd and the modules, and from outside."""
import contextlib
import ctypes
import glob
import os
import signal
import subprocess
import time
from pathlib import Path

import pytest

import genl
import hdlc
from guest import load_modules
from hdlc import COMPRESSED
from link import Link, sample
from outside import bare_unit
from peer import DEFAULT, Peer
from router import PLUGIN, Pppd, Router

SET_CHILD_SUBREAPER = 36
METHODS = {'lzs': ('', genl.LZS, DEFAULT, 'Stac LZS'),
           'bsd': ('nolzs nodeflate', genl.BSD, '15032f', 'BSD-Compress')}


def client_in(router, family):
    with router.entered():
        return genl.Client(family)


def rename(router):
    router.run('ip link set ppp0 down && ip link set ppp0 name wan && '
               'ip link set wan up')


@contextlib.contextmanager
def detaching(link):
    """Starts the first pppd again under a shell, since a session's leader
    would hang up its terminal as it detaches."""
    ctypes.CDLL(None).prctl(SET_CHILD_SUBREAPER, 1)  # So it stays our child.
    leader = link.pppds[0]
    leader.kill()
    with link.routers[0].entered():
        link.pppds[0] = Pppd(['sh', '-c', '"$@"; :', '', *leader.process.args])
    try:
        yield
    finally:
        for pid in Path(f'/proc/self/task/{os.getpid()}/children') \
                .read_text().split():
            os.kill(int(pid), signal.SIGKILL)
            os.waitpid(int(pid), 0)


def shell(command):
    subprocess.run(command, shell=True, check=True)


@pytest.mark.parametrize('method', METHODS)
def test_another_process_can_read_but_not_hold(method):
    options, family, option, _ = METHODS[method]
    link = Link(f'{PLUGIN} {options}').up()
    link.check_compressing()
    client = client_in(link.routers[0], family)
    with pytest.raises(FileNotFoundError):
        client.hold()
    assert [(state.transmit, state.held, state.unit, state.option)
            for state in client.dump()] == [(False, False, 0, option),
                                            (True, False, 0, option)]
    assert not client_in(Router(), family).dump()
    link.check_compressing()


@pytest.mark.parametrize('method', METHODS)
def test_counters_are_right_after_a_rename(method):
    options, family, _, name = METHODS[method]
    link = Link(f'{PLUGIN} noipv6 novj {options}').up()
    time.sleep(5)
    rename(link.routers[0])
    states = client_in(link.routers[0], family).dump
    totals = []
    for side, direction in enumerate(('transmit', 'receive')):
        payloads = [sample(n * 100, n) for n in range(3, 12 - 4 * side)]
        assert all(link.datagram(payload, side) for payload in payloads)
        plain = sum(30 + len(payload) for payload in payloads)
        wire = link.wires[side]
        assert wire.of(COMPRESSED) and plain > 1.2 * wire.data_bytes()
        assert states()[1 - side].counters == [plain, *(
            count for frames in (wire.of(COMPRESSED), wire.of(hdlc.IP))
            for count in (sum(frame.size for frame in frames), len(frames)))]
        totals.append(
            f'{name} {direction}: ratio {plain / wire.data_bytes():.2f}')
    link.pppds[0].stop()
    assert all(total in link.pppds[0].log for total in totals)


@pytest.mark.parametrize('method', METHODS)
def test_the_states_stay_pppds_when_it_detaches(method):
    """updetach forks once IP is up, and the parent exits."""
    options, family, _, _ = METHODS[method]
    link = Link(f'{PLUGIN} noipv6 {options} updetach',
                f'{PLUGIN} noipv6 {options} silent')
    with detaching(link):
        assert link.pppds[0].process.wait(60) == 0
        link.check_compressing()
        link.pppds[1].process.send_signal(signal.SIGUSR2)
        time.sleep(10)
        link.check_compressing()
        requests, acks = ([frame.data[1] for frame in wire.frames
                           if frame.is_ccp(code)] for wire, code in zip(
            link.wires[::-1], (hdlc.REQUEST, hdlc.ACK)))
        assert len(acks) >= 2 and set(acks) <= set(requests)
        states = client_in(link.routers[0], family).dump()
        assert [state.held for state in states] == [False, False]


def test_the_channel_is_found_when_the_module_is_loaded_and_reloaded():
    """Only through the channel can pppd count for a renamed interface."""
    script = Path(f'/tmp/connect{os.getpid()}')
    script.write_text('#!/bin/sh\nsleep 1\nrmmod ppp_lzs\n')
    script.chmod(0o755)
    peer = Peer(f'persist holdoff 1 connect {script}',
                device=f'/tmp/line{os.getpid()}')
    for call in (1, 2):
        peer.agree(count=call).wait_for('remote IP address', call)
        rename(peer.router)
        size = peer.collect('01', b'down ' * 40).size
        peer.send(hdlc.control(hdlc.LCP, hdlc.TERMINATE, 1))
        peer.wait_for('compression stopped', call)
        ratios = peer.pppd.log.split('Stac LZS transmit: ratio ')
        assert ratios[call].startswith(f'{230 / size:.2f}')
        if call == 1:
            peer.hang_up()
    assert 'script failed' not in peer.pppd.log
    peer.pppd.stop()


@contextlib.contextmanager
def kernels_own_bsd_comp():
    path, = glob.glob('/lib/modules/*/kernel/bsd_comp.ko')
    shell(f'rmmod bsd_comp && insmod {path}')
    try:
        yield
    finally:
        shell('rmmod bsd_comp')
        load_modules()


def test_the_kernels_own_bsd_comp_still_compresses():
    """It takes no port id.  Nor can it decompress, on a 64-bit machine."""
    with kernels_own_bsd_comp():
        peer = Peer('nolzs nodeflate')
        try:
            peer.agree('15032f')
            for sequence in range(3):
                frame = peer.fetch(b'a' * 500)
                assert frame.protocol == COMPRESSED and frame.size < 100
                assert frame.data[:2] == bytes([0, sequence])
        finally:
            peer.pppd.stop()


def test_a_unit_that_outlives_its_namespace_shows_in_no_other():
    """A new namespace is likely to take the place in memory of the old."""
    time.sleep(5)  # For those of earlier tests to be freed.
    router = Router()
    with bare_unit(router, DEFAULT):
        client = client_in(router, genl.LZS)
        assert len(client.dump()) == 1
        client.socket.close()
        # Linux frees a namespace only as it cleans up after a later one.
        for dying in (router, Router()):
            os.close(dying._own)
            time.sleep(5)
        assert not any(client_in(Router(), genl.LZS).dump() for _ in range(40))
