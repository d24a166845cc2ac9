# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""LZS blocks, straight from the grammar and sharing nothing with the core."""


class History:
    def __init__(self) -> None:
        self.text = b''

    def encode(self, plain: bytes) -> bytes:
        text, at, bits = self.text + plain, len(self.text), ''
        while at < len(text):
            length = offset = 0
            while at + length < len(text):
                found = text.rfind(text[at:at + length + 1],
                                   max(0, at - 2047), at + length)
                if found < 0:
                    break
                length, offset = length + 1, at - found
            if length < 2:
                bits += f'0{text[at]:08b}'
            else:
                bits += f'11{offset:07b}' if offset < 128 \
                    else f'10{offset:011b}'
                bits += _length_code(length)
            at += max(length, 1)
        self.text = text[-2047:]
        bits += '110000000'
        bits += '0' * (-len(bits) % 8)
        return int(bits, 2).to_bytes(len(bits) // 8, 'big')

    def decode(self, block: bytes) -> bytes:
        bits = f'{int.from_bytes(block, "big"):0{8 * len(block)}b}'
        text, at = bytearray(self.text), 0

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
            for _ in range(length):
                text.append(text[-offset])
        plain, self.text = text[len(self.text):], bytes(text[-2047:])
        return bytes(plain)


def _length_code(length: int) -> str:
    if length < 5:
        return f'{length - 2:02b}'
    if length < 8:
        return f'11{length - 5:02b}'
    full, rest = divmod(length - 8, 15)
    return '1111' * (1 + full) + f'{rest:04b}'
