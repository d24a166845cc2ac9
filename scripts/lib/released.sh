# SPDX-License-Identifier: GPL-2.0-only OR MIT
# shellcheck shell=bash disable=SC2153 # ROOT is from common.sh.
# The releases, whose users every later version must keep working.

. "$ROOT/scripts/lib/cache.sh"

# shellcheck disable=SC2034
RELEASES=(1.0.0 1.1.0)
declare -A RELEASE_COMMIT=([1.0.0]=b0a7a03 [1.1.0]=b4c91ef)

# have_released VERSION: a tarball or a shallow clone does not.
have_released() {
	git -C "$ROOT" cat-file -e "${RELEASE_COMMIT[$1]}^{commit}" 2>/dev/null
}

# unpack_released VERSION DIR: put its tree there.
unpack_released() {
	mkdir -p "$2"
	git -C "$ROOT" archive "${RELEASE_COMMIT[$1]}" | tar -x -C "$2"
}

# built_from VERSION KEY FUNCTION ARGUMENT...: print an entry of the cache with what
# `FUNCTION ARGUMENT...` leaves in .. when it is run in that release's tree.  KEY names
# all that this depends on, but for the function's own text and its arguments.
built_from() {
	entry "$CACHE/released/$1-$(digest "${RELEASE_COMMIT[$1]}" "${@:2}" "$(declare -f "$3")")" \
		fill_released "$1" "${@:3}"
}

fill_released() {
	local tree=${*: -1}/tree

	unpack_released "$1" "$tree"
	(cd "$tree" && step "Building $1 (once): ${*:2:$#-2}" "$tree.log" "${@:2:$#-2}")
	rm -r "$tree"
}
