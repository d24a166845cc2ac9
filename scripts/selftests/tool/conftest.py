# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Gives each test a folder of its own, and the sample captures."""
import os
import pathlib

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
