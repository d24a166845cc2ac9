# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""The figures, and the advice that is drawn from them."""
import random

import captures
import hdlc
import packets
import pytest
import senders
from captures import ETHER, ETHERNET, RAW, marked, pcap, recording
from command import estimate, pppcomp, wire_bytes
from senders import Deflate, Lzs, Plain, compressed, transfer, with_vj

DATAGRAMS = [packets.udp(senders.payload(0, n)) for n in range(40)]
NOISE = [packets.udp(random.Random(n).randbytes(1400)) for n in range(20)]


def prose(count):
    """Its vocabulary is wider than LZS's window."""
    chance = random.Random(1)
    words = [bytes(chance.choices(b'etaoinshrdlu', k=7)) for _ in range(600)]
    return [packets.udp(b' '.join(chance.choices(words, k=170)))
            for _ in range(count)]


def polls(count):
    """Twelve octets one way and seventeen back, each with the last's Ack."""
    return [packets.tcp(b'%*d' % (17 - 5 * way, n), (17 - 5 * way) * n,
                        17 * n if way else 12 * n + 12, packets.between(way),
                        n, flags=0x18)
            for n in range(count) for way in (1, 0)]


def test_figures_add_up():
    result = estimate(pcap(RAW, DATAGRAMS), '--speed 2.4k --framing none')
    assert result['packets'] == 40
    assert result['bytes'] == sum(2 + len(d) for d in DATAGRAMS)
    assert [method['name'] for method in result['methods']] == [
        'lzs', 'lzs-fast', 'lzs-best', 'bsd-12', 'bsd-15', 'bsd-16', 'deflate']
    for method in result['methods']:
        saved = result['bytes'] - method['wire_bytes']
        assert method['bytes_saved'] == saved and method['ratio'] > 2
        assert abs(method['seconds_saved'] - saved / 300) < 0.001
    table = pppcomp('estimate in -s 2400', pcap(RAW, DATAGRAMS))[0]
    assert f' {result["methods"][0]["bytes_saved"]} ' in table
    assert f'Give pppd: {result["advice"]["pppd_options"]}\n' in table


def test_deflate_is_counted_as_rfc_1979_frames_it():
    sender, traffic = Deflate(), prose(9) + NOISE[:3] + DATAGRAMS
    assert wire_bytes(estimate(pcap(RAW, traffic)))['deflate'] == \
        sum(sender.send(packets.ppp(each)).size for each in traffic)


def test_the_advice_is_the_best_of_all_and_the_best_of_lzs():
    file = pcap(RAW, prose(25))
    result = estimate(file)
    sizes = wire_bytes(result)
    assert result['advice']['method'] == min(sizes, key=sizes.get) == 'deflate'
    assert result['lzs_advice']['method'] == 'lzs-best'
    assert 'RFC 1979' in result['advice']['far_end']
    assert 'RFC 1974' in result['lzs_advice']['far_end']
    table = pppcomp('estimate in', file)[0]
    assert 'Worth turning on: deflate' in table
    assert 'only LZS: lzs-best' in table and table.count('far end needs') == 2


def test_noise_is_not_worth_it():
    result = estimate(pcap(RAW, NOISE))
    assert not result['advice']['worthwhile']
    assert result['advice']['pppd_options'] == 'noccp'
    assert not result['lzs_advice']['worthwhile']


def over_pppoe(datagrams):
    return [captures.pppoe(0, hdlc.Frame(hdlc.IP, d)) for d in datagrams]


@pytest.mark.parametrize('flags', ('', '--loss 0.1% --rtt 50ms'))
def test_pppoe_is_counted_without_vj_and_advised_only_lzs(flags):
    traffic = prose(25) + polls(9)[::2]
    on_serial = estimate(pcap(RAW, traffic), f'--novj {flags}')
    assert on_serial['advice']['method'] == 'deflate'
    file = pcap(ETHERNET, over_pppoe(traffic))
    result = estimate(file, flags)
    assert result['methods'] == on_serial['methods'] and not result['vj']
    assert result['advice'] == result['lzs_advice'] == on_serial['lzs_advice']
    table = pppcomp(f'estimate in {flags}', file)[0]
    assert 'Worth turning on: lzs-best' in table
    assert table.count('Give pppd') == 1 and 'deflate 15' not in table
    assert 'counted without VJ' in table.splitlines()[-1]


def test_a_little_pppoe_does_not_decide_what_the_link_is():
    result = estimate(pcap(ETHERNET, over_pppoe(DATAGRAMS[:3]) +
                           [ETHER + b'\x08\0' + d for d in prose(25)]))
    assert result['vj'] and result['advice']['method'] == 'deflate'
    assert 'Some of this traffic crossed PPPoE' in result['notes'][0]


def test_vj_comes_first_unless_it_is_turned_off():
    file = pcap(RAW, polls(50))
    whole = 50 * (54 + 59)
    # After each way's first: protocol, mask, checksum, Ack, sequence, data.
    result = estimate(file)
    assert result['bytes'] == 54 + 59 + 49 * (7 + 12 + 7 + 17)
    assert result['ip_bytes'] == whole and result['vj']
    without = estimate(file, '--novj')
    assert without['bytes'] == whole and not without['vj']
    for method, other in zip(result['methods'], without['methods']):
        assert method['bytes_saved'] < other['bytes_saved']


def test_vj_agrees_with_another_sender():
    traffic = transfer(40)
    assert estimate(marked(compressed(traffic, Plain)))['bytes'] == \
        sum(len(packet) for _, packet in with_vj(traffic))


def test_vj_has_sixteen_slots():
    for ports, shrinks in ((16, True), (17, False)):
        result = estimate(pcap(RAW, [
            packets.tcp(b'x', n, port=port, ident=n)
            for n in range(3) for port in range(ports)]))
        assert (result['bytes'] < result['ip_bytes']) == shrinks


def test_the_framing_of_the_line():
    datagram = packets.udp(b'\x7e\x7d\0\xff\xff\0', ident=0x2000)
    sent = 1 + len(datagram) + 2 + 1
    close = estimate(pcap(RAW, [datagram] * 5, step=1000), '-s 100')
    assert close['line_bytes'] == 1 + 5 * (sent + 2)
    assert close['seconds'] == close['line_bytes'] / 10
    apart = estimate(pcap(RAW, [datagram] * 5, step=2 * 10**6), '-s 100')
    assert apart['line_bytes'] == 5 * (1 + sent + 2)
    for method in close['methods']:
        assert method['seconds_saved'] == pytest.approx(
            (close['line_bytes'] - method['line_bytes']) / 10)

    bits = ''.join(f'{octet:08b}'[::-1] for octet in b'\x21' + datagram)
    sync = estimate(pcap(RAW, [datagram]), '-s 1 --framing sync')
    assert sync['seconds'] == 8 * sent + bits.count('11111')


@pytest.mark.parametrize('method', (Plain, Lzs, Deflate))
def test_a_recording_gives_what_its_packets_would(method):
    traffic = transfer(30)
    result = estimate(recording(compressed(with_vj(traffic), method)))
    wanted = estimate(pcap(RAW, [packet[2:] for _, packet in traffic]))
    assert result['packets'] == len(traffic)
    assert result['methods'] == wanted['methods']
    assert result['left_out'] == {'control': 4}


def test_what_is_left_out_is_counted_by_reason():
    others = [b'\x08\6' + bytes(28)] * 50 + [b'\x81\x37' + bytes(30)] * 2 + \
        [b'\x08\0' + DATAGRAMS[0][:-1]] * 3
    file = pcap(ETHERNET, [ETHER + each for each in others] +
                [ETHER + b'\x08\0' + d for d in DATAGRAMS])
    result = estimate(file)
    assert result['left_out'] == {'control': 50, 'not_ip': 2, 'malformed': 3}
    assert result['frames_left_out'] == 55 and result['advice']['worthwhile']
    assert ' 2 not IP\n' in pppcomp('estimate in', file)[0]


def has_verdict(file, status=0):
    result = estimate(file, status=status)
    table = pppcomp('estimate in', file, status)[0]
    assert ('no_verdict' in result) == ('No verdict' in table)
    assert bool(result['advice']['pppd_options']) == ('Give pppd' in table)
    return 'no_verdict' not in result


def test_a_tiny_sample_gets_no_verdict():
    assert has_verdict(pcap(RAW, DATAGRAMS[:20]))
    assert not has_verdict(pcap(RAW, DATAGRAMS[:19]))
    assert not has_verdict(pcap(RAW, [packets.udp(b'x')] * 60))


def test_much_left_out_gets_no_verdict():
    assert has_verdict(pcap(RAW, DATAGRAMS + [b'?'] * 13))
    assert not has_verdict(pcap(RAW, DATAGRAMS + [b'?'] * 14))
    assert not has_verdict(pcap(RAW, DATAGRAMS + [b'?' * 3000]))


def test_frames_that_cannot_be_decoded_send_nobody_to_decode():
    talk = compressed(senders.datagrams(25), Lzs)
    del talk[3]
    assert not has_verdict(marked(talk), 1)
    errors = pppcomp('estimate in', marked(talk), 1)[1]
    assert '25 frames could not be decoded' in errors
    assert 'pppcomp decode' not in errors
