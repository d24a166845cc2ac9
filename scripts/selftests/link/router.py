# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""A network namespace, and the real pppd that runs in it."""
import contextlib
import ctypes
import glob
import os
import socket
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator

import events
from line import Terminal

PLUGIN = 'plugin ' + os.environ.get('PPPCOMP_PLUGIN', '/opt/pppd/lzs.so')
ADDRESSES = ('192.0.2.1', '192.0.2.2')
PATIENCE = 60.0  # Seconds.  An emulated machine may be very busy.

_MAGIC = '/opt/link/magic.so'
_NEWNET = 0x40000000
_SO_RCVBUFFORCE = 33
_libc = ctypes.CDLL(None)


def wait_until(condition: Callable[[], object], what: str,
               seconds: float = PATIENCE) -> None:
    deadline = time.monotonic() + seconds
    while not condition():
        events.check()
        if time.monotonic() > deadline:
            raise TimeoutError(f'waited {seconds:.0f} s for {what}')
        time.sleep(0.1)


def forget_bundles() -> None:
    """A pppd that is killed leaves its own in the database."""
    for path in glob.glob('/var/run/**/pppd2.tdb', recursive=True):
        os.remove(path)


def dryrun(options: str) -> tuple[int, str]:
    """pppd's exit status, and what it says of these options."""
    result = subprocess.run(
        f'pppd {Terminal().path} noauth dryrun {options}'.split(),
        text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    return result.returncode, result.stdout


def drain(sink: socket.socket) -> list[bytes]:
    """All that waits in a socket from Router.sink()."""
    packets = []
    with contextlib.suppress(BlockingIOError):
        while True:
            packets.append(sink.recv(1 << 17))
    return packets


class Pppd:
    started: list['Pppd'] = []

    def __init__(self, command: list[str], seed: int = 0) -> None:
        repeatable = {'LD_PRELOAD': _MAGIC,
                      'MAGIC_SEED': str(seed << 8 | len(Pppd.started))}
        self._log = tempfile.TemporaryFile()
        self.process = subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=self._log,
            stderr=subprocess.STDOUT, start_new_session=True,
            env=os.environ | (repeatable if os.path.exists(_MAGIC) else {}))
        Pppd.started.append(self)

    @property
    def log(self) -> str:
        return self.log_from(0)

    def log_from(self, start: int) -> str:
        size = os.fstat(self._log.fileno()).st_size - start
        return os.pread(self._log.fileno(), size, start).decode('latin-1')

    def wait_for(self, text: str, count: int = 1,
                 seconds: float = PATIENCE) -> None:
        wait_until(lambda: self.log.count(text) >= count,
                   f'"{text}" in the log', seconds)

    def stop(self) -> None:
        self.process.terminate()
        self.process.wait(PATIENCE)

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()


class Router:
    def __init__(self, side: int = 0) -> None:
        self.address, self.peer = ADDRESSES[side], ADDRESSES[1 - side]
        self._home = os.open('/proc/thread-self/ns/net', os.O_RDONLY)
        if _libc.unshare(_NEWNET):
            raise OSError('cannot make a network namespace')
        self._own = os.open('/proc/thread-self/ns/net', os.O_RDONLY)
        _libc.setns(self._home, _NEWNET)

    @contextlib.contextmanager
    def entered(self) -> Iterator[None]:
        _libc.setns(self._own, _NEWNET)
        try:
            yield
        finally:
            _libc.setns(self._home, _NEWNET)

    def run(self, command: str) -> str:
        with self.entered():
            return subprocess.check_output(command, shell=True, text=True)

    def join(self, name: str, other: 'Router', other_name: str) -> None:
        """Lays an Ethernet cable."""
        with other.entered():
            holder = subprocess.Popen(['sleep', '60'])  # ip wants a process.
        self.run(f'ip link add {name} type veth && '
                 f'ip link set veth0 name {other_name} && '
                 f'ip link set {other_name} netns {holder.pid}')
        holder.kill()
        holder.wait()

    def sink(self, kind: int, family: int = socket.AF_INET) -> socket.socket:
        """A socket that never waits, with room for a whole test's packets."""
        made = self.socket(kind, family)
        made.setsockopt(socket.SOL_SOCKET, _SO_RCVBUFFORCE, 1 << 24)
        made.setblocking(False)
        return made

    def socket(self, kind: int, family: int = socket.AF_INET,
               protocol: int = 0) -> socket.socket:
        with self.entered():
            made = socket.socket(family, kind, protocol)
        made.settimeout(PATIENCE)
        return made

    def start(self, options: str, seed: int = 0) -> Pppd:
        with self.entered():
            return Pppd(['pppd', 'nodetach', 'noauth', 'local', 'asyncmap',
                         '0', f'{self.address}:{self.peer}', *options.split()],
                        seed)
