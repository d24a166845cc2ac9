# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Each release's plugin, with today's modules and against today's plugin, and
its modules under today's plugin."""
import contextlib
import subprocess
from pathlib import Path

import pytest

from checks import exercise, is_data
from guest import load_modules
from hdlc import RESET
from link import Link, sample
from router import PLUGIN, dryrun, wait_until

RELEASED = Path('/opt/released')  # It has a folder for each.
VERSIONS = sorted(folder.name for folder in RELEASED.glob('*')) or ['any']
MODULES = ('ppp_lzs', 'bsd_comp')
MODES = (('', 'histories 1, check sequence'),
         ('lzs-histories 8 lzs-delete-zeros lzs-short-protocol lzs-level best',
          'histories 8, check sequence'),
         ('lzs-check extended', 'histories 1, check extended'),
         ('nolzs nodeflate bsdcomp16', 'BSD-Compress (16'))
OPTIONS = ('lzs', 'nolzs', 'lzs-bare-reset-ack', 'lzs-delete-zeros',
           'lzs-short-protocol', 'bsdcomp16',
           *(f'lzs-histories {count}' for count in (0, 1, 1024)),
           *(f'lzs-level {level}' for level in ('fast', 'default', 'best')),
           *(f'lzs-check {check}' for check
             in ('none', 'lcb', 'crc', 'sequence', 'extended')))

each_release = pytest.mark.parametrize('version', VERSIONS)


def plugin_of(version):
    if not (path := RELEASED / version / 'lzs.so').exists():
        pytest.skip('it is built from git history, which is not at hand')
    return f'plugin {path}'


def unload():
    for module in MODULES:
        users = Path(f'/sys/module/{module}/refcnt')
        wait_until(lambda: not int(users.read_text()), f'{module} to be idle')
    subprocess.run(['rmmod', *MODULES], check=True)


@contextlib.contextmanager
def modules_of(version):
    plugin_of(version)
    paths = [RELEASED / version / f'{module}.ko' for module in MODULES]
    if not paths[0].exists():
        pytest.skip('they are built for one system only')
    unload()
    try:
        for path in paths:
            subprocess.run(['insmod', path], check=True)
        yield
    finally:
        unload()
        load_modules()


def compresses_and_recovers(link):
    link.check_compressing()
    for side, wire in enumerate(link.wires):
        wire.lose_next(is_data)
        wait_until(lambda: link.datagram(sample(500), side, 1) and
                   link.wires[1 - side].ccp(RESET), 'a reset')
    exercise(link)


def works(first, second):
    for options, agreed in MODES:
        link = Link(f'{first} noipv6 {options}', f'{second} noipv6 {options}')
        try:
            compresses_and_recovers(link.up(f'{agreed}) compression enabled'))
        finally:
            # Until then its ptys hold the units, and so the modules.
            link.line.hang_up()
            for pppd in link.pppds:
                pppd.kill()


@each_release
def test_the_released_plugin_works_with_these_modules(version):
    works(plugin_of(version), plugin_of(version))


@each_release
def test_the_released_plugin_works_against_this_one(version):
    works(plugin_of(version), PLUGIN)


@each_release
def test_this_plugin_works_with_the_released_modules(version):
    with modules_of(version):
        works(PLUGIN, PLUGIN)


def test_each_released_option_is_still_taken():
    for plugin in (*map(plugin_of, VERSIONS), PLUGIN):
        for option in OPTIONS:
            status, output = dryrun(f'{plugin} {option}')
            assert status == 0 and f'\n{option}\t' in output, output
