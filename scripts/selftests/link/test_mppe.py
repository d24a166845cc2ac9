# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""The plugin must never turn an encrypted link into a clear one."""
import hdlc
from link import Link
from router import PLUGIN

SERVER = 'require-mschap-v2 name server'
SECRET = b'attack at dawn ' * 20

with open('/etc/ppp/chap-secrets', 'w') as secrets:
    secrets.write('client server sesame *\n'
                  'late server sesame * -- require-mppe\n')


def asked_for_lzs(wire):
    return any(options[:1] == b'\x11' for options in wire.ccp(hdlc.REQUEST))


def check_encrypted_to_the_end(link):
    link.up('-bit stateless compression enabled')
    assert link.datagram(SECRET)
    assert max(f.size for f in link.wires[0].of(hdlc.COMPRESSED)) > len(SECRET)
    assert not asked_for_lzs(link.wires[0])

    # Now the peer tries to talk it into LZS.
    link.wires[1].inject(hdlc.control(hdlc.CCP, hdlc.REQUEST, 99,
                                      bytes.fromhex('1105000103')))
    link.pppds[0].wait_for('Connection terminated')
    assert b'\x11\5\0\1\3' not in link.wires[0].ccp(hdlc.ACK)
    assert not any(b'attack' in frame.data for frame in link.wires[0].frames)


def test_mppe_works_as_if_there_were_no_plugin():
    check_encrypted_to_the_end(Link(f'require-mppe-128 {PLUGIN} {SERVER}',
                                    f'{PLUGIN} require-mppe-128 name client'))


def test_mppe_turned_on_by_authentication():
    check_encrypted_to_the_end(Link(f'{PLUGIN} {SERVER}',
                                    'require-mppe name late'))


def test_a_peer_with_only_lzs_gets_no_link():
    link = Link(f'{PLUGIN} require-mppe {SERVER}', f'{PLUGIN} name client')
    link.pppds[0].wait_for('MPPE required but peer')
    link.pppds[0].process.wait(60)
    assert asked_for_lzs(link.wires[1]) and not asked_for_lzs(link.wires[0])
    assert not link.wires[0].ccp(hdlc.ACK) and not link.wires[0].data_bytes()
