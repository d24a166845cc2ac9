# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""PPPoE, and what the manual warns of there."""
import os
import random
import shutil
import time

import pytest

import hdlc
from hdlc import COMPRESSED
from link import sample, transfer
from pppoe import Pppoe
from router import PLUGIN, Router

FLOWTABLE = '''table inet filter {
    flowtable fast { hook ingress priority 0; devices = { lan0, eth0 }; }
    chain forward {
        type filter hook forward priority 0;
        %s meta l4proto { tcp, udp } flow add @fast
    }
}'''


def test_pppoe_at_mtu_1492():
    link = Pppoe(PLUGIN)
    link.up('Stac LZS (histories 1, check sequence) compression')
    assert 'mtu 1492' in link.routers[0].run('ip link show ppp0')
    assert link.copy(sample(30000), 1) == sample(30000)

    for payload, protocol in ((random.randbytes(1464), hdlc.IP),
                              (sample(1464), COMPRESSED)):
        link.take_frames()
        assert link.datagram(payload)
        frame = next(frame for frame in link.take_frames() if frame.size > 200)
        assert frame.protocol == protocol and not frame.shortened
        assert (frame.size == 2 + 1492) == (protocol == hdlc.IP)


def test_pppoe_does_not_fall_back_to_deflate_or_bsd():
    others = f'{PLUGIN} deflate 15 bsdcomp 15'
    link = Pppoe(others, f'{others} nolzs').up('remote IP address')
    time.sleep(30)
    assert link.datagram(sample(900), 0) and link.datagram(sample(900), 1)
    frames = link.take_frames(0) + link.take_frames(1)
    asked = {frame.data[4:5] for frame in frames if frame.is_ccp(hdlc.REQUEST)}
    assert asked - {b''} == {b'\x11'}
    assert not any(frame.protocol == COMPRESSED for frame in frames)


def forwarded_share(condition):
    """Of a copy from the LAN, how many octets the PPPoE session carries."""
    if int(os.uname().release.split('.')[0]) < 7 or not shutil.which('nft'):
        pytest.skip('flow offload for PPPoE in software needs Linux 7 and nft')
    link, host = Pppoe(PLUGIN).up('Stac LZS ('), Router()
    gateway, far = link.routers
    gateway.join('lan0', host, 'lan1')
    gateway.run('ip addr add 198.51.100.1/24 dev lan0 && ip link set lan0 up '
                '&& echo 1 >/proc/sys/net/ipv4/ip_forward')
    host.run('ip addr add 198.51.100.2/24 dev lan1 && '
             'ip link set lan1 mtu 1492 up && '
             'ip route add default via 198.51.100.1')
    far.run('ip route add default dev ppp0')
    gateway.run(f"nft '{FLOWTABLE % condition}'")

    data = sample(140000)
    assert transfer(data, host, far) == data
    carried = sum(frame.size for frame in link.take_frames())
    print(f'# {len(data)} octets took {carried} on the wire')
    # The router's own packets are compressed all the while.
    assert link.datagram(sample(900))
    assert max(link.take_frames(), key=lambda f: f.size).protocol == COMPRESSED
    return carried / len(data)


def test_flow_offload_takes_forwarded_traffic_past_the_compressor():
    assert forwarded_share('') > 0.9


def test_flow_offload_that_leaves_out_ppp_costs_nothing():
    assert forwarded_share('iifname != "ppp*" oifname != "ppp*"') < 0.5
