# SPDX-License-Identifier: GPL-2.0-only OR MIT
# shellcheck shell=bash
# Another suite's compilers, run from where they were unpacked.  A chroot would
# need root or user namespaces, which containers often deny.  So each program
# is given the loader and libraries of its own root, and the compilers a sysroot.

# toolchain SUITE PACKAGE...: print a root whose tools/ can go first on PATH.
toolchain() {
	debian_root finish_toolchain "$1" amd64 "${@:2}"
}

# relocate ROOT DIR...: make the programs under each DIR use the libraries of ROOT.
relocate() {
	local root=$1 program own
	shift

	find "$@" -type f -executable ! -name '*.so*' | while read -r program; do
		patchelf --print-interpreter "$program" &>/dev/null || continue
		own=$(patchelf --print-rpath "$program")
		# Unlike RUNPATH, RPATH holds for the libraries' libraries too.
		patchelf --force-rpath \
			--set-rpath "$root/usr/lib/x86_64-linux-gnu:$root/usr/lib${own:+:$own}" "$program"
		patchelf --set-interpreter "$root/lib64/ld-linux-x86-64.so.2" "$program"
	done
}

finish_toolchain() {
	local root=$3 program wrapper

	relocate "$root" "$root"/usr/{bin,lib*}
	mkdir "$root/tools"
	for program in "$root"/usr/bin/*; do
		wrapper=$root/tools/${program##*/}
		case $(realpath -m --relative-to="$root/usr" "$program") in
		bin/*-linux-*-@(gcc|g++|cpp)?(-+([0-9])) | lib/llvm-*/bin/clang)
			printf '#!/bin/sh\nexec %q --sysroot=%q "$@"\n' "$program" "$root" >"$wrapper"
			chmod +x "$wrapper"
			;;
		bin/*-linux-* | bin/pahole | lib/llvm-*) ln -s "$program" "$wrapper" ;;
		esac
	done
}
