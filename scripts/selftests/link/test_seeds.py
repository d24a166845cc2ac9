# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""The promise, on lines and with peers that are drawn from a seed."""
from device import ALTERS, IGNORES
from faults import DATA, Fault, Repeat, Swap
from quirks import QUIRKS
from scenario import OURS, STOCK, USUAL_SYSTEMS, draw, seeds_of
from trial import Broken, check, play, story


def test_promise_seed(seed, pytestconfig):
    record = play(draw(seed))
    if pytestconfig.option.seeds[1] == 1:
        print('#', story(record).replace('\n', '\n# '))
    try:
        check(record)
    except Broken as broken:
        broken.add_note(f'To replay it, run promise.py {seed} on this system.')
        raise


def kinds(base):
    return {kind for each in base.__subclasses__()
            for kind in (each, *kinds(each))}


def test_the_usual_systems_together_draw_everything():
    seeds = [seed for system in USUAL_SYSTEMS for seed in seeds_of(system)]
    assert len(set(seeds)) == len(seeds)
    drawn = [draw(seed) for seed in seeds]
    assert {each.peer for each in drawn} >= {*QUIRKS, OURS, STOCK}
    assert 4 * sum(each.peer == STOCK for each in drawn) == len(drawn)
    assert {each.echoes for each in drawn} >= {IGNORES, ALTERS}
    faults = [fault for each in drawn for fault in each.faults]
    assert set(map(type, faults)) == kinds(Fault)
    assert {type(fault) for fault in faults
            if getattr(fault, 'protocol', None) == DATA} >= {Repeat, Swap}
    traffic = [each.traffic for each in drawn]
    assert {each.senders for each in traffic} == {(0,), (1,), (0, 1)}
    for name in ('pause', 'idle_from', 'tcp'):
        assert any(getattr(each, name) for each in traffic)
