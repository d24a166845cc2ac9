# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""The tests that the plugin is known to fail, by name, under the reason.  One
that passes is reported as a failure, until it is taken off the list."""


def _seeds(*seeds: int) -> tuple[str, ...]:
    return tuple(f'promise_seed_{seed}' for seed in seeds)


_BY_REASON: dict[str, tuple[str, ...]] = {
    'Predictor 1 is Acked beside Deflate': (
        'freebsd_with_its_defaults', *_seeds(56)),
    'we go on sending Deflate when we stop receiving it': (
        'freebsd_after_noise_that_spoils_what_it_sends',),
    'the log says that compression is enabled while the peer is not open': (
        'freebsd_loses_a_configure_ack', *_seeds(58)),
    'a later try loses more than it may': (
        'the_peer_asks_for_a_reset_at_every_frame', *_seeds(49)),
    'an echo is sent every 4 s until one comes back unaltered':
        _seeds(32, 50, 53, 75),
    'the trial of extended mode sends echoes without end': (
        'a_broken_peer_is_judged_in_time_on_a_slow_line',
        'only_extended_mode_is_lost_on_a_peer_that_discards_it',
        'the_end_of_an_outage_is_not_held_against_extended_mode',
        *_seeds(9, 10, 17, 47, 80, 81, 94)),
    'CCP is tried again on an idle line': _seeds(41),
}
FAILURES = {name: reason for reason, names in _BY_REASON.items()
            for name in names}
