# SPDX-License-Identifier: GPL-2.0-only OR MIT
# shellcheck shell=bash
# Booting a VM that fails closed: it has a time limit, it panics on any
# warning, and it has not succeeded unless it says so.

# pack DIR: write DIR as an initramfs to DIR.cpio.
pack() {
	(cd "$1" && find . | cpio --quiet -o -H newc -R 0:0) >"$1.cpio"
}

# Some virtual machines offer a /dev/kvm without the processor's support, and
# a guest hangs on it.
have_kvm() {
	[[ ${PPPCOMP_KVM:-yes} != no && -w /dev/kvm ]] && grep -qwE 'vmx|svm' /proc/cpuinfo
}

# boot SECONDS LOG KERNEL INITRAMFS CMDLINE QEMU...
# The console goes to LOG and to standard output.
boot() {
	local seconds=$1 log=$2 kernel=$3 initramfs=$4 cmdline=$5 accel=() start=$SECONDS
	shift 5

	if [[ $1 == *x86_64 && $* != *-icount* ]] && have_kvm; then
		accel=(-accel kvm -accel tcg)
	fi
	timeout --foreground --kill-after 5 "$seconds" "$@" "${accel[@]}" -nodefaults -no-reboot \
		-display none -serial stdio -kernel "$kernel" -initrd "$initramfs" \
		-append "panic=-1 panic_on_warn=1 oops=panic $cmdline" </dev/null 2>&1 |
		sed -u 's/\r//g' | tee "$log" || true

	if grep -E -m 1 -A 30 'WARNING:|BUG:|UBSAN:|CFI failure|Kernel panic' "$log" >&2; then
		echo "not ok - the kernel complained (see $log)"
		return 1
	fi
	if ! grep -qx 'VM finished' "$log"; then
		tail -n 20 "$log" >&2
		echo "not ok - the VM stopped after $((SECONDS - start)) s of $seconds, unfinished (see $log)"
		return 1
	fi
}
