# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Gives each test a folder of its own, and prints a line for each."""
import os
import pathlib
import sys

import pytest

pytest.register_assert_rewrite('command')


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def shared():
    """Reads one of the sample captures."""
    captures = pathlib.Path(os.environ.get('PPPCOMP_SHARED', ''), 'captures')
    if not os.environ.get('PPPCOMP_SHARED') or not captures.is_dir():
        pytest.skip('$PPPCOMP_SHARED has no captures/')
    return lambda name: (captures / name).read_bytes()


def say(report):
    name = report.nodeid.replace('test_', '').replace('.py::', ' ')
    if report.failed:
        lines = [f'not ok - {name}'] + \
            [f'# {line}' for line in report.longreprtext.splitlines()]
    elif report.skipped:
        why = report.longrepr[2].removeprefix('Skipped: ')
        lines = [f'ok - {name} # SKIP {why}']
    else:
        lines = [f'ok - {name}']
    print(*lines, sep='\n', file=sys.__stdout__, flush=True)


def pytest_collectreport(report):
    if not report.passed:
        say(report)


def pytest_runtest_logreport(report):
    if report.when == 'call' or not report.passed:
        say(report)


def pytest_addoption(parser):
    # pytest's assertions read this option of the terminal, which is off.
    parser.addoption('--verbose', action='count', default=0)
