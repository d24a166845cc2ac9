# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""A pytest plugin that takes the terminal's place, and prints a line
"ok - NAME" or "not ok - NAME" for each test, as scripts/test counts them."""
import sys

import pytest


def _say(report: pytest.CollectReport | pytest.TestReport) -> None:
    name = dict(getattr(report, 'user_properties', ())).get(
        'name', report.nodeid.replace('test_', '').replace('.py::', ' '))
    lines = [f'ok - {name}']
    if report.failed:
        lines = [f'not ok - {name}',
                 *(f'# {line}' for line in report.longreprtext.splitlines())]
    elif isinstance(report.longrepr, tuple):
        lines[0] += ' # SKIP ' + report.longrepr[2].removeprefix('Skipped: ')
    print(*lines, sep='\n', file=sys.__stdout__, flush=True)


def pytest_collectreport(report: pytest.CollectReport) -> None:
    if not report.passed:
        _say(report)


def pytest_runtest_logreport(report: pytest.TestReport) -> None:
    if report.when == 'call' or not report.passed:
        _say(report)


def pytest_addoption(parser: pytest.Parser) -> None:
    # pytest's assertions read this option of the terminal.
    parser.addoption('--verbose', action='count', default=0)
