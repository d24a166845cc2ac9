# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Runs the pppcomp under test, and Wireshark on what it writes."""
import json
import os
import pathlib
import subprocess
from typing import Any

from captures import records

PROGRAM = os.environ.get('PPPCOMP', 'pppcomp')


def pppcomp(arguments: str, file: bytes = b'', status: int = 0,
            program: str = PROGRAM) -> tuple[str, str]:
    """`file` is both standard input and the file named in.  Returns the
    output and the errors."""
    pathlib.Path('in').write_bytes(file)
    result = subprocess.run([program, *arguments.split()], input=file,
                            capture_output=True, timeout=600)
    output, errors = (s.decode() for s in (result.stdout, result.stderr))
    assert result.returncode == status, errors
    assert 'Sanitizer' not in errors and 'runtime error' not in errors, errors
    assert bool(errors) == bool(status), errors
    return output, errors


def estimate(file: bytes, flags: str = '', status: int = 0) -> Any:
    return json.loads(pppcomp(f'estimate --json {flags} in', file, status)[0])


def wire_bytes(result: Any) -> dict[str, int]:
    return {each['name']: each['wire_bytes'] for each in result['methods']}


def decode(file: bytes, status: int = 0) -> str:
    """Returns the report."""
    pathlib.Path('out').unlink(missing_ok=True)
    return pppcomp('decode in -o out', file, status)[0]


def written() -> list[tuple[int, bytes]]:
    """The output's packets, each with its way."""
    return [(frame[0], frame[3:])
            for frame in records(pathlib.Path('out').read_bytes())]


def written_ip() -> list[tuple[int, bytes]]:
    return [(way, packet) for way, packet in written()
            if packet[:2] in (b'\0\x21', b'\0\x57')]


def tshark(display: str, *fields: str, file: str = 'out') -> list[list[str]]:
    rows = subprocess.run(
        ['tshark', '-n', '-r', file, '-Y', display, '-T', 'fields',
         *(f'-o{name}.check_checksum:TRUE' for name in ('ip', 'tcp')),
         *(f'-e{field}' for field in fields)],
        check=True, capture_output=True, text=True).stdout
    return [row.split('\t') for row in rows.splitlines()]
