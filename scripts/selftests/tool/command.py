# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Runs the pppcomp under test."""
import subprocess
import sys


def pppcomp(arguments, file=b'', status=0):
    """`file` is both standard input and the file named in.  Returns the
    output and the errors."""
    with open('in', 'wb') as saved:
        saved.write(file)
    result = subprocess.run([sys.argv[1], *arguments.split()], input=file,
                            capture_output=True)
    output, errors = (s.decode() for s in (result.stdout, result.stderr))
    assert result.returncode == status, errors
    assert 'Sanitizer' not in errors and bool(errors) == bool(status), errors
    return output, errors
