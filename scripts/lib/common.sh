# SPDX-License-Identifier: GPL-2.0-only OR MIT
# shellcheck shell=bash
# Where things are, and how a script talks to its user.

set -euo pipefail
shopt -s extglob inherit_errexit

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
CACHE=${PPPCOMP_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/pppcomp}
# shellcheck disable=SC2034
BUILD=$ROOT/build
# shellcheck disable=SC2034
JOBS=$(nproc)

# depmod and friends are not on an ordinary user's path.
PATH=$PATH:/usr/sbin:/sbin

. "$ROOT/scripts/lib/host.sh"

say() {
	printf '== %s\n' "$*" >&2
}

die() {
	printf '%s: %s\n' "${0##*/}" "$*" >&2
	exit 1
}

# step TITLE LOG COMMAND...: run a long command with its output in LOG, show
# that it is alive every 20 seconds, and show the end of LOG if it fails.
step() {
	local title=$1 log=$2 start=$SECONDS ticker status=0
	shift 2

	say "$title"
	mkdir -p "$(dirname "$log")"
	(
		while sleep 1 && kill -0 $$; do
			(((SECONDS - start) % 20)) ||
				printf '   %4d s  %.66s\n' $((SECONDS - start)) \
					"$(tail -n 1 "$log")" >&2
		done
	) </dev/null >/dev/null &
	ticker=$!
	"$@" </dev/null >"$log" 2>&1 || status=$?
	kill "$ticker"
	wait "$ticker" 2>/dev/null || true
	if ((status)); then
		tail -n 40 "$log" >&2
		say "failed: $title (the whole log is $log)"
	fi
	return "$status"
}

# need_packages NAME...: install those that are missing.  This is the only
# place that uses sudo.
need_packages() {
	local package missing=() sudo=()

	for package; do
		[[ $(dpkg-query -W -f='${db:Status-Status}' "$package" \
			2>/dev/null) == installed* ]] || missing+=("$package")
	done
	((${#missing[@]})) || return 0

	say "Installing Debian packages: ${missing[*]}"
	if ((EUID)); then
		sudo=(sudo)
		sudo -v || die "install the packages above, then try again"
	fi
	step "apt-get update" "$CACHE/log/apt.log" "${sudo[@]}" apt-get update ||
		say "Going on with the package lists that there are"
	step "apt-get install" "$CACHE/log/apt.log" "${sudo[@]}" \
		env DEBIAN_FRONTEND=noninteractive \
		apt-get -o DPkg::Lock::Timeout=300 install -y --no-install-recommends "${missing[@]}"
}

# build_host VARIANT TARGET: see scripts/selftests/Makefile.
build_host() {
	step "Building the $2 ($1)" "$BUILD/host/$1-$2.log" \
		make -C "$ROOT" -f scripts/selftests/Makefile "-j$JOBS" "BUILD=$BUILD" "VARIANT=$1" "$2"
}

# verdict NAME COMMAND...: run a command as one test, quietly unless it fails.
FAILED=0
# shellcheck disable=SC2034
verdict() {
	local output

	if output=$("${@:2}" 2>&1); then
		echo "ok - $1"
	else
		echo "not ok - $1"
		grep -v '^ok' <<<"$output" | tail -n 60 | sed 's/^/# /' || true
		FAILED=1
	fi
}
