# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Kernels that lack a module, and modules that come and go."""
import contextlib
import os
import subprocess
import time
from pathlib import Path

import demo
import hdlc
from guest import load_modules
from link import Link, sample
from peer import DEFAULT, Peer
from router import PLUGIN


def shell(command):
    return subprocess.run(command, shell=True, text=True, capture_output=True)


@contextlib.contextmanager
def missing(*modules):
    with open('/etc/modprobe.d/test.conf', 'w') as conf:
        for module in modules:
            shell(f'rmmod {module}')
            conf.write(f'blacklist {module}\n')
    try:
        yield
    finally:
        os.remove('/etc/modprobe.d/test.conf')
        load_modules()


@contextlib.contextmanager
def unloadable(module):
    """It wants a symbol that the kernel lacks."""
    path = Path(shell(f'modinfo -n {module}').stdout.strip())
    good = path.read_bytes()
    shell(f'rmmod {module}')
    path.write_bytes(good.replace(b'ppp_register_comp', b'ppp_no_such__comp'))
    try:
        yield
    finally:
        path.write_bytes(good)
        load_modules()


def test_missing_module_gives_one_line_and_a_working_link():
    with missing('ppp_lzs'):
        link = Link().up('Deflate (15) compression enabled')
        link.check_compressing()
        assert link.pppds[0].log.count('LZS') == 1
        assert 'no ppp_lzs module' in link.pppds[0].log


def test_the_demo_fails_at_once_with_the_kernels_reason():
    for title, module, options in demo.METHODS:
        start, message = time.monotonic(), ''
        with unloadable(module):
            try:
                demo.show(title, module, options, sample(1000))
            except SystemExit as failure:
                message = failure.code
        assert message.startswith(f'{title} was not agreed')
        assert f'{module}: Unknown symbol ppp_no_such__compressor' in message
        assert time.monotonic() - start < 10


def test_lzs_is_asked_for_without_deflate_or_bsd():
    with missing('ppp_deflate', 'bsd_comp'):
        peer = Peer()
        ident = peer.expect(hdlc.REQUEST, DEFAULT)
        peer.ccp(hdlc.TERMINATE_ACK)  # The peer's CCP was not open yet.
        peer.ccp(hdlc.ACK, DEFAULT, ident)
        peer.ask(DEFAULT)
        peer.up().deliver('01')
        peer.collect('01')


def test_modules_load_by_alias_and_unload_only_when_idle():
    shell('rmmod ppp_lzs bsd_comp')
    link = Link(PLUGIN, f'{PLUGIN} nodeflate').up()
    link.check_compressing()
    assert shell('rmmod ppp_lzs').returncode != 0
    assert link.copy(sample(5000)) == sample(5000)
    assert os.path.exists('/sys/module/bsd_comp/version')  # Ours has one.
    link.pppds[0].stop()
    link.pppds[1].process.wait(60)
    assert shell('rmmod ppp_lzs bsd_comp').returncode == 0
    load_modules()
