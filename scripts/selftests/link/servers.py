# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Debian's access servers, which start pppd themselves.  The client is on
side 0 and the server on side 1, and both pppd get the same options."""
import contextlib
import os
import signal
import subprocess
import tempfile
import time
from pathlib import Path

import cable
from link import Routers
from router import ADDRESSES, Pppd, Router, wait_until

_SERVER = cable.ADDRESSES[1]


class Daemon(Pppd):
    """Stands for a program and for all that it starts, which is one pppd."""

    def __init__(self, router: Router, command: str, log: Path) -> None:
        self._pppd_log = log
        log.touch()
        with router.entered():
            self._namespace = os.readlink('/proc/thread-self/ns/net')
            super().__init__(command.split())

    @property
    def log(self) -> str:
        return super().log + self._pppd_log.read_text('latin-1')

    def _members(self) -> list[int]:
        found = []
        for link in Path('/proc').glob('[0-9]*/ns/net'):
            with contextlib.suppress(OSError):
                if os.readlink(link) == self._namespace:
                    found.append(int(link.parts[2]))
        return found

    def renegotiate(self) -> None:
        for member in self._members():
            if Path(f'/proc/{member}/comm').read_text() == 'pppd\n':
                os.kill(member, signal.SIGUSR2)

    def kill(self) -> None:
        super().kill()
        while members := self._members():
            for member in members:
                with contextlib.suppress(ProcessLookupError):
                    os.kill(member, signal.SIGKILL)
            time.sleep(0.1)


class Access(Routers):
    client: Daemon

    def __init__(self, options: str) -> None:
        super().__init__()
        subprocess.run(['modprobe', '-a', 'tun', 'l2tp_ppp'], check=True)
        self.ports = cable.lay(self.routers)
        self._folder = Path(tempfile.mkdtemp())
        self._options = [self._file(
            f'options{side}', f'logfile {self._folder}/log{side} nodetach '
            f'noauth noipv6 noipdefault {options}') for side in (0, 1)]
        self._call()

    def _call(self) -> None:
        raise NotImplementedError

    def _file(self, name: str, *lines: str) -> Path:
        (self._folder / name).write_text('\n'.join(lines) + '\n')
        return self._folder / name

    def _start(self, side: int, command: str) -> Daemon:
        daemon = Daemon(self.routers[side], command,
                        self._folder / f'log{side}')
        self.pppds.insert(0, daemon)  # The server starts first.
        if not side:
            self.client = daemon
        return daemon


class L2tp(Access):
    """xl2tpd at both ends, which leaves data to the kernel."""
    _in_kernel = (True, True)

    def _call(self) -> None:
        self._xl2tpd(1, '[lns default]', f'local ip = {ADDRESSES[1]}',
                     f'ip range = {ADDRESSES[0]}', 'length bit = yes')
        self._xl2tpd(0, '[lac server]', f'lns = {_SERVER}', 'autodial = yes')

    def _xl2tpd(self, side: int, *section: str) -> None:
        in_kernel = self._in_kernel[side]
        conf = self._file(
            f'conf{side}', '[global]',
            f'force userspace = {"no" if in_kernel else "yes"}',
            *section, f'pppoptfile = {self._options[side]}')
        daemon = self._start(
            side, f'xl2tpd -D -c {conf} -p {conf}.pid -C {conf}.control')
        daemon.wait_for('Using l2tp kernel support', in_kernel)
        daemon.wait_for('Listening on')


class L2tpFromPty(L2tp):
    """The client's pppd is on a pty.  Only there does it ask for
    protocol-field compression, as other makers' clients do."""
    _in_kernel = (False, True)


class PppoeServer(Access):
    """pppoe-server in kernel mode, found by pppd's own discovery."""

    def _call(self) -> None:
        plugin = Path('/etc/ppp/plugins/rp-pppoe.so')  # Where it looks.
        if not plugin.exists():
            plugin.parent.mkdir(exist_ok=True)
            plugin.symlink_to('/opt/pppd/pppoe.so')
        self._start(1, f'pppoe-server -F -k -I eth0 -N 1 -L {ADDRESSES[1]} '
                       f'-R {ADDRESSES[0]} -O {self._options[1]}')
        self._start(0, f'pppd plugin {plugin} nic-eth0 '
                       f'file {self._options[0]}')


class Pptp(Access):
    """pptpd and pptp, each with its pppd on a pty."""

    def _call(self) -> None:
        conf = self._file('conf', f'localip {ADDRESSES[1]}',
                          f'remoteip {ADDRESSES[0]}', 'connections 1')
        self._start(1, f'pptpd -f -c {conf} -p {conf}.pid '
                       f'-o {self._options[1]}')
        wait_until(lambda: ':06BB ' in self.routers[1].run(
            'cat /proc/net/tcp'), 'pptpd to listen on port 1723')
        os.makedirs('/var/run/pptp', exist_ok=True)
        pty = self._file(
            'pty', f'pty "pptp {_SERVER} --nolaunchpppd --nohostroute"')
        self._start(0, f'pppd file {pty} file {self._options[0]}')
