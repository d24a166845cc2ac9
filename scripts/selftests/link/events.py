# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""One thread that runs every line, and whatever else is due at a time.

It sleeps until something is, so on the guest's clock a quiet line costs
nothing.  Callbacks run one at a time, and must not wait.
"""
import functools
import heapq
import itertools
import os
import select
import threading
import time
from collections.abc import Callable

Callback = Callable[[], object]
now = time.monotonic


class _Loop:
    def __init__(self) -> None:
        self.poll = select.epoll()
        self.timers: list[tuple[float, int, Callback]] = []
        self.order = itertools.count()
        heard, self.bell = os.pipe()
        self.readers: dict[int, Callback] = {heard: lambda: os.read(heard, 99)}
        self.poll.register(heard, select.EPOLLIN)
        self.failure: Exception | None = None
        self.thread = threading.Thread(target=self._run, daemon=True)
        self.thread.start()

    def _run(self) -> None:
        timers = self.timers
        try:
            while True:
                while timers and timers[0][0] <= now():
                    heapq.heappop(timers)[2]()
                wait = max(timers[0][0] - now(), 0) if timers else None
                if wait and wait > 5:  # The kernel may add a thousandth.
                    wait *= 0.99
                for fd, _ in self.poll.poll(wait, 8):
                    if reader := self.readers.get(fd):
                        reader()
        except Exception as failure:
            self.failure = failure


_loop = functools.cache(_Loop)
os.register_at_fork(after_in_child=_loop.cache_clear)


def at(when: float, callback: Callback) -> None:
    """Callbacks for the same time run in the order of these calls."""
    loop = _loop()
    heapq.heappush(loop.timers, (when, next(loop.order), callback))
    if threading.get_ident() != loop.thread.ident:
        os.write(loop.bell, b'!')


def after(seconds: float, callback: Callback) -> None:
    at(now() + seconds, callback)


def watch(fd: int, reader: Callback) -> None:
    _loop().readers[fd] = reader
    _loop().poll.register(fd, select.EPOLLIN)


def ignore(fd: int) -> None:
    if _loop().readers.pop(fd, None):
        _loop().poll.unregister(fd)


def check() -> None:
    """Raises what a callback raised, which has stopped every line."""
    if failure := _loop().failure:
        raise failure
