# SPDX-License-Identifier: GPL-2.0-only OR MIT
# shellcheck shell=bash
# A clean Debian root that can be entered with chroot, and then booted.

# shellcheck disable=SC2153 # common.sh sets it.
. "$ROOT/scripts/lib/systems.sh"
. "$ROOT/scripts/lib/qemu.sh"

# kernel_packages SUITE FLAVOUR: print those of the suite's usual kernel, the image first.
kernel_packages() (
	select_system "$(system_names suite "$1" | sed -n 1p)"
	whole_kernels "$1" amd64 "${SYSTEM_KERNEL/%amd64/$2}" | sed -n 1p | cut -d ' ' -f 3- | grep . ||
		die "the mirror has no $2 kernel with its headers in $1"
)

# clean_root SUITE: print a directory that holds root.tar.  That has a kernel,
# sudo, and Python for the link tests, and nothing to build with.
clean_root() {
	local packages image

	packages=$(kernel_packages "$1" amd64)
	image=${packages%%=*}
	entry "$CACHE/clean-roots/$1-$image" fill_clean_root "$1" "$image"
}

# shellcheck disable=SC2016 # mmdebstrap gives its hooks the root as $1.
fill_clean_root() {
	debian_sources "$1" >"$3/sources.list"
	apt-config dump | grep -E '^Acquire::(http|Check-)' >"$3/apt.conf" || true
	step "Making a root of $1" "$3/build.log" mmdebstrap --variant=apt --aptopt="$3/apt.conf" \
		--include="$2,initramfs-tools,mount,sudo,python3" \
		--essential-hook='mkdir -p "$1/etc/initramfs-tools/conf.d"' \
		--essential-hook='echo MODULES=list >"$1/etc/initramfs-tools/conf.d/small"' \
		--essential-hook='printf "%s\n" virtio_pci virtio_blk ext4 crc32c \
			>"$1/etc/initramfs-tools/modules"' \
		"$1" "$3/root.tar" "$3/sources.list"
}

# in_namespace COMMAND...: run a command as root, whose mounts and processes end with it.
# An ordinary user needs user namespaces and a range in /etc/subuid.
in_namespace() {
	local user=()

	((EUID == 0)) || user=(--map-root-user --map-auto)
	unshare "${user[@]}" --mount --pid --fork --kill-child "$@"
}

# open_root TAR DIR: unpack it into memory.  Only for use inside in_namespace.
open_root() {
	local tree=$2

	mount -t tmpfs -o mode=755 root "$tree"
	tar -C "$tree" -xf "$1" --exclude='./dev/*'
	cat /etc/resolv.conf >"$tree/etc/resolv.conf"
	# A hook that makes an initramfs for each further kernel would only take time.
	rm "$tree/etc/kernel/postinst.d/initramfs-tools"
	echo update_initramfs=no >"$tree/etc/initramfs-tools/update-initramfs.conf"
	# Only what is asked for by name is installed.
	echo 'APT { Get::Assume-Yes "true"; Install-Recommends "false"; };' \
		>"$tree/etc/apt/apt.conf.d/unattended"
	# A chroot runs on this machine's kernel, but is to build for its own.
	mv "$tree/usr/bin/uname" "$tree/usr/bin/uname.real"
	printf '#!/bin/sh\n[ "$*" != -r ] || exec echo %s\nexec uname.real "$@"\n' \
		"$(ls "$tree/lib/modules")" >"$tree/usr/bin/uname"
	chmod +x "$tree/usr/bin/uname"
}

# enter DIR COMMAND...: run a command there, with nothing of this environment.
# shellcheck disable=SC2016 # sh expands it.
enter() {
	local tree=$1

	unshare --mount sh -ec 'mount --rbind /dev "$0/dev"; mount -t proc proc "$0/proc"; exec "$@"' \
		"$tree" chroot "$tree" env -i HOME=/root PATH=/usr/local/bin:/usr/sbin:/usr/bin \
		DEBIAN_FRONTEND=noninteractive "${@:2}" </dev/null
}

# boot_root DIR COMMAND: boot a copy of the root with this as process 1, and show its verdicts.
boot_root() {
	local tree=$1 release status=0

	release=$("$tree/usr/bin/uname" -r)
	mkfs.ext4 -q -F -O ^has_journal -d "$tree" "$tree.img" 4G >/dev/null
	say "Booting Linux $release"
	boot 1800 "$tree.console.log" "$tree/boot/vmlinuz-$release" "$tree/boot/initrd.img-$release" \
		"console=ttyS0 loglevel=5 mitigations=off root=/dev/vda rw init=/bin/sh -- -c \"$2\"" \
		qemu-system-x86_64 -m 1G -drive "file=${tree//,/,,}.img,format=raw,if=virtio,cache=unsafe" |
		grep --line-buffered -E '^(ok|not ok|# )' || status=1
	rm "$tree.img"
	! grep -q '^not ok' "$tree.console.log" && return "$status"
}
