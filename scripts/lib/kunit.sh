# SPDX-License-Identifier: GPL-2.0-only OR MIT
# shellcheck shell=bash
# Putting the modules and the KUnit suites into a VM of the selected flavour.

# kunit_root KERNEL_DIR OUT: build everything, and gather it in OUT/root.
kunit_root() {
	step "Building the modules and suites for the $FLAVOUR kernel" "$2/build.log" \
		make -C "$ROOT" "-j$JOBS" modules "BUILD=$2" "KDIR=$1" \
		"${KERNEL_ARGS[@]}" PPPCOMP_KUNIT=m KCFLAGS=-Werror
	rm -rf "$2/root"
	mkdir "$2/root"
	cp "$2"/*.ko "$2/kbuild/kunit/pppcomp_kunit.ko" "$2/root"
	"${CROSS}gcc" -O1 -Wall -Werror -static -o "$2/root/init" \
		"$ROOT/scripts/vm/kunit-init.c"
}
