# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""The tests that the plugin is known to fail, by name, under the reason.  One
that passes is reported as a failure, until it is taken off the list."""


_BY_REASON: dict[str, tuple[str, ...]] = {}
FAILURES = {name: reason for reason, names in _BY_REASON.items()
            for name in names}
