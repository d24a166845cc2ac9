# SPDX-License-Identifier: GPL-2.0-only OR MIT
# shellcheck shell=bash
# What the selected system runs when it is booted.  All of it is in the initramfs:
# a guest that waited for the host's disk would see its own clock leap.

GUEST_PACKAGES=(ppp kmod nftables dash busybox-static python3 python3-pytest libstdc++6)
# These start pppd themselves.  pptpd depends on one build of it, for a plugin that
# the tests do not load, so they are taken without asking apt what they need.
GUEST_SERVERS=(xl2tpd pppoe pptpd pptp-linux libwrap0)

# A kernel is given those of these that it has as modules, and what they need.
GUEST_MODULES=(virtio_pci 9pnet_virtio 9p veth ppp_async pppoe ppp_deflate ppp_mppe bsd_comp
	ecb sha1_generic crc32c_generic nft_flow_offload nf_flow_table_inet nft_ct l2tp_ppp tun)

# guest_root [ARCH]: print the system's user space, which root.cpio there holds too.
guest_root() {
	local arch=${1:-$SYSTEM_ARCH}

	# Debian 11's Python is too old for the tests, so there only pppd is its own.
	if [[ $SUITE == bullseye ]]; then
		debian_root finish_guest bookworm+bullseye "$arch" "${GUEST_PACKAGES[@]/%ppp/ppp/bullseye}"
	else
		debian_root finish_guest "$SUITE" "$arch" "${GUEST_PACKAGES[@]}"
	fi
}

# python_of ROOT ARGUMENT...: run the Python of an x86-64 root on this machine.
python_of() {
	PYTHONHOME=$1/usr "$1/lib64/ld-linux-x86-64.so.2" \
		--library-path "$1/usr/lib/x86_64-linux-gnu" "$1/usr/bin/python3" "${@:2}"
}

# precompile PYTHON_ROOT ROOT DIR...: compiling takes long under emulation.
precompile() {
	python_of "$1" -B -m compileall -q --invalidation-mode unchecked-hash -s "$2" -p / "${@:3}"
}

finish_guest() {
	local root=$3 native=$3

	[[ $2 == amd64 ]] || native=$(guest_root amd64)
	rm -rf "${root:?}"/{etc/ppp,var,run,usr/{share,lib/*/{gconv,perl*},bin/{dpkg,perl}*}}
	rm -rf "${root:?}"/usr/lib/python3*/{test,pydoc_data,lib2to3}
	find "$root" -path '*/pygments/lexers/*.py' ! -name '__init__.py' ! -name _mapping.py \
		! -name python.py ! -name diff.py -delete
	precompile "$native" "$root" "$root"/usr/lib/python3*
	mkdir -p "$root"/{dev,proc,sys,tmp,work,run/{lock,pppd},var,etc/{ppp,modprobe.d}}
	ln -s ../run "$root/var/run"
	echo 'root:x:0:0::/:/bin/sh' >"$root/etc/passwd"
	pack "$root"
	mv "$root.cpio" "$root/root.cpio"
}

# Print a directory whose usr/ has the programs and libraries of GUEST_SERVERS.
guest_servers() {
	weekly newest_servers "${SUITE/bullseye/bookworm}" "$SYSTEM_ARCH" "${GUEST_SERVERS[@]}"
}

newest_servers() {
	local versions

	versions=$(suite_apt "$1" "$2" apt-cache show --no-all-versions "${@:3}" | grep ^Filename:)
	entry "$CACHE/servers/$1-$2-$(digest "$versions")" fill_servers "$@"
}

fill_servers() {
	local dir=${*: -1}

	unpack "$dir" "${@:1:$#-1}"
	rm -r "${dir:?}"/usr/{bin,lib64,share}
}

# guest_modules KERNEL: print a directory with GUEST_MODULES, laid out as in /lib/modules.
guest_modules() {
	entry "$1/guest-$(digest "${GUEST_MODULES[@]}")" fill_modules "$1/modules"
}

fill_modules() {
	mkdir "$2/kernel"
	cp "$1"/modules.{order,builtin,builtin.modinfo} "$2"
	add_modules "$1" "$2/kernel" "${GUEST_MODULES[@]}"
}

# add_modules FROM TO NAME...: modinfo stands in for depmod, which is slow on a whole kernel.
add_modules() {
	local name file copy needs

	for name in "${@:3}"; do
		file=$(find "$1/kernel" -name "${name//[-_]/[-_]}.ko*")
		copy=$2/$(basename "$file" .xz)
		[[ $file && ! -e $copy ]] || continue
		xz -dcf "$file" >"$copy"
		IFS=, read -ra needs <<<"$(modinfo -F depends "$copy")"
		add_modules "$1" "$2" "${needs[@]}"
	done
}
