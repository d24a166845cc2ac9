# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""The Internet checksum (RFC 1071)."""


def checksum(data: bytes) -> bytes:
    """Never 0, which to UDP means that there is none."""
    total = int.from_bytes(data + bytes(len(data) % 2), 'big')
    return (0xffff - total % 0xffff).to_bytes(2, 'big')
