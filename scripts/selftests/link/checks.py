# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""What any link that has come up compressed must be able to do."""
import random

from hdlc import COMPRESSED, RESET, RESET_ACK, Frame
from link import Link, sample
from router import wait_until


def is_data(frame: Frame) -> bool:
    return frame.protocol == COMPRESSED


def exercise(link: Link) -> None:
    """Text and noise both ways, with nothing lost, so with no reset."""
    # A stock pppd loses what the kernel compresses just before CCP is up.
    link.check_compressing()
    resets = [wire.ccp(RESET) for wire in link.wires]
    text, noise = sample(20000), random.Random(1).randbytes(5000)
    for side, wire in enumerate(link.wires):
        before = wire.data_bytes()
        assert link.copy(text + noise + text, side) == text + noise + text
        assert wire.data_bytes() - before < 30000
    link.check_compressing()
    assert resets == [wire.ccp(RESET) for wire in link.wires]


def heals(link: Link) -> Link:
    """A loss each way, then one whose Request and then Ack are lost too.
    Nothing else may use the link, so it wants noipv6."""
    link.check_compressing()
    for side in (0, 1):
        forth, back = link.wires[side], link.wires[1 - side]
        for stubborn in (False, True)[:2 - side]:
            before = len(back.ccp(RESET))
            forth.lose_next(is_data)
            link.datagram(sample(500, 1 + stubborn), side, 0.1)
            wait_until(lambda: not forth.pending_loss, 'the loss')
            if stubborn:
                back.lose_next(lambda frame: frame.is_ccp(RESET))
                forth.lose_next(lambda frame: frame.is_ccp(RESET_ACK))
            assert not link.datagram(sample(500, 1 + stubborn), side, 0.3)
            link.check_compressing(side)
            assert len(back.ccp(RESET)) >= before + 1 + stubborn
    return link
