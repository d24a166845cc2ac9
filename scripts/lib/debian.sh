# SPDX-License-Identifier: GPL-2.0-only OR MIT
# shellcheck shell=bash disable=SC2153 # ROOT is from common.sh.
# Packages of any Debian suite and architecture, from this machine's mirror.
# They are unpacked into the cache and never installed, so nothing needs root.
#
# A SUITE is a code name.  A backports suite includes its base, and
# bookworm+bullseye is both.

. "$ROOT/scripts/lib/cache.sh"

# mirror Debian|Debian-Security: print where this machine's apt gets that archive.
mirror() {
	# shellcheck disable=SC2016 # apt expands it.
	local ask=(indextargets --format '$(REPO_URI)' 'Origin: Debian')
	local own=(-o "Dir::State::lists=$CACHE/apt/lists" -o "Dir::Cache=$CACHE/apt")

	# Only its lists say whose a source is, and a fresh machine may have none.
	if [[ $(apt-get "${ask[@]}") ]]; then
		own=()
	elif [[ ! $(apt-get "${own[@]}" "${ask[@]}") ]]; then
		mkdir -p "$CACHE/apt/lists/partial"
		locked "$CACHE/apt/lists" step "Looking for Debian's mirror" "$CACHE/log/mirror.log" \
			apt-get "${own[@]}" -o "APT::Sandbox::User=$(id -un)" update || true
	fi
	apt-get "${own[@]}" "${ask[@]}" "Label: $1" | sed -n '1s|/$||p'
}

# debian_sources SUITE: print its lines for a sources.list.
debian_sources() {
	local main security suite
	# Signatures count, but not their age: a mirror may lag in a suite that its users lack.
	local deb='deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg check-valid-until=no]'

	main=$(mirror Debian)
	[[ $main ]] || die "none of this machine's apt sources is a Debian mirror that answers"
	security=$(mirror Debian-Security)
	for suite in ${1//+/ }; do
		[[ $suite != *-backports ]] || echo "$deb $main $suite main"
		suite=${suite%-backports}
		echo "$deb $main $suite main"
		[[ $suite == sid ]] || echo "$deb ${security:-$main-security} $suite-security main"
	done
}

# suite_apt SUITE ARCH apt-get|apt-cache ARGUMENT...: apt as on a machine of that
# kind with nothing installed.  This machine's proxy and other settings hold.
suite_apt() {
	local dir=$CACHE/apt/$1-$2

	locked "$dir" refresh_lists "$1" "$2" "$dir" || exit
	"$3" -c "$dir/apt.conf" "${@:4}"
}

refresh_lists() {
	local dir=$3 sources

	[[ -z $(find "$dir/.done" -mmin -240 2>/dev/null) ]] || return 0
	mkdir -p "$dir"/{lists/partial,archives/partial,none}
	if sources=$(debian_sources "$1"); then
		echo "$sources" >"$dir/sources.list"
	fi
	[[ -s $dir/sources.list ]] || return
	printf 'Package: *\nPin: release n=*-backports\nPin-Priority: 500\n' >"$dir/preferences"
	cat >"$dir/apt.conf" <<-END
		#clear APT::Architectures;
		#clear APT::Default-Release;
		#clear APT::Update;
		APT { Architecture "$2"; Architectures "$2"; Sandbox::User "$(id -un)"; };
		APT::Install-Recommends "false";
		Acquire { Languages "none"; Retries "3"; };
		Acquire::IndexTargets::deb::DEP-11::DefaultEnabled "false";
		Debug::NoLocking "true";
		Dir::State "$dir" { lists "lists"; status "/dev/null"; };
		Dir::Cache "$dir" { pkgcache "pkgcache.bin"; srcpkgcache ""; };
		Dir::Etc { sourcelist "$dir/sources.list"; sourceparts "$dir/none"; };
		Dir::Etc { preferences "$dir/preferences"; preferencesparts "$dir/none"; };
	END
	if step "Reading the package lists of $1 for $2" "$dir/update.log" \
		apt-get -c "$dir/apt.conf" update --error-on=any; then
		touch "$dir/.done"
	else
		say "Going on with the package lists that there are"
		# Each try may wait for time-outs, so the next is in ten minutes.
		[[ ! -e $dir/.done ]] || touch -d '230 minutes ago' "$dir/.done"
	fi
}

# package_field SUITE ARCH PACKAGE FIELD
package_field() {
	suite_apt "$1" "$2" apt-cache show --no-all-versions "$3" | sed -n "s/^$4: //p" | grep . ||
		die "the mirror has no $3 in $1 for $2"
}

# closure SUITE ARCH PACKAGE...: print NAME=VERSION for these and all that they need.
closure() {
	suite_apt "$1" "$2" apt-get --simulate install "${@:3}" |
		sed -nE 's/^Inst ([^ ]+) \(([^ ]+) .*/\1=\2/p' | sort | grep . ||
		die "apt cannot put together ${*:3} from $1 for $2"
}

# unpack DIR SUITE ARCH PACKAGE...: add just these to DIR, less their manuals.
unpack() {
	local dir=$1 name

	mkdir -p "$dir"/{debs,usr/{bin,sbin,lib,lib64}}
	for name in bin sbin lib lib64; do
		ln -sfn "usr/$name" "$dir/$name"
	done
	(cd "$dir/debs" && step "Downloading (not installing) $(($# - 3)) of $2's packages" \
		"$dir/download.log" suite_apt "$2" "$3" apt-get download "${@:4}") || exit
	for name in "$dir"/debs/*.deb; do
		dpkg-deb --fsys-tarfile "$name" | tar -C "$dir" -x --keep-directory-symlink \
			--no-same-owner --no-same-permissions --exclude=./usr/share/{doc,info,locale,man} ||
			die "cannot unpack $name"
	done
	rm -r "$dir/debs"
	# An absolute link would lead into this machine's own files.
	find "$dir" -type l -lname '/*' | while read -r name; do
		ln -sfnr "$dir$(readlink "$name")" "$name"
	done
}

# debian_root FINISH SUITE ARCH PACKAGE...: print a directory with the files of these
# packages and of all that they need.  `FINISH SUITE ARCH DIR` stands in for their scripts.
debian_root() {
	weekly newest_root "$@"
}

newest_root() {
	local packages

	packages=$(closure "${@:2}") || exit
	entry "$CACHE/roots/$2-$3-$(digest "$1" "$packages")" fill_root "${@:1:3}" "$packages"
}

fill_root() {
	# shellcheck disable=SC2086 # One word for each package.
	unpack "$5" "$2" "$3" $4
	"$1" "$2" "$3" "$5"
}

# Print the directory of Debian 12's linux-source-6.12, whatever this machine runs.
linux_source() {
	weekly newest_source
}

newest_source() {
	local version

	version=$(package_field bookworm amd64 linux-source-6.12 Version)
	entry "$CACHE/linux-$version" fill_source
}

fill_source() {
	unpack "$1/deb" bookworm amd64 linux-source-6.12
	step "Unpacking the kernel's source" "$CACHE/log/source.log" \
		tar -C "$1" --strip-components=1 -I 'xz -T0' -xf "$1/deb/usr/src/linux-source-6.12.tar.xz"
	rm -r "$1/deb"
}
