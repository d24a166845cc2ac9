# SPDX-License-Identifier: GPL-2.0-only OR MIT
# shellcheck shell=bash
# The kernels that KUnit runs on.  Debian's own have KUnit off, so these are
# built from linux-source-6.12: tinyconfig plus fragments in vm/config/.

. "$ROOT/scripts/lib/packages.sh"

# KASAN and UBSAN watch our modules, and the folders of the kernel that those hand a
# pointer to.  In the others they would only slow the build and the tests.
# shellcheck disable=SC2016 # make expands it.
WATCHED='$(if $(filter drivers/net% net% lib kernel kernel/locking,$(obj)),,n)'

# select_flavour debug|llvm|mips|arm|arm64: describe one kernel in variables.
# shellcheck disable=SC2034
select_flavour() {
	FLAVOUR=$1
	CROSS=
	CONSOLE=ttyAMA0
	FLAVOUR_PACKAGES=("${KBUILD_PACKAGES[@]}")
	case $1 in
	debug | llvm)
		KERNEL_ARGS=(ARCH=x86_64)
		FRAGMENTS=(x86_64 "$1")
		IMAGE=arch/x86/boot/bzImage
		CONSOLE=ttyS0
		QEMU=(qemu-system-x86_64 -smp "2,sockets=2") # The MP table lists one CPU of each.
		FLAVOUR_PACKAGES+=(qemu-system-x86)
		if [[ $1 == llvm ]]; then
			KERNEL_ARGS+=(LLVM=-19)
			FLAVOUR_PACKAGES+=("${LLVM_PACKAGES[@]}")
		fi
		return
		;;
	mips)
		CROSS=mips-linux-gnu-
		IMAGE=vmlinux
		CONSOLE=ttyS0
		QEMU=(qemu-system-mips -M malta -vga none)
		FLAVOUR_PACKAGES+=(qemu-system-mips)
		;;
	arm)
		CROSS=arm-linux-gnueabihf-
		IMAGE=arch/arm/boot/zImage
		QEMU=(qemu-system-arm -M "virt,highmem=off" -smp 2)
		FLAVOUR_PACKAGES+=(qemu-system-arm)
		;;
	arm64)
		CROSS=aarch64-linux-gnu-
		IMAGE=arch/arm64/boot/Image
		QEMU=(qemu-system-aarch64 -M virt -cpu cortex-a53 -smp 2)
		FLAVOUR_PACKAGES+=(qemu-system-arm)
		;;
	*)
		die "no kernel flavour '$1': use debug, llvm, mips, arm or arm64"
		;;
	esac
	KERNEL_ARGS=("ARCH=$1" "CROSS_COMPILE=$CROSS")
	FRAGMENTS=("$1")
	FLAVOUR_PACKAGES+=("g++-${CROSS%-}")
}

# Print the build directory of the selected flavour, building it if need be.
test_kernel() {
	local source settings

	source=$(linux_source)
	settings=$(cd "$ROOT/scripts/vm/config" && grep -h ^CONFIG common "${FRAGMENTS[@]}")
	entry "$CACHE/kunit/$FLAVOUR-${source##*/}-$(digest "$settings" "$WATCHED")" \
		build_kernel "$source" "$settings"
}

# configure_kernel SOURCE SETTINGS DIR
configure_kernel() {
	local settings=$2 dir=$3 missing
	local make=(make -C "$1" "O=$dir" "${KERNEL_ARGS[@]}" "-j$JOBS")

	step "Configuring the $FLAVOUR kernel" "$dir/build.log" "${make[@]}" tinyconfig
	echo "$settings" >>"$dir/.config"
	"${make[@]}" olddefconfig >>"$dir/build.log" 2>&1
	# Kconfig drops what it cannot satisfy without a word.
	if missing=$(grep -v '=n$' <<<"$settings" | grep -vxFf "$dir/.config"); then
		die "the $FLAVOUR kernel would lack: $missing"
	fi
}

build_kernel() {
	local flags=({KASAN,UBSAN}"_SANITIZE=$WATCHED")

	# Most of GCC's time goes on the headers, and much of that on where each macro came from.
	[[ $FLAVOUR == llvm ]] || flags+=(KCFLAGS=-ftrack-macro-expansion=0)
	configure_kernel "$@"
	step "Building the $FLAVOUR kernel (once; up to ten minutes)" "$3/build.log" \
		make -C "$1" "O=$3" "${KERNEL_ARGS[@]}" "${flags[@]}" "-j$JOBS" "${IMAGE##*/}" modules
}
