#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Holds the README to the figures of Performance, and Troubleshooting to what
the code can log.  Run from the top of the tree; prints what is amiss."""
import re
import sys
from collections.abc import Iterator
from pathlib import Path

STRING = r'"(?:[^"\\\n]|\\.)*"'
CALL = re.compile(r'\b(?:log|log_always|warn|fatal|net_info_ratelimited)\('
                  rf'((?:{STRING}|[^;"])*);')
# What the fall-back gives as its reason, and a decompressor as its fault.
REASON = re.compile(rf'(?:char k\w+\[\] =|stall\(|give_up\()\s*({STRING})')
FAULTS = re.compile(r'text\[\] = \{\s*"no fault",(.*?)\}', re.DOTALL)


def read(*patterns: str) -> str:
    return ''.join(path.read_text() for pattern in patterns
                   for path in sorted(Path().glob(pattern)))


def messages() -> Iterator[str]:
    """Of each log line, the first stretch of words that is not a blank to
    fill in.  Lines for `debug` are left out."""
    code = read('src/ccp/*', 'src/pppd/*.c', 'src/kernel/*.h')
    for call in CALL.findall(code):
        if 'PPPCOMP_CCP_DEBUG' not in call:
            for text in re.findall(STRING, call)[:1]:
                pieces = re.split(r'%[0-9*]*(?:ph|[a-z])|[()]', text[1:-1])
                yield from [piece.strip(' :;,.') for piece in pieces
                            if len(piece.split()) > 1][:1]
    faults, = FAULTS.findall(read('include/pppcomp/common.h'))
    for text in REASON.findall(code) + re.findall(STRING, faults):
        yield text[1:-1]


def undocumented() -> Iterator[str]:
    page = ' '.join(read('Documentation/troubleshooting.rst').split())
    for message in sorted(set(messages())):
        if message not in page:
            yield f'troubleshooting.rst lacks "{message}"'


def figures(line: str) -> list[float]:
    return [float(each) for each in re.findall(r'\b\d+\.\d+', line)]


def stale() -> Iterator[str]:
    """A row of the README names its codec, and may round the figures."""
    page = read('Documentation/performance.rst')
    rows = re.findall(r'^\| `([a-z0-9-]+)`.*?\|(.*×.*)$', read('README.md'),
                      re.MULTILINE)
    if not rows:
        yield 'README.md has no table of figures'
    for codec, row in rows:
        true = figures(''.join(re.findall(
            rf'^``{codec}`` (.*)', page, re.MULTILINE)[:1]))
        if len(true) != 3 or any(
                abs(said - figure) > bound for said, figure, bound
                in zip(figures(row), true, (0.0051, 0.051, 0.051))):
            yield f'README.md differs from Performance on {codec}: {true}'
    for share in re.findall(r'\d+\.\d%', read('README.md')):
        if share not in page:
            yield f'README.md has {share}, and Performance does not'


if __name__ == '__main__':
    sys.exit('\n'.join([*undocumented(), *stale()]) or None)
