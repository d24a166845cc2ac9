# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Files from real links and other projects, which are not in this tree."""
import subprocess

import pytest
from captures import SERIAL, pcap, records
from command import (decode, estimate, pppcomp, tshark, wire_bytes, written,
                     written_ip)


def test_deflate_wins_on_text(shared):
    result = estimate(shared('text.pcap'))
    assert result['advice']['method'] == 'deflate'
    assert result['lzs_advice']['method'] == 'lzs-best'
    assert wire_bytes(result)['deflate'] == pytest.approx(13900, rel=0.01)
    assert wire_bytes(result)['lzs-best'] == pytest.approx(16600, rel=0.02)


@pytest.mark.parametrize('name, flags, method', (
    ('copy-9600.pcap', '--speed 9600', 'deflate'),
    ('copy-9600.pcap', '--speed 9600 --loss 3% --rtt 600ms', 'lzs-best'),
    ('copy-9600.pcap', '--loss 3% --rtt 600ms', 'lzs-best'),
    ('text.pcap', '--speed 9600 --loss 20% --rtt 600ms', 'lzs-best'),
    ('text.pcap', '--loss 20% --rtt 600ms', 'lzs-best'),
    ('telemetry.pcap', '--speed 9600 --loss 1% --rtt 600ms', 'lzs-best')))
def test_advice_that_a_real_link_bore_out(shared, name, flags, method):
    assert estimate(shared(name), flags)['advice']['method'] == method


def test_what_loss_cost_on_a_real_link(shared):
    line = '--speed 9600 --rtt 600ms --loss'
    lzs, *_, deflate = estimate(shared('copy-9600.pcap'),
                                f'{line} 3%')['methods']
    assert lzs['seconds'] < 49 and deflate['seconds'] > 75
    bsd = estimate(shared('telemetry.pcap'), f'{line} 1%')['methods'][4]
    assert bsd['delivered'] == pytest.approx(0.91, abs=0.01)


def test_polling_is_what_the_real_link_sent(shared):
    result = estimate(shared('polling.pcap'))
    assert result['bytes'] == 6735
    assert wire_bytes(result)['bsd-12'] == pytest.approx(4036, rel=0.01)


def test_any_interface_counts_each_packet_once(shared):
    """Two router solicitations crossed only the Ethernet."""
    ppp0 = estimate(shared('pppoe-ppp0.pcap'), '--novj')
    result = estimate(shared('pppoe-any.pcap'))
    assert (ppp0['packets'], result['packets']) == (24, 24 + 2)
    assert result['bytes'] == ppp0['bytes'] + 2 * 58
    assert result['left_out']['copy'] == 24


@pytest.mark.parametrize('name, count', (
    ('lzs.rec', 50), ('bigtcp-ipv6.pcap', 56), ('cisco-hdlc.pcap', 10),
    ('mpls.pcap', 18), ('mixed-interfaces.pcapng', 25)))
def test_packet_counts(shared, name, count):
    assert estimate(shared(name))['packets'] == count


@pytest.mark.parametrize('name, count', (
    ('lzs.rec', 50), ('deflate.rec', 41), ('lzs-multilink.rec', 51),
    ('bsd-with-fcs.pcap', 43)))
def test_wireshark_finds_sound_ip_and_nothing_packed(shared, name, count):
    report = decode(shared(name))
    assert f'{count} decompressed, 0 left compressed' in report
    assert 'lost' not in report
    rows = tshark('ppp.protocol < 0x8000', 'ppp.protocol',
                  'ip.checksum.status', 'tcp.checksum.status')
    assert rows == [['0x0021', '1', '1']] * estimate(shared(name))['packets']


@pytest.mark.parametrize('name', (
    'lzs-serial.pcap', 'lzs-direction-flags.pcapng', 'lzs-l2tp.pcap',
    'lzs-l2tp-1703.pcap', 'lzs-pppoe.pcap', 'lzs-joined-by-cat.pcap'))
def test_the_same_frames_wrapped_anew(shared, name):
    assert '46 VJ headers rebuilt' in decode(shared('lzs.rec'))
    wanted = written_ip()
    report = decode(shared(name))
    assert '50 decompressed, 0 left' in report and 'ambiguous' not in report
    assert written_ip() in (wanted, [(1 - way, p) for way, p in wanted])


@pytest.mark.parametrize('name', ('deflate.rec', 'lzs-multilink.rec',
                                  'bsd-with-fcs.pcap'))
def test_real_links_with_their_directions_taken_away(shared, name, tmp_path):
    decode(shared(name))
    wanted = written_ip()
    (tmp_path / 'marked').write_bytes(shared(name))
    subprocess.run('editcap -F pcap marked converted'.split(),
                   capture_output=True)
    frames = records((tmp_path / 'converted').read_bytes())
    decode(pcap(SERIAL, [frame[1:] for frame in frames]))
    assert written_ip() in (wanted, [(1 - way, p) for way, p in wanted])


@pytest.mark.parametrize('name', ('lzs-pppoe.pcap', 'lzs-l2tp-1703.pcap'))
def test_a_compressed_link_that_has_only_lzs(shared, name):
    result = estimate(shared(name))
    assert result['advice']['method'] == 'lzs-best' and not result['vj']
    assert result['methods'] == \
        estimate(shared('lzs.rec'), '--novj')['methods']
    assert 'compressed already: 50 frames' in result['notes'][0]


def test_mirrored_noise_is_not_worth_it(shared):
    result = estimate(shared('noise-mirrored.pcap'))
    assert (result['packets'], result['left_out']) == (40, {'copy': 40})
    assert result['advice']['pppd_options'] == 'noccp'


def test_a_capture_begun_after_ccp(shared, tmp_path):
    (tmp_path / 'out').write_bytes(b'precious')
    errors = pppcomp('decode in -o out', shared('lzs-after-ccp.pcap'), 1)[1]
    assert 'nothing could be decoded' in errors
    assert (tmp_path / 'out').read_bytes() == b'precious'


def test_windows_dial_up(shared):
    assert decode(shared('windows-dial-up.pcap')).count('LZS') == 2
    assert len(written()) == 14


def test_a_real_recording_cut_and_appended_to(shared):
    file = shared('lzs.rec')
    decode(file)
    wanted = written_ip()
    for size in range(100, len(file), 997):
        decode(file[:size] + file)
        before = len(written_ip()) - len(wanted)
        assert written_ip() == wanted[:before] + wanted
