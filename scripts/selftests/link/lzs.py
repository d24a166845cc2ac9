# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""LZS blocks, straight from the grammar and sharing nothing with the core."""


class History:
    def __init__(self) -> None:
        self.text = b''
        self.longest = 0  # Of the matches in the last block decoded.

    def encode(self, plain: bytes) -> bytes:
        text, at, bits = self.text + plain, len(self.text), ''
        while at < len(text):
            length, offset = _longest_match(text, at)
            if length < 2:
                bits += f'0{text[at]:08b}'
            else:
                bits += f'11{offset:07b}' if offset < 128 \
                    else f'10{offset:011b}'
                bits += _length_code(length)
            at += length
        self.text = text[-2047:]
        bits += '110000000'
        bits += '0' * (-len(bits) % 8)
        return int(bits, 2).to_bytes(len(bits) // 8, 'big')

    def decode(self, block: bytes) -> bytes:
        bits = f'{int.from_bytes(block, "big"):0{8 * len(block)}b}'
        text, at, self.longest = bytearray(self.text), 0, 0

        def take(width: int) -> int:
            nonlocal at
            at += width
            if at > len(bits):
                raise ValueError('no end marker')
            return int(bits[at - width:at], 2)

        while True:
            if not take(1):
                text.append(take(8))
                continue
            offset = take(7 if take(1) else 11)
            if not offset:
                break
            length = 2 + take(2)
            if length == 5:
                length += take(2)
            nibble = 15 if length == 8 else 0
            while nibble == 15:
                nibble = take(4)
                length += nibble
            if offset > len(text):
                raise ValueError('an offset past the history')
            text += (text[-offset:] * (length // offset + 1))[:length]
            self.longest = max(self.longest, length)
        plain, self.text = text[len(self.text):], bytes(text[-2047:])
        return bytes(plain)


def _longest_match(text: bytes, at: int) -> tuple[int, int]:
    """The length and offset of the nearest.  It tries longer and longer steps,
    since each search is slow under emulation."""
    length, offset, step = 1, 0, 1
    while step:
        end = at + length + step
        found = text.rfind(text[at:end], max(0, at - 2047), end - 1) \
            if end <= len(text) else -1
        if found < 0:
            step //= 4
        else:
            length, offset, step = length + step, at - found, step * 4
    return length, offset


def _length_code(length: int) -> str:
    if length < 5:
        return f'{length - 2:02b}'
    if length < 8:
        return f'11{length - 5:02b}'
    full, rest = divmod(length - 8, 15)
    return '1111' * (1 + full) + f'{rest:04b}'
