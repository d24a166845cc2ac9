# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""What an operator types, and sees."""
import os
import random
import re
import subprocess

import hdlc
from hdlc import COMPRESSED
from link import Link, sample
from peer import DEFAULT, Peer
from router import PLUGIN, dryrun, wait_until


def test_dryrun_shows_the_options():
    options = ('nolzs', 'lzs-histories 1024', 'lzs-check crc',
               'lzs-level best', 'lzs-bare-reset-ack', 'lzs-delete-zeros',
               'lzs-short-protocol', 'lzs-no-growth', 'bsdcomp16',
               'ccp-max-discard 100')
    status, output = dryrun(f'{PLUGIN} {PLUGIN} lzs ' + ' '.join(options))
    assert status == 0
    assert all(f'{option}\t' in output for option in options)


def test_bad_options_are_named_with_their_valid_values():
    for options, message in (
            ('lzs-histories 1025', 'lzs-histories must be a number from 0 to'),
            ('lzs-histories 2x', "0 to 1024, not '2x'"),
            ('ccp-max-discard 101', 'discard must be a number from 0 to 100'),
            ('lzs-check md5', 'none, lcb, crc, sequence or extended'),
            ('lzs-level 9', 'lzs-level must be fast, default or best'),
            ('lzs-histories 1 lzs-check none', 'lzs-histories must be 0'),
            ('lzs-check extended lzs-histories 0', 'histories must be 1')):
        status, output = dryrun(f'{PLUGIN} {options}')
        assert status == 2 and message in output, output


def test_with_noccp_the_plugin_says_once_that_it_can_do_nothing():
    link = Link(f'{PLUGIN} noccp', PLUGIN).up('remote IP address')
    link.wires[1].inject(link.wires[1].of(hdlc.LCP)[0])
    link.up('remote IP address', 2)
    assert link.datagram(sample(500)) and not link.wires[0].of(hdlc.CCP)
    assert re.findall('.*LZS.*', link.pppds[0].log) == [
        'Stac LZS can do nothing: the noccp option is set']


def test_debug_log_is_in_words():
    peer = Peer('debug')
    peer.reply(DEFAULT)
    peer.ask('1a047800 11050002f1 6303aa', hdlc.REJECT, '1a047800 6303aa')
    peer.ask('1105000201')
    peer.up().send(hdlc.Frame(COMPRESSED, b''))
    peer.ccp(hdlc.RESET, '0002', 9)
    for text in ('ConfReq id=0xcc <lzs histories 1 check sequence>]',
                 '<deflate 15> <lzs histories 2 check 0xf1> < 63 03 aa>]',
                 'Stac LZS history 1: frame is empty or cut short',
                 'sent [CCP ResetReq id=0x1 history 1]',
                 'sent [CCP ResetAck id=0x9 history 2]'):
        peer.wait_for(text)


def test_short_protocol_needs_pfc_and_zeros_go_when_asked():
    for lcp, start in (('', b'\0\x21'), ('0702', b'\x21\x45')):
        peer = Peer('lzs-short-protocol lzs-delete-zeros', lcp).agree()
        for extra in range(8):
            data = peer.fetch(b'a' * 99 + b'bcdefghi'[:extra]).data
            assert data[-1] != 0
            assert peer.receiving.decode(data[1:] + b'\0')[:2] == start


def check_figures(options, method):
    link = Link(f'{PLUGIN} noipv6 novj {options}').up()
    payloads = [sample(n * 100, n) for n in range(1, 12)]
    payloads += [random.randbytes(1400), sample(900)]
    assert all(link.datagram(payload) for payload in payloads)
    plain = sum(30 + len(payload) for payload in payloads)
    wire = link.wires[0]
    ratio = f'{plain / wire.data_bytes():.2f}'
    counts = [str(count) for frames in (wire.of(COMPRESSED), wire.of(hdlc.IP))
              for count in (sum(f.size for f in frames), len(frames))]
    assert counts[3] != '0' and float(ratio) > 1.3

    # IN is left of the bar, and OUT right.
    for side, router in enumerate(link.routers):
        def columns(flag):
            line = router.run(f'pppstats {flag}').splitlines()[-1]
            return line.split('|')[1 - side].split()
        assert columns('-z') == counts + [ratio]
        assert columns('-r')[-2:] == [ratio, str(plain)]

    link.wires[1].inject(hdlc.control(hdlc.CCP, hdlc.RESET, 7))
    wait_until(lambda: hdlc.control(hdlc.CCP, hdlc.RESET_ACK, 7)
               in wire.frames, 'a Reset-Ack')
    link.wires[1].inject(hdlc.control(hdlc.LCP, hdlc.TERMINATE, 1))
    link.pppds[0].wait_for(f'{method} transmit: ratio {ratio}, resets 1')
    link.pppds[0].wait_for(f'{method} receive: ratio 1.00, resets 0')
    link.pppds[1].process.terminate()
    link.pppds[1].wait_for(f'{method} receive: ratio {ratio}, resets')


def test_lzs_figures_are_those_of_the_wire():
    check_figures('', 'Stac LZS')


def test_bsd_figures_are_those_of_the_wire():
    check_figures('nolzs nodeflate', 'BSD-Compress')


def test_state_is_charged_to_pppds_cgroup():
    group = f'/sys/fs/cgroup/{os.getpid()}'
    os.mkdir(group)
    for path, text in (('/sys/fs/cgroup/cgroup.subtree_control', '+memory'),
                       (f'{group}/cgroup.procs', '0')):
        with open(path, 'w') as control:
            control.write(text)
    Peer('lzs-histories 1024').agree('1105040003').deliver('040001')
    with open(f'{group}/memory.stat') as stat:
        assert int(dict(map(str.split, stat))['vmalloc']) > 4_000_000


def test_a_real_recording_decodes():
    path = f'/tmp/record{os.getpid()}'
    link = Link(f'{PLUGIN} record {path} nodeflate', 'nodeflate noipv6').up()
    other = Link(f'{PLUGIN} record {path}.lzs', f'{PLUGIN} noipv6').up()
    for each, recording in ((link, path), (other, f'{path}.lzs')):
        payloads = [sample(700, n) for n in range(6)]
        assert all(each.datagram(p, n % 2) for n, p in enumerate(payloads))
        each.check_compressing()
        each.pppds[0].stop()
        decoded = subprocess.run(
            ['pppcomp', 'decode', recording, '-o', '-'], check=True,
            capture_output=True).stdout
        assert all(payload in decoded for payload in payloads)


def test_the_plugin_is_for_this_pppd():
    """pppd warns of a plugin that names no version, and refuses another's."""
    status, output = dryrun(f'{PLUGIN} lzs-level best')
    assert status == 0 and 'lzs-level best' in output
    assert 'version' not in output
