# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""That what the seeds draw does happen: collisions, swaps, VJ headers."""
import array
import fcntl
import socket
import struct

import hdlc
import trial
from call import Call
from faults import HalfDuplex, Lose, Swap
from line import Model
from scenario import OURS, Scenario, Traffic

SIOCGPPPSTATS = 0x89f0


def test_frames_that_collide_and_frames_that_change_places():
    record = trial.holds(Scenario(
        model=Model(9600, 0.3), faults=(HalfDuplex(8, 0, 60), Swap(70, 0, 5))))
    assert all(any(p.lost for p in packets) for packets in record.packets)
    assert any(packet.late for packet in record.packets[0])


def vj_headers_sent(router):
    """vjs_compressed, which follows eleven counts of PPP's and one of VJ's."""
    with router.socket(socket.SOCK_DGRAM) as handle:
        counts = array.array('I', bytes(256))
        fcntl.ioctl(handle, SIOCGPPPSTATS,
                    struct.pack('16sP16x', b'ppp0', counts.buffer_info()[0]))
    return counts[12]


def test_polling_over_tcp_with_vj_headers_outlives_losses():
    scenario = Scenario(OURS, traffic=Traffic(senders=(0,), tcp=True),
                        faults=(Lose(10, 1, 3), Lose(20, 0, 3, count=2)))
    call = Call(scenario, control=False)
    call.run_until(70)
    assert all(vj_headers_sent(router) > 10 for router in call.routers)
    record = call.end(70)
    trial.check(record)
    assert record.ccp(0, hdlc.RESET) and record.ccp(1, hdlc.RESET)
