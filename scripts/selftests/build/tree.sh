# SPDX-License-Identifier: GPL-2.0-only OR MIT
# shellcheck shell=bash
# Building the modules from a copy of the tree, which a test may spoil.

# copy_tree DIR: make it, and go there.
copy_tree() {
	rm -rf "$1"
	mkdir -p "$1"
	cp -a "$ROOT"/{Documentation,Kbuild,Makefile,include,src} "$1"
	mkdir "$1/scripts"
	cp -a "$ROOT"/scripts/{check-*,join-sources,package} "$1/scripts"
	cd "$1" || return
}

# with_code FILE CODE COMMAND...: run a command while FILE ends with CODE.
with_code() {
	local status=0

	echo "$2" >>"$1"
	"${@:3}" || status=$?
	cp "$ROOT/$1" "$1"
	return "$status"
}

# builds MAKE_ARGUMENT...: both modules must build, without a word.
builds() {
	make -s modules "$@" >log 2>&1 || echo "make failed" >>log
	! grep . log && [[ -f build/ppp_lzs.ko && -f build/bsd_comp.ko ]]
}

# refuses TEXT MAKE_ARGUMENT...: the build must fail, say TEXT, and leave no module.
refuses() {
	! make -s modules "${@:2}" >log 2>&1 || echo "make succeeded" >>log
	cat log
	grep -qF "$1" log && ! grep -q "make succeeded" log && ! compgen -G 'build/*.ko'
}

# core_has FLAG: the core must have been compiled with it.
core_has() {
	grep -qe " $1" build/kbuild/src/kernel/.lzs_core.o.cmd
}

# bad_code_is_refused WHERE MAKE_ARGUMENT...: one test for each kind.
bad_code_is_refused() {
	local core=src/bsd/sender.cpp shim=src/kernel/bsd_module.c where=$1
	shift

	verdict "the build refuses an import of the core's$where" with_code $core \
		'int* f(); int* f() { return new int; }' refuses 'the core imports' "$@"
	verdict "the build refuses a dynamic initialiser$where" with_code $core \
		'volatile int a; int b = a;' refuses 'dynamic initialiser' "$@"
	verdict "the build refuses an import that the kernel lacks$where" with_code $shim \
		'int __bswapsi2(int); static void *const kept __used = __bswapsi2;' \
		refuses 'does not export __bswapsi2' "$@" KBUILD_MODPOST_WARN=1
}
