# SPDX-License-Identifier: GPL-2.0-only OR MIT
# shellcheck shell=bash
# Debian packages that are unpacked into the cache and never installed:
# kernels, their headers and source, and pppd.  Nothing here needs root.
#
# A directory in the cache is complete once it holds a file named .done.

APT_OPTIONS=(-o "Dir::State::lists=$CACHE/apt/lists" -o "Dir::Cache=$CACHE/apt"
	-o "APT::Sandbox::User=$(id -un)" -o Debug::NoLocking=1)

# Keep package lists of our own, at most a week old.
refresh_lists() {
	[[ -z $(find "$CACHE/apt/.done" -mtime -7 2>/dev/null) ]] || return 0
	mkdir -p "$CACHE/apt/lists/partial"
	if step "Reading Debian's package lists" "$CACHE/log/lists.log" \
		apt-get "${APT_OPTIONS[@]}" update; then
		touch "$CACHE/apt/.done"
	fi
}

# package_field PACKAGE FIELD
package_field() {
	refresh_lists
	apt-cache "${APT_OPTIONS[@]}" show --no-all-versions "$1" |
		sed -n "s/^$2: //p" | grep . ||
		die "apt knows no $1: this needs Debian 12 with security updates"
}

# unpack DIR PACKAGE...
unpack() {
	local dir=$1 deb
	shift

	rm -rf "$dir"
	mkdir -p "$dir"
	step "Downloading (not installing) $*" "$CACHE/log/download.log" \
		env -C "$dir" apt-get "${APT_OPTIONS[@]}" download "$@"
	for deb in "$dir"/*.deb; do
		dpkg-deb -x "$deb" "$dir"
		rm "$deb"
	done
}

# debian_package NAME: print the directory that holds its files.
debian_package() {
	local dir

	dir=$CACHE/$1-$(package_field "$1" Version)
	if [[ ! -e $dir/.done ]]; then
		unpack "$dir" "$1"
		touch "$dir/.done"
	fi
	echo "$dir"
}

# stock_release 6.1|6.12: print what uname -r says on that kernel.
stock_release() {
	local meta=linux-image-$1-amd64

	[[ $1 != 6.1 ]] || meta=linux-image-amd64
	package_field "$meta" Depends | sed 's/^linux-image-\([^ ,]*\).*/\1/'
}

# stock_kernel 6.1|6.12: print a directory with vmlinuz, modules/ and build/.
stock_kernel() {
	local release dir headers

	release=$(stock_release "$1")
	dir=$CACHE/stock/$release
	if [[ ! -e $dir/.done ]]; then
		mapfile -t headers < <(package_field "linux-headers-$release" Depends |
			grep -oE 'linux-(headers|kbuild)-[^ ,]*')
		unpack "$dir" "linux-image-$release" "linux-headers-$release" \
			"${headers[@]}"
		# The headers expect to be installed under /usr/src.
		sed -i "s|/usr/src/|$dir/usr/src/|" \
			"$dir/usr/src/linux-headers-$release/Makefile"
		ln -s "usr/src/linux-headers-$release" "$dir/build"
		ln -s "boot/vmlinuz-$release" "$dir/vmlinuz"
		ln -s "$(find "$dir" -type d -path "*/modules/$release")" \
			"$dir/modules"
		depmod -b "$(realpath "$dir/modules/../../..")" "$release"
		touch "$dir/.done"
	fi
	echo "$dir"
}

# Print the directory of Debian's linux-source-6.12.
linux_source() {
	local dir

	dir=$CACHE/linux-$(package_field linux-source-6.12 Version)
	if [[ ! -e $dir/.done ]]; then
		unpack "$dir/deb" linux-source-6.12
		step "Unpacking the kernel's source" "$CACHE/log/source.log" \
			tar -C "$dir" --strip-components=1 -I 'xz -T0' \
			-xf "$dir/deb/usr/src/linux-source-6.12.tar.xz"
		rm -r "$dir/deb"
		touch "$dir/.done"
	fi
	echo "$dir"
}
