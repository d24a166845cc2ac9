# SPDX-License-Identifier: GPL-2.0-only OR MIT
# shellcheck shell=bash disable=SC2153 # ROOT is from common.sh.
# Which of Debian's kernels can be had.  The metapackages do not tell: for days
# around an update they can name a version whose headers have left the mirror.

. "$ROOT/scripts/lib/debian.sh"

# kernel_index SUITE ARCH: print a line for each version of each kernel package:
# NAME=VERSION, and the names of those that it depends on.
kernel_index() {
	suite_apt "$1" "$2" apt-cache show '?name("^linux-[a-z-]+-[0-9]")' | awk -F '[ ,]+' '
		$1 == "Package:" { name = $2; needs = "" }
		$1 == "Version:" { version = $2 }
		$1 == "Depends:" { for (i = 2; i <= NF; i++) if ($i ~ /^linux-/) needs = needs " " $i }
		!NF { print name "=" version " " needs }'
}

# lists INDEX NAME=VERSION...: whether it has them all.
lists() {
	local package

	for package in "${@:2}"; do
		grep -qF "$package " <<<"$1" || return
	done
}

# image_packages INDEX RELEASE VERSION: print those that hold its image and modules.
# The signed image comes out days after the rest.  From 6.19 on the modules are apart.
image_packages() {
	local images=("linux-image-$2"{,-unsigned}) modules=() image

	if grep -qE "linux-(binary(-unsigned)?|modules)-${2//+/[+]}" <<<"$1"; then
		images=(linux-binary{,-unsigned}"-$2") modules=("linux-modules-$2=$3")
	fi
	for image in "${images[@]}"; do
		lists "$1" "$image=$3" "${modules[@]}" || continue
		echo "$image=$3" "${modules[@]}"
		return
	done
	return 1
}

# whole_kernels SUITE ARCH [SERIES-]FLAVOUR: print a line for each kernel that has an image
# and headers, the newest first: its release, its Kbuild for this machine, and its packages.
whole_kernels() {
	local series='[0-9]+\.[0-9]+' flavour=$3 index native headers needs name release version
	local image kbuild packages

	if [[ $3 =~ ^($series)-(.*) ]]; then
		series=${BASH_REMATCH[1]/./\\.} flavour=${BASH_REMATCH[2]}
	fi
	index=$(kernel_index "$1" "$2") native=$index
	[[ $2 == amd64 ]] || native=$(kernel_index "$1" amd64)
	# As in 6.1.0-59-amd64 and 6.12.122+deb12-amd64, but not 6.1.0-59-rt-amd64.
	while read -r headers needs; do
		name=${headers%=*} version=${headers#*=}
		release=${name#linux-headers-} packages=("$headers") kbuild=
		for name in $needs; do
			case $name in
			linux-@(base|headers)-[0-9]*) packages+=("$name=$version") ;;
			linux-kbuild-*) [[ $native != *"$name="* ]] || kbuild=$name ;;
			esac
		done
		if [[ $kbuild ]] && lists "$index" "${packages[@]}" &&
			image=$(image_packages "$index" "$release" "$version"); then
			echo "$release $kbuild $image ${packages[*]}"
		fi
	done < <(grep -E "^linux-headers-${series}[.+][^-]*(-[0-9][^-]*)?-$flavour=" <<<"$index" |
		sort -t = -k 2,2Vr)
}
