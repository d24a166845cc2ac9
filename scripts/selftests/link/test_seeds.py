# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""The promise, on lines and with peers that are drawn from a seed."""
import pytest

from scenario import draw
from trial import Broken, Trial


def test_promise_seed(seed, pytestconfig):
    trial = Trial(draw(seed))
    if pytestconfig.option.seeds[1] == 1:
        print('#', trial.story().replace('\n', '\n# '))
    try:
        trial.check()
    except Broken as broken:
        broken.add_note(f'To replay it, run promise.py {seed} on this system.')
        raise
    if not trial.delivered():
        pytest.skip('there is no link with noccp either')
