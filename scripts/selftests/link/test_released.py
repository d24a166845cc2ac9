# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""The plugin of release 1.0.0, with today's modules and against today's."""
import os

import pytest

from checks import exercise, is_data
from hdlc import RESET
from link import Link, sample
from router import PLUGIN, dryrun, wait_until

PATH = '/opt/pppd/released/lzs.so'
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


def released():
    if not os.path.exists(PATH):
        pytest.skip('it is built from git history, which is not at hand')
    return f'plugin {PATH}'


def works_against(other):
    for options, agreed in MODES:
        link = Link(f'{released()} noipv6 {options}',
                    f'{other} noipv6 {options}')
        link.up(f'{agreed}) compression enabled').check_compressing()
        for side, wire in enumerate(link.wires):
            wire.lose_next(is_data)
            wait_until(lambda: link.datagram(sample(500), side, 1) and
                       link.wires[1 - side].ccp(RESET), 'a reset')
        exercise(link)
        for pppd in link.pppds:
            pppd.kill()


def test_the_released_plugin_works_with_these_modules():
    works_against(released())


def test_the_released_plugin_works_against_this_one():
    works_against(PLUGIN)


def test_each_released_option_is_still_taken():
    for option in OPTIONS:
        for plugin in (released(), PLUGIN):
            status, output = dryrun(f'{plugin} {option}')
            assert status == 0 and f'\n{option}\t' in output, output
