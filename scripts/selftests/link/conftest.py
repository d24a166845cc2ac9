# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Chooses the link tests, and runs each in a process of its own, which takes
its namespaces, ptys and threads with it when it ends."""
import gc
import inspect
import os
import pickle
import signal
import sys
import traceback

import pytest

import events
import guest
from router import Pppd, forget_bundles
from scenario import seeds_of

pytest.register_assert_rewrite('checks')

LIMIT = 4 * 3600  # Seconds to a test, which on the guest's clock are cheap.
LAST = 'test_nothing_is_left_behind'


def pytest_addoption(parser):
    parser.addoption('--word', action='append', default=[])
    seeds = seeds_of(os.environ['PPPCOMP_SYSTEM'])
    parser.addoption('--seeds', nargs=2, type=int, metavar=('FIRST', 'COUNT'),
                     default=(seeds.start, len(seeds)))


def pytest_generate_tests(metafunc):
    if 'seed' in metafunc.fixturenames:
        first, count = metafunc.config.option.seeds
        metafunc.parametrize('seed', range(first, first + count))


def pytest_collection_modifyitems(config, items):
    given, chosen = config.option.word, []
    left_out = [f'test_{word[1:]}' for word in given if word[:1] == '-']
    words = [word for word in given if word[:1] != '-'] or ['']
    for item in items:
        name = item.name.replace('[', '_').rstrip(']')
        item.user_properties.append(('name', name.removeprefix('test_')))
        if name != LAST and item.path.stem not in left_out and \
                any(word in f'{item.path.stem}.{name}' for word in words):
            chosen.append(item)
    last = [item for item in items if item.name == LAST]
    if not chosen and not any(word in LAST for word in words):
        raise pytest.UsageError(f'no test is named {" or ".join(words)}')
    items[:] = chosen + last


def pytest_collection_finish():
    guest.quieten()
    guest.load_modules()
    gc.freeze()  # Or each child's collector copies every page.


def time_out(*_):
    raise TimeoutError(f'the test ran for {LIMIT} s')


def outcome(item):
    """The name of a function of pytest's and its reason, unless it passes."""
    signal.signal(signal.SIGALRM, time_out)
    signal.alarm(LIMIT)
    forget_bundles()
    try:
        item.obj(**{name: item.funcargs[name]
                    for name in inspect.signature(item.obj).parameters})
        events.check()
    except pytest.skip.Exception as reason:
        return 'skip', reason.msg
    except (Exception, SystemExit, pytest.fail.Exception):
        return 'fail', '--- pppd\n'.join([traceback.format_exc(), *(
            ''.join(pppd.log.splitlines(True)[-25:])
            for pppd in Pppd.started)])
    finally:
        for pppd in Pppd.started:
            pppd.kill()


def pytest_pyfunc_call(pyfuncitem):
    reader, writer = os.pipe()
    if not (child := os.fork()):
        try:
            with open(writer, 'wb') as pipe:
                pickle.dump(outcome(pyfuncitem), pipe)
            sys.stdout.flush()
        finally:
            os._exit(0)
    os.close(writer)
    with open(reader, 'rb') as pipe:
        told = pipe.read()
    status = os.waitpid(child, 0)[1]
    match pickle.loads(told) if told else ('fail', f'it died: {status:#x}'):
        case 'skip', reason:
            pytest.skip(reason)
        case 'fail', reason:
            pytest.fail(reason, pytrace=False)
    return True
