# SPDX-License-Identifier: GPL-2.0-only OR MIT
# shellcheck shell=bash
# The last release, whose users every later version must keep working.

RELEASED=b0a7a03 # 1.0.0

# A tarball or a shallow clone does not have it.
have_released() {
	git -C "$ROOT" cat-file -e "$RELEASED^{commit}" 2>/dev/null
}

# unpack_released DIR: put its tree there.
unpack_released() {
	mkdir -p "$1"
	git -C "$ROOT" archive "$RELEASED" | tar -x -C "$1"
}
