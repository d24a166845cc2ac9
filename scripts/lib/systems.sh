# SPDX-License-Identifier: GPL-2.0-only OR MIT
# shellcheck shell=bash disable=SC2153 # ROOT is from common.sh.
# The rows of vm/systems: each one's kernel, and the compiler that goes with it.

. "$ROOT/scripts/lib/kernel-packages.sh"
. "$ROOT/scripts/lib/toolchain.sh"

# system_names suite|when PATTERN: print the names of the rows that match.
system_names() {
	awk -v column="$1" -v pattern="^($2)\$" 'BEGIN { at["suite"] = 2; at["when"] = 5 }
		/^[^#]/ && $at[column] ~ pattern { print $1 }' "$ROOT/scripts/vm/systems"
}

# select_system NAME: describe one system in variables.
# shellcheck disable=SC2034
select_system() {
	local row

	row=$(awk -v name="$1" '/^[^#]/ && $1 "" == name ""' "$ROOT/scripts/vm/systems")
	[[ $row ]] || die "there is no system '$1': use one of $(system_names when '.*' | xargs)"
	read -r SYSTEM KERNEL_SUITE SYSTEM_ARCH SYSTEM_KERNEL _ SYSTEM_TESTS <<<"$row"
	SUITE=${KERNEL_SUITE%-backports}
	CONSOLE=ttyS0 MEMORY=1G CLOCK=guest
	case $SYSTEM_ARCH in
	amd64)
		CROSS=
		QEMU=(qemu-system-x86_64)
		QEMU_PACKAGE=qemu-system-x86
		;;
	arm64)
		CROSS=aarch64-linux-gnu- CONSOLE=ttyAMA0
		QEMU=(qemu-system-aarch64 -M virt -cpu cortex-a53)
		QEMU_PACKAGE=qemu-system-arm
		;;
	armhf)
		CROSS=arm-linux-gnueabihf- CONSOLE=ttyAMA0
		QEMU=(qemu-system-arm -M "virt,highmem=off" -cpu cortex-a7)
		QEMU_PACKAGE=qemu-system-arm
		;;
	mipsel)
		# This kernel has no high memory.  On the guest's clock QEMU 7.2 can spin for
		# good in the CPU's timer.
		CROSS=mipsel-linux-gnu- MEMORY=256M CLOCK=host
		QEMU=(qemu-system-mipsel -M malta -cpu 24Kf -vga none)
		QEMU_PACKAGE=qemu-system-mips
		;;
	riscv64)
		CROSS=riscv64-linux-gnu-
		QEMU=(qemu-system-riscv64 -M virt)
		QEMU_PACKAGE=qemu-system-riscv
		[[ $(host_suite) != bookworm ]] || QEMU_PACKAGE=qemu-system-misc
		;;
	*) die "select_system knows no machine for $SYSTEM_ARCH" ;;
	esac
}

# stock_kernel NAME: print a directory with vmlinuz, modules/, and build/ for KDIR.
stock_kernel() (
	select_system "$1"
	weekly newest_kernel "$KERNEL_SUITE" "$SYSTEM_ARCH" "$SYSTEM_KERNEL"
)

# A mirror's lists can be ahead of its files, so a kernel that fails gives way to an older one.
newest_kernel() {
	local kernels release packages dir

	kernels=$(whole_kernels "$@")
	[[ $kernels ]] || die "the mirror has no $3 kernel with its headers in $1 for $2"
	while read -r -u 3 release packages; do
		dir=$(try entry "$CACHE/stock/$release" fill_kernel "$packages")
		[[ ! $dir ]] || break
	done 3< <(head -n 3 <<<"$kernels")
	[[ $dir ]] && echo "$dir"
}

fill_kernel() {
	local dir=$2 release=${2##*/} kbuild files compilers

	read -r kbuild files <<<"$1"
	# shellcheck disable=SC2086 # One word for each package.
	unpack "$dir" "$KERNEL_SUITE" "$SYSTEM_ARCH" $files
	# Kbuild's own programs run on this machine, whatever the kernel's CPU.
	unpack "$dir" "$KERNEL_SUITE" amd64 "$kbuild"
	# The headers expect to be installed under /usr/src.
	sed -i "s|/usr/src/|$dir/usr/src/|" "$dir/usr/src/linux-headers-$release/Makefile"
	ln -s "usr/src/linux-headers-$release" "$dir/build"
	ln -s "usr/lib/modules/$release" "$dir/modules"
	# It is in /boot, or from Linux 7 on beside the modules.
	ln -sr "$(find "$dir" -name src -prune -o -name 'vmlinu[xz]*' -print -quit)" "$dir/vmlinuz"
	compilers=$(kernel_toolchain "$dir")
	relocate "$compilers" "$dir/usr/lib/$kbuild"
}

# kernel_toolchain DIR: the GCC that built that kernel, and what the plugin and the tool need.
kernel_toolchain() {
	local gcc target=${CROSS:+-${CROSS%-}} tool=(zlib1g-dev) pahole=pahole

	gcc=$(sed -n 's/^CONFIG_GCC_VERSION=\(.*\)....$/\1/p' "$1/build/.config")
	[[ ! $CROSS ]] || tool=()
	[[ $SUITE != bullseye ]] || pahole=dwarves
	toolchain "$SUITE" "g++-$gcc$target" "g++$target" $pahole openssl ppp-dev "${tool[@]}"
}

# system_toolchain NAME: print the root that holds its compilers.
system_toolchain() (
	select_system "$1"
	kernel=$(stock_kernel "$1")
	kernel_toolchain "$kernel"
)

# with_toolchain NAME COMMAND...: run a command with that system's compilers, C
# library and pppd headers in place of this machine's.  KDIR and CROSS_COMPILE are set.
with_toolchain() (
	select_system "$1"
	kernel=$(stock_kernel "$1")
	compilers=$(kernel_toolchain "$kernel")
	unset CC CXX
	PATH=$compilers/tools:$PATH KDIR=$kernel/build CROSS_COMPILE=$CROSS "${@:2}"
)
